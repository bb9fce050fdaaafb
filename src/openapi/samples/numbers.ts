import { toNumber } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';

const NEIGHBOURS = 12;

/** The ends of a range, whether or not they belong to it. */
export function rangeOf(schema: Schema): { low: number; high: number } {
  const { minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Infinity, exclusiveMaximum = Infinity } = schema;
  return {
    low: Math.max(Number(minimum), Number(exclusiveMinimum)),
    high: Math.min(Number(maximum), Number(exclusiveMaximum)),
  };
}

/** Beyond 2^53 a number cannot count by ones. */
function* largeIntegers(near: number, step: number, schema: Schema, variant: number): Generator<number | bigint> {
  const bound = near > 0 ? (schema.minimum ?? schema.exclusiveMinimum) : (schema.maximum ?? schema.exclusiveMaximum);
  const stride = BigInt(Number.isInteger(step) ? step : 1);
  const first = BigInt(bound !== undefined && Number(bound) === near ? bound : near) / stride;
  for (let index = variant; index < variant + NEIGHBOURS; index++) {
    yield toNumber(String((first + BigInt(near > 0 ? index : -index)) * stride));
  }
}

/** Numbers near the wanted one, nearest first: whole ones, then finer ones for a narrow range. */
export function* numbersFor(
  schema: Schema,
  whole: boolean,
  wanted: number,
  variant: number,
): Generator<number | bigint> {
  const { low, high } = rangeOf(schema);
  const near = Math.min(Math.max(wanted, low), high);
  const given = Number(schema.multipleOf) > 0 ? Number(schema.multipleOf) : undefined;
  if (!Number.isFinite(near)) return;
  if (Math.abs(near) > Number.MAX_SAFE_INTEGER) return yield* largeIntegers(near, given ?? 1, schema, variant);

  const fine =
    Number.isFinite(high - low) && high > low ? 10 ** Math.floor(Math.log10((high - low) / (variant + 2))) : 0.5;
  const steps = given === undefined ? [1, ...(whole ? [] : [fine])] : [given, ...(given < 1 ? [1] : [])];
  for (const step of steps) {
    const first = Math.ceil(near / step);
    // Upwards from the wanted number, and downwards once the range ends.
    const room = Math.floor(high / step) - first;
    for (let index = variant; index < variant + NEIGHBOURS; index++) {
      const value = (index <= room ? first + index : first + room - index) * step;
      yield Number.isInteger(value) ? value + 0 : Number(value.toPrecision(15));
    }
    yield first * step + 0;
  }
}
