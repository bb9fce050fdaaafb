// Where, inside a reply or a request body, the record itself stands.
import { type Json, bodyKind, isObject, isXml, successStatuses, toJsonPath } from '../../core/index.js';
import type { Media, Operation } from '../../openapi/index.js';
import { type FlatSchema, type Schema, type Schemas, flatten } from '../../schema/index.js';
import { normalName, nounOf } from './words.js';

/** A place in a body where a record may stand. */
export interface Entity {
  /** `0` stands for any element of a list. */
  keys: (string | 0)[];
  shape: FlatSchema;
}

const ENVELOPE =
  /^(data|result|response|payload|content|body|item|record|entity|value|resource|object|element|row|entry|list|embedded|attribute|node|edge|hit|doc|metadata|created)$/;
const NEVER_THE_RECORD = /^(error|warning|link|meta|paging|pagination|included)$/;
const MAX_WRAPPERS = 4;

/** A schema with `$ref` and `allOf` merged, and the first alternative that is not null laid over it. */
export function mergedShape(schema: Schema, schemas: Schemas): FlatSchema {
  const flat = flatten(schema, schemas);
  const branch = (flat.oneOf ?? flat.anyOf)?.map((one) => flatten(one, schemas)).find(({ type }) => type !== 'null');
  if (!branch) return flat;
  const properties = (flat.properties ?? branch.properties) && { ...branch.properties, ...flat.properties };
  const required = [...(flat.required ?? []), ...(branch.required ?? [])];
  return { ...flat, ...branch, properties, required, names: [...flat.names, ...branch.names] };
}

export function declaredType({ type }: Schema): string | undefined {
  if (Array.isArray(type)) return type.find((name) => name !== 'null');
  return type === 'null' ? undefined : type;
}

export function isScalar(shape: Schema): boolean {
  return !shape.properties && !['object', 'array', 'boolean'].includes(declaredType(shape) ?? '');
}

/** Many specs describe a reply by its example alone. */
function schemaOfExample(value: Json | undefined): Schema {
  if (Array.isArray(value)) return { type: 'array', items: schemaOfExample(value[0]) };
  if (!isObject(value)) return typeof value === 'string' ? { type: 'string' } : {};
  const properties = Object.entries(value).map(([name, field]) => [name, schemaOfExample(field)]);
  return { type: 'object', properties: Object.fromEntries(properties) };
}

function schemaOf(media: Media, schemas: Schemas): Schema | undefined {
  const shape = media.schema && mergedShape(media.schema, schemas);
  if (shape && (shape.properties || shape.items || (declaredType(shape) && isScalar(shape)))) return media.schema;
  const example = media.examples[0]?.value ?? shape?.examples?.[0];
  return typeof example === 'object' ? schemaOfExample(example) : undefined;
}

/** The places where a record called one of `nouns` may stand in a value, the likeliest (innermost) first. */
export function entitiesIn(schema: Schema, nouns: string[], schemas: Schemas, keys: Entity['keys'] = []): Entity[] {
  const shape = mergedShape(schema, schemas);
  if (keys.length > MAX_WRAPPERS) return [];
  if (shape.items) return entitiesIn(shape.items, nouns, schemas, [...keys, 0]);
  const fields = Object.entries(shape.properties ?? {});
  // A record that has an id of its own is no wrapper: the ids inside it belong to other records.
  const idNames = ['id', 'uuid', ...nouns.map((noun) => `${noun}id`)];
  if (fields.some(([name]) => idNames.includes(normalName(name)))) return [{ keys, shape }];
  const nested = fields.filter(
    ([name, field]) => !NEVER_THE_RECORD.test(nounOf(name)) && holdsRecords(mergedShape(field, schemas), name),
  );
  function holdsRecords(field: FlatSchema, name: string): boolean {
    return Boolean(
      field.properties ?? (field.items && (mergedShape(field.items, schemas).properties ?? isNamed(name))),
    );
  }
  function isNamed(name: string): boolean {
    return nouns.some((noun) => nounOf(name).endsWith(noun)) || ENVELOPE.test(nounOf(name));
  }
  const wrapped = nested.filter(([name]) => isNamed(name) || (nested.length === 1 && isWrapper(fields)));
  const inner = wrapped.flatMap(([name, field]) => entitiesIn(field, nouns, schemas, [...keys, name]));
  return [...inner, { keys, shape }];
}

/** Whether all fields but one are about paging or status. */
function isWrapper(fields: [string, Schema][]): boolean {
  const bookkeeping =
    /total|count|page|next|prev|cursor|limit|offset|more|size|meta|link|status|success|ok|message|error/;
  return fields.filter(([name]) => !bookkeeping.test(normalName(name))).length <= 1;
}

export function replyEntities(operation: Operation, nouns: string[], schemas: Schemas): Entity[] {
  return successStatuses(Object.keys(operation.replies)).flatMap((status) => {
    const content = operation.replies[status]?.content ?? [];
    const media =
      content.find(({ mediaType }) => bodyKind(mediaType) === 'json' || mediaType === '*/*') ??
      content.find(({ mediaType, schema }) => isXml(mediaType) && schema && !isScalar(mergedShape(schema, schemas)));
    const schema = media && schemaOf(media, schemas);
    return schema ? entitiesIn(schema, nouns, schemas) : [];
  });
}

export function isListed({ keys }: Entity): boolean {
  return keys.includes(0);
}

export function pathTo(keys: Entity['keys']): string {
  return `$${keys.map((key) => (key === 0 ? '[*]' : toJsonPath([key]).slice(1))).join('')}`;
}
