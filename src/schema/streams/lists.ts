// Judges the items of a stream as a list.
import type { Json } from '../../core/index.js';
import { alternativesOf } from '../flatten.js';
import type { Inspection } from '../inspection.js';
import type { Schema, Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { typesOf } from '../values.js';

/** What a media type says of a stream. */
export interface StreamSchemas {
  schema?: Schema;
  itemSchema?: Schema;
}

/** One thing that a spec may mean. */
export interface Meaning {
  list: Schema;
  item: Schema;
}

/** `holdsLists` if every item is a list itself. */
export function inspectByMeaning(
  { schema, itemSchema }: StreamSchemas,
  schemas: Schemas,
  holdsLists: boolean,
  inspect: (meaning: Meaning) => Inspection,
): Inspection {
  const array = schema && alternativesOf(schema, schemas).find((shape) => typesOf(shape).includes('array'));
  if (itemSchema) return inspect({ list: { items: itemSchema, allOf: array ? [schema] : [] }, item: itemSchema });
  const ofEach = { list: { items: schema }, item: schema ?? {} };
  if (!array) return inspect(ofEach);

  // Before OpenAPI 3.2, `schema` describes the whole stream in some specs, and one item in others.
  const ofAll = { list: schema, item: array.items ?? {} };
  const likely = inspect(holdsLists ? ofEach : ofAll);
  const other = likely.faults.length > 0 ? inspect(holdsLists ? ofAll : ofEach) : likely;
  return other.faults.length === 0 ? other : likely;
}

export function inspectLines(items: Json[], described: StreamSchemas, schemas: Schemas): Inspection {
  const validator = createValidator(schemas);
  const holdsLists = items.length > 0 && items.every(Array.isArray);
  return inspectByMeaning(described, schemas, holdsLists, ({ list }) => validator.inspect(items, list));
}
