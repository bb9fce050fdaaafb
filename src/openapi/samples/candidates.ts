import type { Json } from '../../core/index.js';
import {
  type FlatSchema,
  type Schema,
  type SchemaType,
  brokenAssertion,
  flatten,
  lineageOf,
  typesOf,
} from '../../schema/index.js';
import { mendings, quotedExample, withoutWithheld } from './examples.js';
import { makeList } from './lists.js';
import { numbersFor } from './numbers.js';
import { makeObject } from './objects.js';
import { shapesOf } from './shapes.js';
import { suggestNumber } from './suggestions.js';
import { textsFor } from './texts.js';
import type { Sampling, Slot } from './types.js';

const MAX_SHAPES = 40;
const ANY_TYPE: SchemaType[] = ['string', 'integer', 'boolean', 'object', 'array'];

const rotated = <T,>(list: T[], by: number): T[] => [
  ...list.slice(by % list.length),
  ...list.slice(0, by % list.length),
];

/** The values that the spec itself gives. */
export function* givenValues(schema: Schema, slot: Slot, sampling: Sampling): Generator<Json> {
  const flat = flatten(schema, sampling.schemas);
  // A default of null says that there is none.
  const own = [
    ...(flat.examples ?? []),
    ...(flat.default === undefined || flat.default === null ? [] : [flat.default]),
  ];
  const quoted = flat.type === 'string' ? quotedExample(flat) : undefined;
  if (quoted) own.push(quoted);
  for (const example of [...slot.examples, ...own.slice(slot.variant)]) {
    yield withoutWithheld(example, schema, sampling);
    yield* mendings(example, flat, sampling);
  }
}

function* valuesOfType(type: SchemaType, flat: FlatSchema, slot: Slot, sampling: Sampling): Generator<Json> {
  if (type === 'object') yield makeObject(flat, slot, sampling);
  else if (type === 'array') yield makeList(flat, slot, sampling);
  else if (type === 'string') yield* textsFor(flat, sampling.schemas, slot);
  // A flag that is on tends to force, hide or lock something.
  else if (type === 'boolean') yield* rotated([false, true], slot.variant);
  else if (type === 'null') yield null;
  else yield* numbersFor(flat, type === 'integer', suggestNumber(slot.name), slot.variant);
}

function* valuesOfShape(shape: Schema, slot: Slot, sampling: Sampling): Generator<Json> {
  const flat = flatten(shape, sampling.schemas);
  if (flat.const !== undefined) return yield flat.const;
  if (flat.enum?.length) {
    const isBlank = (value: Json): number => Number(value === null || value === '');
    return yield* rotated(
      flat.enum.toSorted((a, b) => isBlank(a) - isBlank(b)),
      slot.variant,
    );
  }
  const examples = [...slot.examples, ...(flat.examples ?? [])];
  for (const type of flat.type ? typesOf(flat) : ANY_TYPE)
    yield* valuesOfType(type, flat, { ...slot, examples }, sampling);
}

/** Values made from a schema, best first: each of its shapes as usual, then in other ways. Not all are valid. */
export function* madeValues(schema: Schema, slot: Slot, sampling: Sampling): Generator<Json> {
  const retries: Partial<Slot>[] = [
    { fullness: 'lean', examples: [] },
    { fullness: 'full' },
    { variant: slot.variant + 1, examples: [] },
    { variant: slot.variant + 2, fullness: 'full', examples: [] },
  ];
  for (const change of [undefined, ...retries]) {
    let count = 0;
    for (const shape of shapesOf(schema, sampling.schemas, slot.fullness === 'lean')) {
      if (++count > MAX_SHAPES) break;
      for (const value of shape === schema || change ? [] : givenValues(shape, slot, sampling)) {
        // The first candidate is the last resort, so it should at least be of its shape's kind.
        if (!brokenAssertion(value, flatten(shape, sampling.schemas))) yield value;
      }
      yield* valuesOfShape(shape, { ...slot, ...change }, sampling);
    }
  }
  // A type that was only implied does not bind.
  if (lineageOf(schema, sampling.schemas).parts.every(({ type }) => type === undefined))
    yield* ['example', 1, 0.5, false, {}, []];
}
