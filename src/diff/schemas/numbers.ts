import { brokenAssertion } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { compareFormats } from './formats.js';
import { type Movement, noteKeyword, placeOfKeyword } from './keywords.js';
import type { Shape } from './value.js';

type Amount = number | bigint;

/** One end of the numbers that a shape allows. */
interface Bound {
  keyword: 'minimum' | 'maximum' | 'exclusiveMinimum' | 'exclusiveMaximum';
  written: Amount;
  /** For integers it is the last that fits, so that `exclusiveMinimum: 0` equals `minimum: 1`. */
  limit: Amount;
  isExclusive: boolean;
}

/** `outward` is the way in which an end moves to allow more. */
const ENDS = {
  lower: { inclusive: 'minimum', exclusive: 'exclusiveMinimum', outward: -1 },
  upper: { inclusive: 'maximum', exclusive: 'exclusiveMaximum', outward: 1 },
} as const;
type End = (typeof ENDS)[keyof typeof ENDS];

export function compareNumbers(shapes: Sides<Shape>, scope: Scope): void {
  const { before, after } = shapes;
  if (before.isInteger !== after.isInteger) {
    const subject = placeOfKeyword(shapes, 'type');
    const [rule, message, from, to] = after.isInteger
      ? (['type-narrowed', 'was a number, and is now an integer', 'number', 'integer'] as const)
      : (['type-widened', 'was an integer, and is now a number', 'integer', 'number'] as const);
    scope.note(rule, subject, message, { keyword: 'type', from: [from], to: [to] });
  }
  for (const end of Object.values(ENDS)) compareEnd(shapes, end, scope);
  compareSteps(shapes, scope);
  compareFormats(shapes, scope);
}

function compareEnd(shapes: Sides<Shape>, end: End, scope: Scope): void {
  const isInt32 = [shapes.before, shapes.after].every(({ merged }) => merged.format === 'int32');
  // The format says as much as a bound at its own end.
  const isMoot = ({ limit }: Bound): boolean =>
    isInt32 && Number(limit) * end.outward >= 2 ** 31 - Math.max(end.outward, 0);
  const { before, after } = mapSides(shapes, (shape) => [boundOf(shape, end)].find((one) => one && !isMoot(one)));
  const isAsWritten = before?.keyword === after?.keyword && before?.written === after?.written;
  const order = compareBounds(after, before, end);
  const keyword = (before ?? after)?.keyword;
  if (isAsWritten || order === 0 || !keyword) return;
  const subject = placeOfKeyword(shapes, end.inclusive, end.exclusive);
  const to = after && after.keyword !== keyword ? `${after.keyword} ${after.written}` : after?.written;
  noteKeyword(order > 0 ? 'loosened' : 'tightened', subject, { keyword, from: before?.written, to }, scope);
}

/** Above zero if `one` allows more than `other`. */
function compareBounds(one: Bound | undefined, other: Bound | undefined, { outward }: End): number {
  if (!one || !other) return Number(!one) - Number(!other);
  if (one.limit > other.limit) return outward;
  if (one.limit < other.limit) return -outward;
  return Number(other.isExclusive) - Number(one.isExclusive);
}

function boundOf({ merged, isInteger }: Shape, end: End): Bound | undefined {
  const [inclusive, exclusive] = [end.inclusive, end.exclusive].map((keyword): Bound | undefined => {
    const written = merged[keyword];
    if (written === undefined) return undefined;
    const isExclusive = keyword === end.exclusive;
    if (!isInteger) return { keyword, written, limit: written, isExclusive };
    return { keyword, written, limit: lastInteger(written, isExclusive, end), isExclusive: false };
  });
  return compareBounds(inclusive, exclusive, end) > 0 ? exclusive : inclusive;
}

function lastInteger(written: Amount, isExclusive: boolean, { outward }: End): bigint {
  if (typeof written === 'bigint' || Number.isInteger(written))
    return BigInt(written) - BigInt(isExclusive ? outward : 0);
  return BigInt(outward > 0 ? Math.floor(written) : Math.ceil(written));
}

/** The lowest and the highest number of a shape, near enough to tell whether two shapes share any. */
export function rangeOf(shape: Shape): [number, number] {
  return [
    Number(boundOf(shape, ENDS.lower)?.limit ?? -Infinity),
    Number(boundOf(shape, ENDS.upper)?.limit ?? Infinity),
  ];
}

function compareSteps(shapes: Sides<Shape>, scope: Scope): void {
  const { before: from, after: to } = mapSides(shapes, ({ merged }) => merged.multipleOf);
  if (from === to) return;
  const keeps = ({ merged, isInteger }: Shape, multipleOf: number | undefined): boolean => {
    const step = merged.multipleOf ?? (isInteger ? 1 : undefined);
    return multipleOf === undefined || (step !== undefined && !brokenAssertion(step, { multipleOf }));
  };
  const [oldFit, newFit] = [keeps(shapes.before, to), keeps(shapes.after, from)];
  if (oldFit && newFit) return;
  let movement: Movement = 'changed';
  if (oldFit) movement = 'loosened';
  if (newFit) movement = 'tightened';
  noteKeyword(movement, placeOfKeyword(shapes, 'multipleOf'), { keyword: 'multipleOf', from, to }, scope);
}
