import { type Json, type JsonObject, isObject, toText } from '../../core/index.js';
import {
  type FlatSchema,
  NOTHING,
  type Schema,
  compositionOf,
  flatten,
  isOfOtherDirection,
  memberSchemas,
  own,
} from '../../schema/index.js';
import { tagsOf } from './shapes.js';
import type { SamplePlace, Sampling } from './types.js';

const MAX_INVENTED_FIELDS = 1000;

/** All that the parts of an object say about one field; undefined when one of them forbids it. */
function fieldSchema(flat: FlatSchema, name: string, { schemas }: Sampling): Schema | undefined {
  const found: Schema[] = [];
  for (const schema of compositionOf(flat, schemas).parts) {
    for (const at of memberSchemas({ schema }, name)) found.push(at.schema);
  }
  if (found.includes(NOTHING)) return undefined;
  if (found.length === 0) return flat.unevaluatedProperties === false ? undefined : (flat.unevaluatedProperties ?? {});
  return found.length === 1 ? found[0] : { allOf: found };
}

/** A name for an entry of a map. */
function inventName(flat: FlatSchema, variant: number, sampling: Sampling, place: SamplePlace): string {
  const patterns = Object.keys(flat.patternProperties ?? {});
  const pattern = patterns[variant % patterns.length];
  const schema: Schema = { type: 'string', pattern, allOf: [flat.propertyNames ?? {}] };
  const examples = [variant === 0 ? 'key' : `key${variant + 1}`];
  return toText(sampling.fill(schema, { ...place, name: '', examples, variant, taken: undefined }).value);
}

/** An object with its required fields and the wanted ones. Fields of an example that did not fit are tried first. */
export function makeObject(flat: FlatSchema, place: SamplePlace, sampling: Sampling): JsonObject {
  const { schemas, direction } = sampling;
  const { fullness, depth, variant, ancestors } = place;
  const example = place.examples.find(isObject);
  const tags = tagsOf(flat, schemas);
  const declared = Object.keys(flat.properties ?? {});
  const least = Number(flat.minProperties ?? 0);
  const fields = new Map<string, Json>();

  function add(name: string, needed: boolean): void {
    if (fields.has(name) || (!needed && fields.size >= (flat.maxProperties ?? Infinity))) return;
    let schema = fieldSchema(flat, name, sampling);
    if (needed) schema ??= own(flat.properties, name) ?? {};
    if (!schema || (isOfOtherDirection(schema, schemas, direction) && !(needed && tags.has(name)))) return;
    const given = own(example, name);
    const examples = [...(tags.get(name) ?? []), ...(given === undefined ? [] : [given])];
    const inner = fullness === 'full' ? 'usual' : fullness;
    const made = sampling.fill(schema, { name, examples, depth: depth + 1, ancestors, fullness: inner, variant });
    if (!needed && !made.valid) return;
    fields.set(name, made.value);
    for (const dependent of own(flat.dependentRequired, name) ?? []) add(dependent, true);
  }

  function isWanted(name: string): boolean {
    if (fullness !== 'usual') return fullness === 'full';
    if (example) return Object.hasOwn(example, name);
    const schema = flatten(own(flat.properties, name) ?? {}, schemas);
    return (
      !isOfOtherDirection(schema, schemas, direction) && sampling.wantsOptional({ name, schema, parent: flat, depth })
    );
  }

  for (const name of [...(flat.required ?? []), ...tags.keys()]) add(name, true);
  for (const name of new Set([...declared, ...Object.keys(example ?? {})])) {
    if (!fields.has(name) && isWanted(name)) add(name, false);
  }
  for (const name of declared) if (fields.size < least) add(name, false);

  const isMap =
    declared.length === 0 && (flat.patternProperties || Object.keys(flat.additionalProperties || {}).length > 0);
  const wantsOne = fullness === 'full' || (isMap && fullness === 'usual');
  const size = Math.min(Math.max(least, wantsOne ? 1 : 0), MAX_INVENTED_FIELDS);
  for (let index = 0; fields.size < size && index < size * 2; index++)
    add(inventName(flat, index, sampling, place), false);

  const inOrder = new Set([...declared.filter((name) => fields.has(name)), ...fields.keys()]);
  return Object.fromEntries([...inOrder].map((name) => [name, fields.get(name) ?? null]));
}
