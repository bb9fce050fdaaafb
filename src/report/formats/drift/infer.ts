// A schema for values that the server sent. It requires nothing, since a few replies cannot show what is always there.
import { type Json, type JsonObject, isObject } from '../../../core/index.js';
import { typeOf } from '../../../schema/index.js';
import { MASK } from '../../../secrets/index.js';
import { isLikeAnId } from '../../analysis/index.js';
import type { Dialect } from './draft.js';

const MAX_DEPTH = 8;

/** A value, or only its JSON type if the journal does not hold all of it. Without either, it could be anything. */
export interface ObservedValue {
  type?: string;
  value?: Json;
}

export function sampleOf(value: Json): ObservedValue {
  return value === MASK ? {} : { type: typeOf(value), value };
}

export function nullableKey(dialect: Dialect): string {
  return dialect === '2.0' ? 'x-nullable' : 'nullable';
}

export function inferSchema(samples: ObservedValue[], dialect: Dialect, depth = 0): JsonObject {
  const seen = new Set(samples.map(({ type }) => type));
  const isNullable = seen.delete('null');
  if (seen.has('number')) seen.delete('integer');
  if (seen.has(undefined) || depth > MAX_DEPTH) return {};
  const nullable = isNullable && dialect !== '3.1' ? { [nullableKey(dialect)]: true } : {};
  if (seen.size === 0) return isNullable ? { description: 'Only null was seen.', ...nullable } : {};

  const types = [...seen].toSorted() as string[];
  const partsOf = (type: string): JsonObject => {
    const values = samples.filter((sample) => sample.type === type).map(({ value }) => value);
    return membersOf(type, values, (members) => inferSchema(members.map(sampleOf), dialect, depth + 1));
  };
  if (dialect === '3.1') {
    const all = isNullable ? [...types, 'null'] : types;
    return Object.assign({ type: all.length === 1 ? types[0] : all }, ...types.map(partsOf)) as JsonObject;
  }
  const choices = types.map((type) => ({ type, ...partsOf(type), ...nullable }));
  if (choices.length === 1) return choices[0] as JsonObject;
  return dialect === '3.0' ? { anyOf: choices } : { description: `Seen as ${types.join(' and ')}.`, ...nullable };
}

function membersOf(type: string, values: (Json | undefined)[], infer: (members: Json[]) => JsonObject): JsonObject {
  if (type === 'array') return { items: values.every(Array.isArray) ? infer(values.flat()) : {} };
  if (type !== 'object' || !values.every(isObject)) return {};
  const names = [...new Set(values.flatMap(Object.keys))];
  // The keys of a map are data, and must not reach the spec.
  if (names.length === 0 || names.some((name) => isLikeAnId(name) || name === '__proto__')) return {};
  const field = (name: string): JsonObject =>
    infer(values.flatMap((one) => (Object.hasOwn(one, name) ? [one[name] ?? null] : [])));
  return { properties: Object.fromEntries(names.map((name) => [name, field(name)])) };
}
