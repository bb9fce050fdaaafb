// The fields that the spec declares for a body, whether they are sent or not.
import { type Json, type Keys, isObject } from '../../core/index.js';
import type { FieldLocation } from '../../model/index.js';
import type { Sampler } from '../../openapi/index.js';
import { mergedShape } from '../../plan/index.js';
import { type Schema, alternativesOf } from '../../schema/index.js';

/** How far below a part that is not sent its fields are looked at. */
const UNSENT_DEPTH = 2;
const MAX_DEPTH = 8;

export interface Declared extends FieldLocation {
  schema: Schema;
  required: boolean;
  description?: string;
  /** It lies inside a part that is not sent. */
  isInUnsent?: boolean;
  /** What the spec asks of it depends on the branch of a `oneOf` or `anyOf`. */
  isInBranch?: boolean;
}

/** `unsent` counts the parts on the way to `keys` that are not sent. */
export function declaredIn(
  schema: Schema,
  value: Json | undefined,
  sampler: Sampler,
  keys: Keys = [],
  unsent = 0,
): Declared[] {
  const { schemas } = sampler;
  if (unsent > UNSENT_DEPTH || keys.length > MAX_DEPTH) return [];
  const shape = mergedShape(schema, schemas);
  if (shape.items)
    return declaredIn(shape.items, Array.isArray(value) ? value[0] : undefined, sampler, [...keys, 0], unsent);
  if (!shape.properties && keys.length === 0 && typeof value !== 'object')
    return [{ in: 'body', keys, schema, required: true }];
  const alternatives = alternativesOf(schema, schemas);
  const isInBranch = alternatives.filter((one) => one.properties ?? one.required).length > 1;
  const properties = alternatives.flatMap((one) => Object.entries(one.properties ?? {}));
  return [...new Map(properties.toReversed())].toReversed().flatMap(([name, field]) => {
    if (mergedShape(field, schemas).readOnly) return [];
    const inner = isObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
    const required = shape.required?.includes(name) ?? false;
    const own: Declared = {
      in: 'body',
      keys: [...keys, name],
      schema: field,
      required,
      isInUnsent: unsent > 0,
      isInBranch,
    };
    return [own, ...declaredIn(field, inner, sampler, own.keys, inner === undefined ? unsent + 1 : 0)];
  });
}
