import {
  type BodyKind,
  type Json,
  type Keys,
  bodyKind,
  isObject,
  lastLiteral,
  segmentsOf,
  toJsonPath,
} from '../../core/index.js';
import type { FieldLocation } from '../../model/index.js';
import type { Media, Operation } from '../../openapi/index.js';
import type { FlatSchema, Schema, Schemas } from '../../schema/index.js';
import { type Entity, entitiesIn, isScalar, mergedShape } from './entities.js';
import { nounOf } from './words.js';

/** A parameter or a body field that takes one scalar, or a list of them. */
export interface RequestField extends FieldLocation {
  name: string;
  /** For a list, the schema of its items. */
  schema: FlatSchema;
  description?: string;
  /** It takes a list. */
  many: boolean;
  required: boolean;
  /** What the object around a nested field is called: its own field's name, then its schemas' names. */
  holders: string[];
  /** It is a field of the record that the body stands for, not of something nested in that. */
  own: boolean;
  /** In a path, its value keeps its slashes. */
  spans?: boolean;
  /** As in `Parameter`. */
  nameTemplate?: string;
}

/** `path.id`, `query.team`, or a JSONPath into the body. */
function valueShape(shape: FlatSchema, schemas: Schemas): Pick<RequestField, 'schema' | 'many'> | undefined {
  const schema = shape.items ? mergedShape(shape.items, schemas) : shape;
  return isScalar(schema) ? { schema, many: schema !== shape } : undefined;
}

export function parameterFields({ parameters }: Operation, schemas: Schemas): RequestField[] {
  return parameters.flatMap(({ in: part, name, required, schema, description, allowReserved, nameTemplate }) => {
    const value = valueShape(mergedShape(schema, schemas), schemas);
    const span = part === 'path' && allowReserved && { spans: true, nameTemplate };
    return value
      ? [{ in: part, name, keys: [name], description, required, holders: [], own: false, ...value, ...span }]
      : [];
  });
}

/** The fields that each object in `body` may hold, whether it holds them or not. */
export function bodyFields(operation: Operation, body: Json | undefined, schemas: Schemas): RequestField[] {
  const root = chooseMedia(operation)?.schema;
  if (!root) return [];
  const noun = nounOf(lastLiteral(segmentsOf(operation.path)));
  // The items of a nested list, such as an order's lines, are other records. In a list of orders, each item is the
  // order.
  const isOwn = ({ keys }: Entity): boolean =>
    !keys.includes(0) || keys.length === 1 || (keys.length === 2 && nounOf(String(keys[0])) === noun);
  const ownPlaces = new Set(
    entitiesIn(root, [noun], schemas)
      .filter(isOwn)
      .map(({ keys }) => toJsonPath(keys)),
  );

  function visit(schema: Schema, value: Json | undefined, keys: Keys): RequestField[] {
    const shape = mergedShape(schema, schemas);
    const { items } = shape;
    if (Array.isArray(value)) return items ? value.flatMap((item, index) => visit(items, item, [...keys, index])) : [];
    if (!isObject(value)) return [];
    const own = ownPlaces.has(toJsonPath(keys));
    const holder = keys.findLast((key) => typeof key === 'string' && key !== 'data');
    const holders = own ? [] : [String(holder ?? ''), ...shape.names];
    return Object.entries(shape.properties ?? {}).flatMap(([name, field]): RequestField[] => {
      const fieldShape = mergedShape(field, schemas);
      if (fieldShape.readOnly) return [];
      const plainValue = valueShape(fieldShape, schemas);
      if (!plainValue) return visit(field, Object.hasOwn(value, name) ? value[name] : undefined, [...keys, name]);
      // In `{ owner: { id } }` the id counts as required, since the object would be empty without it.
      const isLoneId = !own && name === 'id' && Object.keys(value).join() === 'id';
      const isNeededForMinimum = Object.hasOwn(value, name) && Object.keys(value).length <= (shape.minProperties ?? 0);
      const required = (shape.required?.includes(name) ?? false) || isLoneId || isNeededForMinimum;
      const { description } = fieldShape;
      return [{ in: 'body', name, keys: [...keys, name], description, required, holders, own, ...plainValue }];
    });
  }
  return visit(root, body, []);
}

const PREFERRED_KINDS: BodyKind[] = ['json', 'form', 'multipart', 'text', 'binary'];

export function chooseMedia({ body }: Operation): Media | undefined {
  const rank = ({ mediaType }: Media): number => PREFERRED_KINDS.indexOf(bodyKind(mediaType));
  return body?.content.toSorted((one, other) => rank(one) - rank(other))[0];
}
