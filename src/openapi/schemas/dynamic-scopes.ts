// Turns each `$dynamicRef` into plain `$ref`s, so that nothing after loading needs to know of dynamic scopes.
import { cached } from '../../core/index.js';
import { type Schema, type Schemas, copyKey } from '../../schema/index.js';
import { mapSubschemas, subschemasOf } from './subschemas.js';

export const MAX_COPIED_SCHEMAS = 50_000;

/** By the name of a dynamic anchor, the table key of the schema that it stands for. */
export type Scope = ReadonlyMap<string, string>;

export interface DynamicParts {
  /** The schemas whose `$ref` is only a default, each with the name of the anchor that replaces it. */
  references: Map<Schema, string>;
  /** The schemas that bring anchors into the scope. */
  anchors: Map<Schema, Scope>;
}

const NO_ANCHORS: Scope = new Map();

/**
 * The schemas that lead to a dynamic reference, written anew. Each keeps its key for what it means on its own, and has
 * a copy for each other scope that it is reached in. Undefined if the copies would be too many.
 */
export function resolveDynamicScopes(schemas: Schemas, parts: DynamicParts): Schemas | undefined {
  const namesByKey = namesAskedBelow(schemas, parts);
  const keys = new Map<string, Map<string, string>>();
  const queue: { key: string; written: Schema; scope: Scope; isCopy: boolean }[] = [];
  let walked = 0;

  /** The outermost anchor of a name wins. */
  function enter(outer: Scope, schema: Schema): Scope {
    const own = parts.anchors.get(schema);
    return own ? new Map([...own, ...outer]) : outer;
  }

  function keyIn(outer: Scope, original: string): string {
    const names = namesByKey.get(original);
    const written = schemas[original];
    if (!names || !written) return original;
    const scope = enter(outer, written);
    const known = cached(keys, original, () => new Map<string, string>());
    return cached(known, JSON.stringify(names.map((name) => scope.get(name))), () => {
      const isCopy = known.size > 0;
      const key = isCopy ? copyKey(original, known.size) : original;
      queue.push({ key, written, scope, isCopy });
      return key;
    });
  }

  function targetOf(schema: Schema, scope: Scope): string | undefined {
    const name = parts.references.get(schema);
    const anchor = name === undefined ? undefined : scope.get(name);
    if (anchor === undefined) return schema.$ref && keyIn(scope, schema.$ref);
    // `row: { $dynamicAnchor: row, $ref: Note }` is a Note, and must not pass for the `row` of another page.
    const written = schemas[anchor] ?? {};
    const isAlias = Object.keys(written).join() === '$ref' && !parts.references.has(written);
    return isAlias ? keyIn(enter(scope, written), written.$ref as string) : keyIn(scope, anchor);
  }

  function resolve(schema: Schema, outer: Scope): Schema {
    walked += 1;
    const scope = enter(outer, schema);
    const resolved = mapSubschemas(schema, (subschema) => resolve(subschema, scope));
    if (schema.$ref !== undefined) resolved.$ref = targetOf(schema, scope);
    if (schema.discriminator) {
      const mapping = Object.entries(schema.discriminator.mapping).map(([tag, key]) => [tag, keyIn(scope, key)]);
      resolved.discriminator = { ...schema.discriminator, mapping: Object.fromEntries(mapping) };
    }
    return resolved;
  }

  for (const key of namesByKey.keys()) keyIn(NO_ANCHORS, key);
  const resolved: Schemas = {};
  let copied = 0;
  // The queue grows as it is walked.
  for (const { key, written, scope, isCopy } of queue) {
    walked = 0;
    resolved[key] = resolve(written, scope);
    if (isCopy) copied += walked;
    if (copied > MAX_COPIED_SCHEMAS) return undefined;
  }
  return resolved;
}

/** By table key, the names that the dynamic references in and below that schema ask for. No other anchor matters to it. */
function namesAskedBelow(schemas: Schemas, { references, anchors }: DynamicParts): Map<string, string[]> {
  const askers = new Map<string, Set<string>>();
  const referrers = new Map<string, Set<string>>();
  for (const [key, root] of Object.entries(schemas)) {
    const inside = [root];
    for (const schema of inside) {
      for (const subschema of subschemasOf(schema)) inside.push(subschema);
      const name = references.get(schema);
      if (name !== undefined) cached(askers, name, () => new Set()).add(key);
      const targets = [schema.$ref ?? [], Object.values(schema.discriminator?.mapping ?? {})].flat();
      for (const target of targets) cached(referrers, target, () => new Set()).add(key);
    }
  }
  // A dynamic reference may lead to any anchor of its name.
  const anchorNames = new Map([...anchors.values()].flatMap((scope) => [...scope].map(([name, key]) => [key, name])));

  const namesByKey = new Map<string, string[]>();
  for (const [name, direct] of askers) {
    const reached = new Set(direct);
    for (const key of reached) {
      cached(namesByKey, key, () => []).push(name);
      const anchorName = anchorNames.get(key);
      const byAnchor = anchorName === undefined ? undefined : askers.get(anchorName);
      for (const referrer of [...(referrers.get(key) ?? []), ...(byAnchor ?? [])]) reached.add(referrer);
    }
  }
  return namesByKey;
}
