import { type Json, isObject, toNumber, tryParseJson } from '../core/index.js';
import { type FlatSchema, flatten } from './flatten.js';
import type { Schema, SchemaType, Schemas } from './types.js';
import { createValidator } from './validate.js';
import { own, typesOf } from './values.js';

const split = (text: string): string[] => (text === '' ? [] : text.split(',').map((part) => part.trim()));

/** `a=1,b=2`, or `a,1,b,2`. */
function pairsOf(text: string): [string, string][] | undefined {
  const parts = split(text);
  const flat = parts.every((part) => part.includes('=')) ? parts.flatMap((part) => part.split(/=(.*)/s, 2)) : parts;
  if (flat.length % 2 === 1) return undefined;
  return flat.flatMap((key, index): [string, string][] => (index % 2 === 0 ? [[key, flat[index + 1] ?? '']] : []));
}

function readAs(
  type: SchemaType,
  text: string,
  flat: FlatSchema,
  read: (text: string, schema?: Schema) => Json,
): Json | undefined {
  const trimmed = text.trim();
  if (type === 'string') return text;
  if (type === 'null') return trimmed === '' || trimmed === 'null' ? null : undefined;
  if (type === 'boolean') return /^(?:true|false)$/i.test(trimmed) ? trimmed.toLowerCase() === 'true' : undefined;
  if (type === 'integer' || type === 'number') {
    const isNumber = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(trimmed) && Number.isFinite(Number(trimmed));
    return isNumber ? toNumber(trimmed) : undefined;
  }
  const json = tryParseJson(text);
  if (type === 'array') {
    return Array.isArray(json)
      ? json
      : split(text).map((item, index) => read(item, flat.prefixItems?.[index] ?? flat.items));
  }
  if (isObject(json)) return json;
  const fieldOf = (key: string): Schema | undefined =>
    own(flat.properties, key) ?? (flat.additionalProperties || undefined);
  const pairs = pairsOf(text);
  return pairs && Object.fromEntries(pairs.map(([key, field]) => [key, read(field, fieldOf(key))]));
}

/** Reads a header or a parameter as its declared type. Text that does not parse is left for the validator. */
export function fromText(text: string, schema: Schema, schemas: Schemas): Json {
  const validator = createValidator(schemas);

  function readings(part: string, described: Schema, enclosing: Schema[]): Json[] {
    if (enclosing.includes(described)) return [];
    const flat = flatten(described, schemas);
    const within = [...enclosing, described];
    const read = (inner: string, innerSchema: Schema = {}): Json => best(inner, innerSchema, within);
    const types: SchemaType[] = [...typesOf(flat), ...(flat.nullable ? (['null'] as const) : [])];
    return [
      ...types.map((type) => readAs(type, part, flat, read)).filter((value) => value !== undefined),
      ...[...(flat.oneOf ?? []), ...(flat.anyOf ?? [])].flatMap((branch) => readings(part, branch, within)),
    ];
  }

  function best(part: string, described: Schema, enclosing: Schema[]): Json {
    const all = readings(part, described, enclosing);
    const valid = all.findIndex((value) => validator.validate(value, described, 'reply').length === 0);
    const chosen = all[Math.max(valid, 0)];
    return chosen === undefined ? part : chosen;
  }

  return best(text, schema, []);
}
