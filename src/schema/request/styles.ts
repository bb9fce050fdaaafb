// Reads OpenAPI's parameter styles back into values.
import { type Decode, type Json, type TextPair, bodyKind, decodePairs, tryParseJson } from '../../core/index.js';
import { alternativesOf } from '../flatten.js';
import type { Schema, Schemas } from '../types.js';
import { admittedTypes, bestOf, typed } from './typed.js';
import type { FieldStyle } from './types.js';

export interface DeclaredField extends FieldStyle {
  name: string;
  schema: Schema;
}

/** The pairs of a query, a form or a cookie header. */
export interface Pairs {
  entries: TextPair[];
  decode: Decode;
  /** The names of all declared fields, which are not taken for members of an exploded object. */
  declared: string[];
}

const DELIMITERS: Record<string, string> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };
const MAX_BRACKETS = 32;

/** `color` for `color[R]`. */
export const rootOf = (key: string): string => key.replace(/(?!^)\[.*/s, '');

const isJsonField = ({ mediaType }: DeclaredField): boolean =>
  mediaType !== undefined && bodyKind(mediaType) === 'json';

function fromJson(text: string): Json {
  const value = tryParseJson(text);
  return value === undefined ? text : value;
}

/** A name that is repeated holds a list. */
function toTree(leaves: [keys: string[], text: string][]): Json {
  if (leaves.every(([keys]) => keys.length === 0)) {
    return leaves.length === 1 ? (leaves[0]?.[1] ?? '') : leaves.map(([, text]) => text);
  }
  const groups = new Map<string, typeof leaves>();
  for (const [[key = '', ...rest], text] of leaves) {
    const group = groups.get(key) ?? [];
    group.push([rest, text]);
    groups.set(key, group);
  }
  return Object.fromEntries([...groups].map(([key, group]) => [key, toTree(group)]));
}

export function toObject(entries: TextPair[], decode: Decode): Json {
  return entries.length === 0 ? {} : toTree(entries.map(([key, text]) => [[key], decode(text)]));
}

function choose(trees: Json[], { schema }: DeclaredField, schemas: Schemas): Json | undefined {
  const readings = trees.map((tree) => typed(tree, schema, schemas));
  return bestOf(readings, schema, schemas);
}

/** What one delimited text can stand for. Many clients encode the delimiter too. */
function delimited(text: string, delimiter: string, field: DeclaredField, decode: Decode, schemas: Schemas): Json[] {
  const types = admittedTypes(field.schema, schemas);
  const parts = text === '' ? [] : text.split(delimiter);
  const lists = text === '' ? [[], ['']] : [parts.map(decode), decode(text).split(delimiter)];
  const alternating = (list: string[]): TextPair[] =>
    list.flatMap((key, index): TextPair[] => (index % 2 === 0 ? [[key, list[index + 1] ?? '']] : []));
  const objects = field.explode
    ? [toObject(decodePairs(parts, decode), decode)]
    : lists.filter(({ length }) => length % 2 === 0).map((list) => toObject(alternating(list), String));
  const trees = [...(types.includes('array') ? lists : []), ...(types.includes('object') ? objects : [])];
  const isOnlyList = types.length > 0 && types.every((type) => type === 'array');
  return isOnlyList ? trees : [...trees, decode(text)];
}

/** A field of a query, a form or a cookie header. Undefined if it was not sent. */
export function readPairs(
  field: DeclaredField,
  { entries, decode, declared }: Pairs,
  schemas: Schemas,
): Json | undefined {
  const { name, style, explode, schema } = field;
  const types = admittedTypes(schema, schemas);
  const texts = entries.filter(([key]) => key === name).map(([, text]) => text);
  const [first] = texts;

  if (first === undefined) {
    const nested = entries.filter(([key]) => key.startsWith(`${name}[`) && !declared.includes(key));
    if (nested.length > 0) {
      const keysOf = (key: string): string[] => key.slice(name.length + 1, -1).split('][', MAX_BRACKETS);
      return typed(toTree(nested.map(([key, text]) => [keysOf(key), decode(text)])), schema, schemas);
    }
    if (!isSpread(field, schemas)) return undefined;
    const members = memberNames(schema, schemas);
    const spread = entries.filter(([key]) =>
      members.length > 0 ? members.includes(key) && !declared.includes(key) : !declared.includes(rootOf(key)),
    );
    return spread.length > 0 ? typed(toObject(spread, decode), schema, schemas) : undefined;
  }

  const values = texts.map(decode);
  if (isJsonField(field)) {
    const list = values.map(fromJson);
    return texts.length > 1 ? list : bestOf([...list, list], schema, schemas);
  }
  if (texts.length > 1) return typed(values, schema, schemas);
  if (field.mediaType !== undefined || explode) {
    // A list of objects often travels as one JSON text.
    const isWhole = !types.includes('array') || types.some((type) => type !== 'array') || /^\s*\[/.test(decode(first));
    return choose([...(types.includes('array') ? [values] : []), ...(isWhole ? values : [])], field, schemas);
  }
  return choose(delimited(first, DELIMITERS[style] ?? ',', field, decode, schemas), field, schemas);
}

/** Whether a field is an object whose members travel under their own names. */
export function isSpread({ style, explode, mediaType, schema }: DeclaredField, schemas: Schemas): boolean {
  return explode && style !== 'deepObject' && !mediaType && admittedTypes(schema, schemas).includes('object');
}

export function memberNames(schema: Schema, schemas: Schemas): string[] {
  return alternativesOf(schema, schemas).flatMap(({ properties = {} }) => Object.keys(properties));
}

/** A path value or a header. Undefined if it lacks the `;` or `.` that its style starts with. */
export function readPathOrHeader(
  field: DeclaredField,
  text: string,
  decode: Decode,
  schemas: Schemas,
): Json | undefined {
  const { name, style, explode } = field;
  if (isJsonField(field)) return fromJson(decode(text));
  if (style === 'matrix') {
    if (!text.startsWith(';')) return undefined;
    return readPairs(field, { entries: decodePairs(text.split(';'), decode), decode, declared: [name] }, schemas);
  }
  const isLabel = style === 'label';
  if (isLabel && !text.startsWith('.')) return undefined;
  const delimiter = isLabel && explode ? '.' : (DELIMITERS[style] ?? ',');
  return choose(delimited(isLabel ? text.slice(1) : text, delimiter, field, decode, schemas), field, schemas);
}
