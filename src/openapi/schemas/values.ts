import { type Json, isObject, tryParseJson } from '../../core/index.js';
import type { Node } from '../documents/index.js';
import { typeNamed } from './types.js';

const MAX_PARTS = 64;
const COMBINERS = ['allOf', 'anyOf', 'oneOf'];

/**
 * A value from the spec as its author meant it under `schema`: `1.10` under `type: string` is the text that was
 * typed, and `"10"` under `type: integer` is the number.
 */
export function typedValue(node: Node, schema: Node | undefined): Json {
  const value = node.value ?? null;
  if (value === null || !schema?.exists) return value;
  if (typeof value !== 'object' && hasPlainType(value, schema)) return value;
  const parts = partsOf(schema);
  const declared = (keyword: string): Node[] =>
    parts.filter((part) => part.has(keyword)).map((part) => part.at(keyword));

  if (Array.isArray(value)) {
    const [items] = declared('items');
    return items ? node.items().map((item) => typedValue(item, items)) : value;
  }
  if (isObject(value)) {
    const maps = declared('properties');
    const [others] = declared('additionalProperties');
    const changed: [string, Json][] = [];
    for (const name of Object.keys(value)) {
      const field = maps.find((map) => map.has(name))?.at(name) ?? others;
      const item = typedValue(node.at(name), field);
      if (item !== value[name]) changed.push([name, item]);
    }
    // Most examples are right as they stand, and are not copied.
    return changed.length > 0 ? { ...value, ...Object.fromEntries(changed) } : value;
  }
  const types = declared('type').flatMap((type) => type.texts().map((name) => typeNamed(name)?.type));
  const admits = (candidate: Json): boolean =>
    typeNamesOf(candidate).some((type) => types.some((known) => known === type));
  if (admits(value)) return value;
  if (typeof value !== 'string') return types.includes('string') ? (node.text ?? value) : value;
  const parsed = tryParseJson(value);
  return parsed !== undefined && parsed !== null && admits(parsed) ? parsed : value;
}

/** An `example`, which may be a `$ref` to a file or to an Example Object. Absent when that leads nowhere. */
export function exampleValue(node: Node, schema: Node | undefined): Json | undefined {
  // With other keys or a URL it is data, as in SCIM or a JSON Schema store.
  const isLink = node.reference !== undefined && node.names.length === 1 && !/^\w+:/.test(node.reference);
  node.isNeeded = false;
  const target = isLink ? node.follow() : node;
  const example = isLink && target.parent?.key === 'examples' && dataOf(target).exists ? dataOf(target) : target;
  return example.value === undefined ? undefined : typedValue(example, schema);
}

/** The value in an Example Object. */
export function dataOf(example: Node): Node {
  return example.at(example.has('dataValue') ? 'dataValue' : 'value');
}

/** Most values are of the one type that their own schema names. */
function hasPlainType(value: Json, { value: schema }: Node): boolean {
  return isObject(schema) && typeNamesOf(value).includes(schema.type as string);
}

function typeNamesOf(value: Json): string[] {
  if (typeof value === 'bigint' || typeof value === 'number') return ['integer', 'number'];
  return [Array.isArray(value) ? 'array' : typeof value];
}

/** A schema and all that it is composed of. */
function partsOf(schema: Node): Node[] {
  const parts = [schema];
  for (const part of parts) {
    const { value } = part;
    if (!isObject(value) || parts.length > MAX_PARTS) continue;
    const inner: Node[] = [];
    for (const keyword of COMBINERS) if (value[keyword]) inner.push(...part.at(keyword).items());
    // What a dynamic reference stands for is not known yet.
    const target = typeof value.$ref === 'string' && part.document.resolve(part, value.$ref);
    if (target) inner.push(target);
    parts.push(...inner.filter((found) => !parts.some((known) => known.value === found.value)));
  }
  return parts;
}
