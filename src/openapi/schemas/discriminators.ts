import { claim, pointerKeys, unescapeComponent } from '../../core/index.js';
import type { Schema, Schemas } from '../../schema/index.js';

export interface Discriminated {
  schema: Schema;
  pointer: string;
  /** The schema that `defaultMapping` names. */
  defaultKey?: string;
}

/** Adds to each `mapping` the names that it leaves implicit: those of the alternatives, or else of the subtypes. */
export function completeMappings(owners: Discriminated[], schemas: Schemas, aliases: Map<string, string>): void {
  if (owners.length === 0) return;
  // A component that is only a $ref, to a file say, stands for its target, and gives it a name.
  const targetOf = (key: string): string => {
    const { $ref, allOf, properties } = schemas[key] ?? {};
    return $ref !== undefined && !allOf && !properties ? targetOf($ref) : key;
  };
  /** For a schema in another file, the component that refers to it. */
  const componentKeys = new Map<string, string>();
  const children = new Map<string, string[]>();
  for (const [key, schema] of Object.entries(schemas)) {
    if (implicitTagOf(key) === undefined) continue;
    const self = targetOf(key);
    if (key !== self && !key.endsWith('#') && !self.startsWith('#') && !componentKeys.has(self))
      componentKeys.set(self, key);
    for (const parent of key === self ? parentsOf(schema).map(targetOf) : []) {
      children.set(parent, [...(children.get(parent) ?? []), key]);
    }
  }

  function descendantsAndSelf(pointer: string): string[] {
    const ancestor = pointer.replace(/(\/allOf\/\d+)+$/, '');
    const members = new Set([ancestor]);
    for (const member of members) for (const child of children.get(member) ?? []) members.add(child);
    members.delete(ancestor);
    return Object.hasOwn(schemas, ancestor) ? [...members, ancestor] : [...members];
  }

  for (const { schema, pointer, defaultKey } of owners) {
    if (!schema.discriminator) continue;
    const mapping = new Map(Object.entries(schema.discriminator.mapping));
    const mapped = new Set([...mapping.values()].map(targetOf));
    const alternatives = (schema.oneOf ?? schema.anyOf)?.flatMap(({ $ref }) => $ref ?? []);
    for (const key of alternatives ?? descendantsAndSelf(pointer)) {
      const name = aliases.get(targetOf(key)) ?? implicitTagOf(componentKeys.get(key) ?? key);
      if (name !== undefined && !mapping.has(name) && !mapped.has(targetOf(key))) mapping.set(name, key);
    }
    if (defaultKey !== undefined) {
      const known = [...mapping].find(([, key]) => targetOf(key) === targetOf(defaultKey));
      const tag = known?.[0] ?? claim(new Set(mapping.keys()), implicitTagOf(defaultKey) ?? 'other');
      if (!known) mapping.set(tag, defaultKey);
      schema.discriminator.defaultTag = tag;
    }
    schema.discriminator.mapping = Object.fromEntries(mapping);
  }
}

function parentsOf({ $ref, allOf = [] }: Schema): string[] {
  return [...($ref === undefined ? [] : [$ref]), ...allOf.flatMap(parentsOf)];
}

/** The name of a component, of a schema at the top of a file, or of the file that is a schema. */
function implicitTagOf(key: string): string | undefined {
  const file = key.slice(0, key.indexOf('#'));
  const keys = pointerKeys(key.slice(file.length));
  if (keys.length === 0) return unescapeComponent(file.replace(/^.*\/|\.\w+$/g, ''));
  return keys.length === 1 || /^(schemas|definitions|\$defs)$/.test(keys.at(-2) ?? '') ? keys.at(-1) : undefined;
}
