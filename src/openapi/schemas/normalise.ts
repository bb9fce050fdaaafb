import { isObject } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';
import type { Node } from '../documents/index.js';
import { mayHaveAnchors } from './dynamic-anchors.js';
import { PLAIN_KEYWORDS, ignored, readPattern } from './keywords.js';
import { readType } from './types.js';
import { typedValue } from './values.js';

export interface SchemaContext {
  /** From OpenAPI 3.1 on, everything beside a `$ref` applies. */
  hasRefSiblings: boolean;
  /** Queues the target of `reference` for the table, and gives its key. */
  refer(from: Node, reference: string): string | undefined;
  /** Queues a schema for the table, and gives its key. */
  enqueue(node: Node): string;
  readDiscriminator(schema: Schema, node: Node): void;
  readDynamicReference(schema: Schema, node: Node, reference: string): void;
  /** Notes that a way through `schema` brings the dynamic anchors of `owner` into scope. */
  readAnchors(schema: Schema, owner: Node): void;
}

type Reader = (part: Node, owner: Node, context: SchemaContext) => Schema | undefined;

const ANNOTATIONS = new Set(
  'nullable x-nullable readOnly writeOnly deprecated title description xml default example examples x-example'.split(
    ' ',
  ),
);

const BOUNDS = [
  { bound: 'minimum', exclusive: 'exclusiveMinimum' },
  { bound: 'maximum', exclusive: 'exclusiveMaximum' },
] as const;

/** A schema of any OpenAPI version, in the one form of `Schema`. */
export function normalise(node: Node, context: SchemaContext): Schema {
  if (node.value === false) return { not: {} };
  if (!node.exists || node.value === true) return {};
  if (!isObject(node.value)) return malformedSchema(node);
  const schema: Schema = {};
  const { reference, dynamicReference } = node;
  const key = typeof node.value.$ref === 'string' ? context.refer(node, node.value.$ref) : undefined;
  if (key !== undefined) schema.$ref = key;
  const annotationsOnly = reference !== undefined && !context.hasRefSiblings;
  for (const keyword of node.names) {
    const read = READERS.get(keyword);
    if (!read || (annotationsOnly && !ANNOTATIONS.has(keyword))) continue;
    const part = node.at(keyword);
    if (part.value === null && !['type', 'const', 'default'].includes(keyword)) continue;
    Object.assign(schema, read(part, node, context));
  }
  if (dynamicReference !== undefined) context.readDynamicReference(schema, node, dynamicReference);
  if (mayHaveAnchors(node)) context.readAnchors(schema, node);
  if (annotationsOnly) return schema;
  if (node.value.discriminator) context.readDiscriminator(schema, node);
  combineKeywords(schema, node);
  return schema;
}

/** Converts old spellings and misplaced keywords, where that takes more than one keyword of the schema. */
function combineKeywords(schema: Schema, node: Node): void {
  const format = schema.format && node.at('format').value;
  if (schema.format && typeof format === 'string' && node.at('type').value !== 'file') schema.format = format;
  for (const { bound, exclusive } of BOUNDS) {
    if (schema[bound] === undefined || !node.at(exclusive).isTrue) continue;
    schema[exclusive] = schema[bound];
    delete schema[bound];
  }
  if (schema.properties) liftRequired(schema, node.get('properties'));
  if (schema.type === 'array' && schema.enum?.every((value) => value !== null && !Array.isArray(value))) {
    const message = 'This "enum" stands on an array. It is read as the values of the items.';
    node.at('enum').warn({ code: 'misplaced-keyword', message });
    const values = node.get('enum').items();
    schema.items = { enum: values.map((value) => typedValue(value, node.at('items'))), ...schema.items };
    delete schema.enum;
  }
}

function liftRequired(schema: Schema, properties: Node): void {
  for (const name of properties.names) {
    const field = properties.at(name);
    if (!isObject(field.value) || field.value.required !== true) continue;
    field.at('required').warn({
      code: 'misplaced-keyword',
      message: '"required: true" stands on a property. It is read as if the object listed it under "required".',
    });
    schema.required = [...new Set([...(schema.required ?? []), name])];
  }
}

function malformedSchema(node: Node): Schema {
  if (typeof node.value === 'string' && !/[#/.\s]/.test(node.value)) {
    node.warn({ code: 'bad-keyword', message: `A schema is a map: "${node.value}" is read as its type.` });
    return readType(node);
  }
  node.warn({ code: 'bad-keyword', message: 'This is not a schema. Any value passes.' });
  return {};
}

const subschema: Reader = (part, _, context) => ({ [part.key]: normalise(part, context) });

const subschemaOrFalse: Reader = (part, _, context) => ({
  [part.key]: part.value === false ? false : normalise(part, context),
});

/** A member of a list or a map. One that was reached through a `$ref` stays a reference, since it may hold itself. */
function member(node: Node, isElsewhere: boolean, context: SchemaContext): Schema {
  return isElsewhere ? { $ref: context.enqueue(node) } : normalise(node, context);
}

const subschemas: Reader = (part, _, context) => {
  const list = part.follow();
  const holder = Array.isArray(list.value) ? list : part;
  const members = holder.items().map((item) => member(item, holder !== part, context));
  return members.length > 0 ? { [part.key]: members } : undefined;
};

const subschemaMap: Reader = (part, _, context) => {
  const map = part.follow();
  if (Array.isArray(map.value) && map.value.length === 0) return undefined;
  if (!isObject(map.value)) return ignored(map, 'a map');
  const entries: [string, Schema][] = [];
  for (const name of map.names) {
    const node = map.at(name);
    const key = part.key === 'patternProperties' ? readPattern(name, node) : name;
    const isExtension = name.startsWith('x-') && !isObject(node.value);
    if (key !== undefined && !isExtension) entries.push([key, member(node, map !== part, context)]);
  }
  return { [part.key]: Object.fromEntries(entries) };
};

const items: Reader = (part, owner, context) => {
  if (!Array.isArray(part.value)) return subschema(part, owner, context);
  const rest = owner.at('additionalItems');
  const prefixItems = part.items().map((item) => normalise(item, context));
  return { ...(prefixItems.length > 0 && { prefixItems }), ...(rest.exists && { items: normalise(rest, context) }) };
};

const dependencies: Reader = (part, _, context) => {
  const entries = part.entries();
  const lists = entries.flatMap(([name, at]) => (Array.isArray(at.value) ? [[name, at.texts()]] : []));
  const schemas = entries.flatMap(([name, at]) => (Array.isArray(at.value) ? [] : [[name, normalise(at, context)]]));
  return {
    ...(lists.length > 0 && { dependentRequired: Object.fromEntries(lists) }),
    ...(schemas.length > 0 && { dependentSchemas: Object.fromEntries(schemas) }),
  };
};

const KEYWORDS: [string, Reader][] = [
  ...PLAIN_KEYWORDS,
  ['contains propertyNames not if then else', subschema],
  ['additionalProperties unevaluatedProperties unevaluatedItems', subschemaOrFalse],
  ['allOf anyOf oneOf prefixItems', subschemas],
  ['properties patternProperties', subschemaMap],
  ['items', items],
  ['contentSchema', (part, _, context) => ({ contentSchema: member(part, true, context) })],
  ['dependencies dependentRequired dependentSchemas', dependencies],
];
const READERS = new Map(KEYWORDS.flatMap(([names, read]) => names.split(' ').map((name) => [name, read] as const)));
