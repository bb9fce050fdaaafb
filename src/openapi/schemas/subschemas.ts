// The keywords that hold further schemas, for walks that treat them all alike.
import { isObject } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';
import type { Node } from '../documents/index.js';

const SINGLE = [
  'items',
  'contains',
  'unevaluatedItems',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
  'not',
  'if',
  'then',
  'else',
  'contentSchema',
] as const;
const LISTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems'] as const;
const MAPS = ['properties', 'patternProperties', 'dependentSchemas'] as const;

export const SUBSCHEMA_KEYWORDS = { single: SINGLE, lists: LISTS, maps: MAPS };

export const DEFINITIONS = ['$defs', 'definitions'];

export function subschemasOf(schema: Schema): Schema[] {
  return [
    ...SINGLE.flatMap((keyword) => schema[keyword] || []),
    ...LISTS.flatMap((keyword) => schema[keyword] ?? []),
    ...MAPS.flatMap((keyword) => Object.values(schema[keyword] ?? {})),
  ];
}

/** A copy of a schema, with each of the schemas directly inside it changed. */
export function mapSubschemas(schema: Schema, change: (subschema: Schema) => Schema): Schema {
  const copy = { ...schema };
  for (const keyword of SINGLE) if (schema[keyword]) copy[keyword] = change(schema[keyword]);
  for (const keyword of LISTS) if (schema[keyword]) copy[keyword] = schema[keyword].map(change);
  for (const keyword of MAPS) {
    const map = schema[keyword];
    if (map) copy[keyword] = Object.fromEntries(Object.entries(map).map(([name, one]) => [name, change(one)]));
  }
  return copy;
}

/** The schemas that are written directly inside one, its definitions included. */
export function writtenSubschemas(node: Node): Node[] {
  const listed = [...SINGLE, ...LISTS].filter((keyword) => node.has(keyword));
  const inner = [
    ...listed.flatMap((keyword) => node.at(keyword).items()),
    ...schemasUnder(node, [...MAPS, ...DEFINITIONS]),
  ];
  return inner.filter(({ value }) => isObject(value));
}

export function schemasUnder(node: Node, keywords: string[]): Node[] {
  const maps = keywords.filter((keyword) => node.has(keyword)).map((keyword) => node.at(keyword));
  return maps.flatMap((map) => map.entries().map(([, member]) => member));
}
