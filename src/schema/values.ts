import { type Json, isObject } from '../core/index.js';
import type { Schema, SchemaType } from './types.js';

export function typeOf(value: Json): SchemaType {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  if (typeof value === 'bigint' || Number.isInteger(value)) return 'integer';
  return typeof value as SchemaType;
}

/** The types that a schema names; none when it allows all. */
export function typesOf({ type }: Schema): SchemaType[] {
  return typeof type === 'string' ? [type] : (type ?? []);
}

/** The only values that a schema allows, if it has a `const` or an `enum`. */
export function listedValues(schema: Schema): Json[] | undefined {
  return schema.const === undefined ? schema.enum : [schema.const];
}

/** Text that two values share exactly when JSON Schema calls them equal. */
export function fingerprint(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  if (isObject(value)) {
    const fields = Object.entries(value).map(([key, field]) => `${JSON.stringify(key)}:${fingerprint(field)}`);
    return `{${fields.sort().join()}}`;
  }
  if (typeof value === 'string') return JSON.stringify(value);
  return String(Number.isInteger(value) ? BigInt(value as number) : value);
}

export function isAmong(value: Json, choices: Json[]): boolean {
  if (choices.includes(value)) return true;
  if (typeof value === 'string') return false;
  const wanted = fingerprint(value);
  return choices.some((choice) => fingerprint(choice) === wanted);
}

/** Looks up a key that comes from outside. Inherited ones, such as `constructor`, are not found. */
export function own<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}
