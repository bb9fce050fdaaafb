import type { Schema, SchemaType } from './types.js';
import { isAmong, listedValues, typeOf, typesOf } from './values.js';

type Joins = { [K in keyof Schema]: (outer: Required<Schema>[K], inner: Required<Schema>[K]) => Schema[K] };

const larger = <T extends number | bigint>(a: T, b: T): T => (a > b ? a : b);
const smaller = <T extends number | bigint>(a: T, b: T): T => (a < b ? a : b);
const either = (a: boolean, b: boolean): boolean => a || b;
const union = <T>(a: T[], b: T[]): T[] => [...new Set([...a, ...b])];
const both = (a: Schema, b: Schema): Schema => (a === b ? a : { allOf: [a, b] });
const bothOrNone = (a: Schema | false, b: Schema | false): Schema | false => a && b && both(a, b);

const byKey =
  <T>(join: (a: T, b: T) => T) =>
  (outer: Record<string, T>, inner: Record<string, T>): Record<string, T> => {
    const joined = new Map(Object.entries(outer));
    for (const [key, value] of Object.entries(inner)) {
      const known = joined.get(key);
      joined.set(key, known === undefined ? value : join(known, value));
    }
    return Object.fromEntries(joined);
  };

/** How to merge a keyword that two parts both have. For any other keyword, the outer part wins. */
const JOINS: Joins = {
  type(outer, inner) {
    const [a, b] = [[outer].flat(), [inner].flat()];
    const allows = (types: SchemaType[], type: SchemaType): boolean =>
      types.includes(type) || (type === 'integer' && types.includes('number'));
    const shared = union(a, b).filter((type) => allows(a, type) && allows(b, type));
    return shared.length > 0 ? shared : outer;
  },
  enum(outer, inner) {
    const shared = outer.filter((value) => isAmong(value, inner));
    return shared.length > 0 ? shared : outer;
  },
  multipleOf(a, b) {
    for (let times = 1; times <= 1000; times++) {
      const multiple = Number((Number(a) * times).toPrecision(15));
      if (Number.isInteger(Number((multiple / Number(b)).toPrecision(15)))) return multiple;
    }
    return Number(a) * Number(b);
  },
  prefixItems: (outer, inner) =>
    [...outer, ...inner.slice(outer.length)].map((item, index) => both(item, inner[index] ?? item)),
  minimum: larger,
  exclusiveMinimum: larger,
  minLength: larger,
  minItems: larger,
  minProperties: larger,
  maximum: smaller,
  exclusiveMaximum: smaller,
  maxLength: smaller,
  maxItems: smaller,
  maxProperties: smaller,
  nullable: either,
  readOnly: either,
  writeOnly: either,
  uniqueItems: either,
  required: union,
  examples: union,
  items: both,
  propertyNames: both,
  additionalProperties: bothOrNone,
  properties: byKey(both),
  patternProperties: byKey(both),
  dependentSchemas: byKey(both),
  dependentRequired: byKey(union<string>),
};

/** The keywords that imply a type. The first line that matches wins. */
const TYPE_HINTS: [SchemaType, (keyof Schema)[]][] = [
  ['object', ['properties', 'additionalProperties', 'patternProperties', 'minProperties', 'discriminator']],
  ['array', ['items', 'prefixItems', 'contains', 'minItems', 'maxItems']],
  ['object', ['required']],
  ['string', ['pattern', 'minLength', 'maxLength']],
  ['number', ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf']],
];

function impliedTypes(schema: Schema): SchemaType[] {
  const values = listedValues(schema);
  if (values) return [...new Set(values.map(typeOf))];
  if (/^u?int\d+$/.test(schema.format ?? '')) return ['integer'];
  if (schema.format === 'float' || schema.format === 'double') return ['number'];
  const hint = TYPE_HINTS.find(([, keywords]) => keywords.some((keyword) => schema[keyword] !== undefined));
  if (hint) return [hint[0]];
  return schema.format === undefined ? [] : ['string'];
}

/** Merges the keywords of all the parts into one schema. Their `$ref` and `allOf` are left out. */
export function mergeSchemas(parts: Schema[]): Schema {
  const keywords: Record<string, unknown> = {};
  for (const part of parts) {
    for (const keyword of Object.keys(part) as (keyof Schema)[]) {
      if (keyword === '$ref' || keyword === 'allOf' || part[keyword] === undefined) continue;
      const join = JOINS[keyword] as ((outer: unknown, inner: unknown) => unknown) | undefined;
      if (keywords[keyword] === undefined) keywords[keyword] = part[keyword];
      else if (join) keywords[keyword] = join(keywords[keyword], part[keyword]);
    }
  }
  const merged: Schema = keywords;
  let types = merged.type === undefined ? impliedTypes(merged) : typesOf(merged);
  if (types.length > 1 && types.includes('null')) {
    merged.nullable = true;
    types = types.filter((type) => type !== 'null');
  }
  if (types.length > 0) merged.type = types.length === 1 ? types[0] : types;
  return merged;
}
