import { type Json, cached } from '../../core/index.js';
import {
  type FreshValue,
  SLOW_PATTERN,
  type Schema,
  type Schemas,
  createJudge,
  fingerprint,
  flatten,
} from '../../schema/index.js';
import { givenValues, madeValues } from './candidates.js';
import { freshRecipe } from './fresh.js';
import { dereference } from './shapes.js';
import type { OptionalField, SampleOptions, SamplePlace, SampledValue, Sampling } from './types.js';

export interface Sampler {
  schemas: Schemas;
  /** The same valid value every time; the best attempt where the schema admits none. */
  sample(schema: Schema, options: SampleOptions): Json;
  /** How to make a value like `sample` that differs in every run, if that is safe. */
  fresh(schema: Schema, sample: Json): FreshValue | undefined;
}

/** Once a sample has this many values, an object or a list that does not fit is not made again. */
const RETRY_LIMIT = 3000;
/** Once it has this many, no more values are made. */
const VALUE_LIMIT = 20_000;
/** No more values are tried for one place after this many that are too slow to check against a pattern. */
const SLOW_LIMIT = 5;
const MAX_NESTING = 100;
/** By depth, how many values a reply may hold and still get optional fields. */
const REPLY_BUDGET = [RETRY_LIMIT, 300, 150, 100, 50];

const SCALAR_TYPES = new Set<unknown>(['string', 'integer', 'number', 'boolean']);

/** By schema, then by direction and name. */
type KnownScalars = WeakMap<Schema, Map<string, SampledValue>>;

function sample(schemas: Schemas, scalars: KnownScalars, root: Schema, options: SampleOptions): Json {
  const { direction, name = '', examples = [] } = options;
  const judge = createJudge(schemas, direction, root);
  let count = 0;

  const isUsual = ({ schema, depth }: OptionalField): boolean =>
    direction === 'request' ? Boolean(schema.examples?.length) : count < (REPLY_BUDGET[depth] ?? 0);
  const sampling: Sampling = { schemas, direction, judge, wantsOptional: options.wantsOptional ?? isUsual, fill };

  function fill(schema: Schema, place: SamplePlace): SampledValue {
    count++;
    const isOrdinary = place.examples.length === 0 && place.variant === 0 && place.fullness === 'usual' && !place.taken;
    const hasRoom = place.ancestors.length < MAX_NESTING && count < VALUE_LIMIT;
    if (!isOrdinary || !hasRoom || !SCALAR_TYPES.has(flatten(schema, schemas).type))
      return make(schema, place, hasRoom);
    // The same fields come up in sample after sample.
    const byName = cached(scalars, schema, () => new Map());
    return cached(byName, `${direction} ${place.name}`, () => make(schema, place, hasRoom));
  }

  function make(schema: Schema, place: SamplePlace, hasRoom: boolean): SampledValue {
    let tooSlow = 0;
    function fits(value: Json): boolean {
      if (place.taken?.has(fingerprint(value))) return false;
      const [fault] = judge(value, { schema }).faults;
      if (fault?.keyword === SLOW_PATTERN) tooSlow += 1;
      return fault === undefined;
    }
    for (const value of givenValues(schema, place, sampling)) if (fits(value)) return { value, valid: true };

    // A schema that recurs inside itself gets the smallest value that it allows.
    const identity = dereference(schema, schemas);
    const recursions = place.ancestors.filter((outer) => outer === identity).length;
    if (recursions > 0 && fits(null)) return { value: null, valid: true };
    let first: Json | undefined;
    if (recursions < 3 && hasRoom) {
      const inside: SamplePlace = {
        ...place,
        ancestors: [...place.ancestors, identity],
        fullness: recursions > 0 ? 'lean' : place.fullness,
      };
      for (const value of madeValues(schema, inside, sampling)) {
        if (fits(value)) return { value, valid: true };
        first ??= value;
        if (count > RETRY_LIMIT && typeof value === 'object') break;
        if (tooSlow >= SLOW_LIMIT) break;
      }
    }
    if (fits(null)) return { value: null, valid: true };
    // Where the schema contradicts itself, its example is the better guess at what the server takes.
    const { type, examples: stated = [] } = flatten(schema, schemas);
    const guess = [...place.examples, ...stated].find((value) => typeof value === 'string' && type === 'string');
    const empty = type === 'array' ? [] : {};
    return { value: guess ?? first ?? empty, valid: false };
  }

  return fill(root, { name, examples, depth: 0, ancestors: [], fullness: 'usual', variant: 0 }).value;
}

export function createSampler(schemas: Schemas): Sampler {
  const scalars: KnownScalars = new WeakMap();
  return {
    schemas,
    sample: (schema, options) => sample(schemas, scalars, schema, options),
    fresh: (schema, value) => freshRecipe(schema, value, schemas),
  };
}
