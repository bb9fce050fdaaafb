// The wire holds only text. The schema says what it stands for.
import { type Json, isObject } from '../../core/index.js';
import { fromText } from '../coerce.js';
import { alternativesOf, flatten } from '../flatten.js';
import type { Schema, SchemaType, Schemas } from '../types.js';
import { createValidator } from '../validate.js';
import { own, typesOf } from '../values.js';

export function admittedTypes(schema: Schema, schemas: Schemas): SchemaType[] {
  return alternativesOf(schema, schemas).flatMap((variant) => typesOf(variant));
}

/** The first reading that obeys the schema, or else the first. */
export function bestOf(readings: Json[], schema: Schema, schemas: Schemas): Json | undefined {
  if (readings.length < 2) return readings[0];
  const validator = createValidator(schemas);
  const valid = readings.findIndex((value) => validator.validate(value, schema, 'request').length === 0);
  return readings[Math.max(valid, 0)];
}

/** Gives each text in a tree of lists and objects its declared type. */
export function typed(tree: Json, schema: Schema, schemas: Schemas): Json {
  if (typeof tree === 'string') return fromText(tree, schema, schemas);
  if (typeof tree !== 'object' || tree === null) return tree;
  const outer = flatten(schema, schemas);
  const readings = alternativesOf(schema, schemas).map((flat): Json => {
    // Brackets spell a list as `a[0]` or `a[]`.
    const isIndexed = isObject(tree) && flat.type === 'array' && Object.keys(tree).every((key) => /^\d*$/.test(key));
    if (Array.isArray(tree) || isIndexed) {
      const items = Object.values(tree).flatMap((item) => (isIndexed ? item : [item]));
      return items.map((item, index) => typed(item, flat.prefixItems?.[index] ?? flat.items ?? {}, schemas));
    }
    const fieldOf = (key: string): Schema =>
      own(flat.properties, key) ?? own(outer.properties, key) ?? (flat.additionalProperties || {});
    return Object.fromEntries(Object.entries(tree).map(([key, item]) => [key, typed(item, fieldOf(key), schemas)]));
  });
  return bestOf(readings, schema, schemas) ?? tree;
}
