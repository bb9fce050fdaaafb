import type { Json } from '../../core/index.js';
import {
  type FreshValue,
  SLOW_PATTERN,
  type Schema,
  type Schemas,
  compositionOf,
  createValidator,
  flatten,
  formatFault,
  typeOf,
  typesOf,
} from '../../schema/index.js';
import { freshText } from './fresh-text.js';
import { rangeOf } from './numbers.js';
import { patternsOf } from './texts.js';

/** Above the ids that a server hands out in sequence, and within 32 bits. */
const PREFERRED_RANGE = { min: 100_000, max: 999_999_999 };

function freshInteger(flat: Schema): FreshValue | undefined {
  if (flat.multipleOf !== undefined && flat.multipleOf !== 1) return undefined;
  const { low, high } = rangeOf(flat);
  const bits = Number(/^u?int(\d+)$/.exec(flat.format ?? '')?.[1] ?? 53);
  const limit = 2 ** (Math.min(bits, 53) - 1) - 1;
  const least = Math.max(low === Number(flat.exclusiveMinimum) ? Math.floor(low) + 1 : Math.ceil(low), -limit);
  const most = Math.min(high === Number(flat.exclusiveMaximum) ? Math.ceil(high) - 1 : Math.floor(high), limit);
  const floor = [PREFERRED_RANGE.min, 1].find((candidate) => candidate * 2 <= most) ?? most - PREFERRED_RANGE.max;
  const min = Math.max(least, floor);
  const max = Math.min(most, min + PREFERRED_RANGE.max - PREFERRED_RANGE.min);
  return min < max ? { kind: 'integer', min, max } : undefined;
}

/** The schema with the branches that the sample takes, or undefined where another value could change the verdict. */
function withTakenBranches(
  schema: Schema,
  sample: Json,
  schemas: Schemas,
  settled: Schema[][] = [],
): Schema | undefined {
  const { parts } = compositionOf(schema, schemas);
  if (parts.some((part) => part.not ?? part.if)) return undefined;
  const branches = parts.flatMap(({ oneOf, anyOf }) => [oneOf, anyOf]).find((list) => list && !settled.includes(list));
  if (!branches) return schema;

  const validator = createValidator(schemas);
  const taken = branches.find((branch) => validator.validate(sample, branch, 'request').length === 0);
  const couldMatch = (branch: Schema): boolean => {
    const types = compositionOf(branch, schemas).parts.flatMap(typesOf);
    return types.length === 0 || types.some((type) => type.replace('number', 'integer') === typeOf(sample));
  };
  const isExclusive = parts.some(({ oneOf }) => oneOf === branches);
  if (!taken || (isExclusive && branches.some((branch) => branch !== taken && couldMatch(branch)))) return undefined;
  return withTakenBranches({ allOf: [schema, taken] }, sample, schemas, [...settled, branches]);
}

export function freshRecipe(schema: Schema, sample: Json, schemas: Schemas): FreshValue | undefined {
  const validator = createValidator(schemas);
  const accepts = (value: Json): boolean => validator.validate(value, schema, 'request').length === 0;
  const shape = accepts(sample) ? withTakenBranches(schema, sample, schemas) : undefined;
  if (!shape) return undefined;
  const flat = flatten(shape, schemas);
  if (flat.enum || flat.const !== undefined) return undefined;
  if (typeOf(sample) === 'integer') return /time|date/.test(flat.format ?? '') ? undefined : freshInteger(flat);
  if (typeof sample !== 'string') return undefined;

  const patterns = patternsOf(shape, schemas);
  if (patterns.length === 0 && !formatFault(sample, 'uuid')) return { kind: 'uuid' };
  // The server still checks a pattern that waybill could not read, so no new text is safe.
  if (compositionOf(shape, schemas).parts.filter(({ pattern }) => pattern).length > patterns.length) return undefined;
  // Thousands of texts may be tried, so none is judged after one that was too slow to check.
  let isTooSlow = false;
  return freshText(sample, flat.format, patterns, (text) => {
    if (isTooSlow) return false;
    const [fault] = validator.validate(text, shape, 'request');
    isTooSlow = fault?.keyword === SLOW_PATTERN;
    return fault === undefined;
  });
}
