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
import type { ParameterPlace } from '../../model/index.js';
import type { Media, Operation } from '../../openapi/index.js';
import type { Schema, Schemas } from '../../schema/index.js';
import { type Entity, type Shape, entitiesIn, isScalar, shapeOf } from './entities.js';
import { nounOf } from './words.js';

/** A place in a request that takes one plain value, or a list of them. */
export interface Slot {
  in: ParameterPlace | 'body';
  name: string;
  /** Its place in the body, or just the parameter's name. */
  keys: Keys;
  /** Of one value, also in a list. */
  schema: Shape;
  description?: string;
  many: boolean;
  required: boolean;
  /** What the object around a nested field is called: its own field's name, then its schemas' names. */
  holders: string[];
  /** It is a field of the record that the body stands for, not of something nested in that. */
  own: boolean;
}

export function placeOf({ in: part, keys }: Pick<Slot, 'in' | 'keys'>): string {
  return part === 'body' ? toJsonPath(keys) : `${part}.${keys[0]}`;
}

function valueShape(shape: Shape, schemas: Schemas): Pick<Slot, 'schema' | 'many'> | undefined {
  const schema = shape.items ? shapeOf(shape.items, schemas) : shape;
  return isScalar(schema) ? { schema, many: schema !== shape } : undefined;
}

export function parameterSlots({ parameters }: Operation, schemas: Schemas): Slot[] {
  return parameters.flatMap(({ in: part, name, required, schema, description }) => {
    const value = valueShape(shapeOf(schema, schemas), schemas);
    return value ? [{ in: part, name, keys: [name], description, required, holders: [], own: false, ...value }] : [];
  });
}

/** The fields that each object in `body` may hold, whether it holds them or not. */
export function bodySlots(operation: Operation, body: Json | undefined, schemas: Schemas): Slot[] {
  const root = chooseMedia(operation)?.schema;
  if (!root) return [];
  const noun = nounOf(lastLiteral(segmentsOf(operation.path)));
  // The lines of an order are not the order, but a list of orders is.
  const isOwn = ({ keys }: Entity): boolean =>
    !keys.includes(0) || keys.length === 1 || (keys.length === 2 && nounOf(String(keys[0])) === noun);
  const ownPlaces = new Set(
    entitiesIn(root, [noun], schemas)
      .filter(isOwn)
      .map(({ keys }) => toJsonPath(keys)),
  );

  function visit(schema: Schema, value: Json | undefined, keys: Keys): Slot[] {
    const shape = shapeOf(schema, schemas);
    const { items } = shape;
    if (Array.isArray(value)) return items ? value.flatMap((item, index) => visit(items, item, [...keys, index])) : [];
    if (!isObject(value)) return [];
    const own = ownPlaces.has(toJsonPath(keys));
    const holder = keys.findLast((key) => typeof key === 'string' && key !== 'data');
    const holders = own ? [] : [String(holder ?? ''), ...shape.names];
    return Object.entries(shape.properties ?? {}).flatMap(([name, field]): Slot[] => {
      const fieldShape = shapeOf(field, schemas);
      if (fieldShape.readOnly) return [];
      const plainValue = valueShape(fieldShape, schemas);
      if (!plainValue) return visit(field, Object.hasOwn(value, name) ? value[name] : undefined, [...keys, name]);
      // `{ owner: { id } }` says nothing without its id.
      const isAll = !own && name === 'id' && Object.keys(value).join() === 'id';
      const makesMinimum = Object.hasOwn(value, name) && Object.keys(value).length <= (shape.minProperties ?? 0);
      const required = (shape.required?.includes(name) ?? false) || isAll || makesMinimum;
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
