import type { Json } from '../../core/index.js';
import {
  type FlatSchema,
  type Schema,
  type SchemaType,
  brokenAssertion,
  compositionOf,
  flatten,
  typesOf,
} from '../../schema/index.js';
import { quotedExample, repairsOf, withoutOtherDirection } from './examples.js';
import { makeList } from './lists.js';
import { numbersFor } from './numbers.js';
import { makeObject } from './objects.js';
import { shapesOf } from './shapes.js';
import { suggestFlags, suggestNumber } from './suggestions.js';
import { textsFor } from './texts.js';
import type { SamplePlace, Sampling } from './types.js';

const MAX_SHAPES = 40;
const ANY_TYPE: SchemaType[] = ['string', 'integer', 'boolean', 'object', 'array'];

const rotated = <T>(list: T[], by: number): T[] => [
  ...list.slice(by % list.length),
  ...list.slice(0, by % list.length),
];

/** The values that the spec itself gives. */
export function* givenValues(schema: Schema, place: SamplePlace, sampling: Sampling): Generator<Json> {
  const flat = flatten(schema, sampling.schemas);
  const own = [...(flat.examples ?? [])];
  // A default of null says that there is none.
  if (flat.default !== undefined && flat.default !== null) own.push(flat.default);
  const quoted = flat.type === 'string' ? quotedExample(flat) : undefined;
  if (quoted) own.push(quoted);
  for (const example of [...place.examples, ...own.slice(place.variant)]) {
    yield withoutOtherDirection(example, schema, sampling);
    yield* repairsOf(example, flat, sampling);
  }
}

function* valuesOfType(type: SchemaType, flat: FlatSchema, place: SamplePlace, sampling: Sampling): Generator<Json> {
  if (type === 'object') yield makeObject(flat, place, sampling);
  else if (type === 'array') yield makeList(flat, place, sampling);
  else if (type === 'string') yield* textsFor(flat, sampling.schemas, place);
  else if (type === 'boolean') yield* rotated(suggestFlags(place.name), place.variant);
  else if (type === 'null') yield null;
  else yield* numbersFor(flat, type === 'integer', suggestNumber(place.name), place.variant);
}

function* valuesOfShape(shape: Schema, place: SamplePlace, sampling: Sampling): Generator<Json> {
  const flat = flatten(shape, sampling.schemas);
  if (flat.const !== undefined) return yield flat.const;
  if (flat.enum?.length) {
    const isBlank = (value: Json): number => Number(value === null || value === '');
    const blanksLast = flat.enum.toSorted((a, b) => isBlank(a) - isBlank(b));
    return yield* rotated(blanksLast, place.variant);
  }
  const examples = [...place.examples, ...(flat.examples ?? [])];
  for (const type of flat.type ? typesOf(flat) : ANY_TYPE)
    yield* valuesOfType(type, flat, { ...place, examples }, sampling);
}

/** Candidates for a schema, best first: one pass over its shapes, and another for each retry. Not all are valid. */
export function* madeValues(schema: Schema, place: SamplePlace, sampling: Sampling): Generator<Json> {
  const retries: Partial<SamplePlace>[] = [
    { fullness: 'lean', examples: [] },
    { fullness: 'full' },
    { variant: place.variant + 1, examples: [] },
    { variant: place.variant + 2, fullness: 'full', examples: [] },
  ];
  for (const change of [undefined, ...retries]) {
    let count = 0;
    for (const shape of shapesOf(schema, sampling.schemas, place.fullness === 'lean')) {
      if (++count > MAX_SHAPES) break;
      for (const value of shape === schema || change ? [] : givenValues(shape, place, sampling)) {
        // If nothing fits, the first candidate is used. So leave out those that break the shape's own keywords.
        if (!brokenAssertion(value, flatten(shape, sampling.schemas))) yield value;
      }
      yield* valuesOfShape(shape, { ...place, ...change }, sampling);
    }
  }
  // If the type was only implied, a value of another type may fit.
  if (compositionOf(schema, sampling.schemas).parts.every(({ type }) => type === undefined))
    yield* ['example', 1, 0.5, false, {}, []];
}
