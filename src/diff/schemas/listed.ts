// Compares the values that `enum` and `const` list.
import { type Json, stringifyJson } from '../../core/index.js';
import { fingerprint, listedValues, oneOfWords, typeOf } from '../../schema/index.js';
import { mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import { fitsAsWritten } from './as-text.js';
import type { Scope } from './comparison.js';
import { placeIn } from './places.js';
import { type Kind, type Shape, type Value, kindOf } from './value.js';

/** The values that a schema names, also to rule them out. */
function namedValues({ shapes }: Value): Json[] {
  const excluded = ({ parts }: Shape): Json[] => parts.flatMap(({ schema }) => listedValues(schema.not ?? {}) ?? []);
  return shapes.flatMap((shape) => [...(shape.listed ?? []), ...excluded(shape)]);
}

/** Each value that either side names is judged by both, which is exact whatever other keywords there are. */
export function compareListed(values: Sides<Value>, kinds: Kind[], scope: Scope): void {
  const named = [...namedValues(values.before), ...namedValues(values.after)];
  const distinct = [...new Map(named.map((one) => [fingerprint(one), one])).values()];
  const shared = distinct.filter((one) => kinds.some((kind) => kind === kindOf(typeOf(one))));
  const onlyIn = (one: Value, other: Value): Json[] =>
    shared.filter((candidate) => one.fits(candidate) && !fitsAsWritten(candidate, other, scope));
  const subject = placeIn(values, (schema) => listedValues(schema) ?? schema.not);
  const from = onlyIn(values.before, values.after);
  const to = onlyIn(values.after, values.before);
  const keyword = 'enum';
  if (from.length > 0) scope.note('values-removed', subject, `may no longer be ${anyOf(from)}`, { keyword, from });
  if (to.length > 0) scope.note('values-added', subject, `may now be ${anyOf(to)}`, { keyword, to });
}

function anyOf(values: Json[]): string {
  return values.length === 2 ? values.map((one) => stringifyJson(one)).join(' or ') : oneOfWords(values);
}

/** Notes that one side lists its values, where the other allows all of a kind. */
export function compareLimits(shapes: Sides<Shape[]>, open: Sides<Shape[]>, { note }: Scope): void {
  if (open.before.length === open.after.length) return;
  const isNew = open.after.length === 0;
  const [limited, free] = isNew ? [shapes.after, open.before] : [shapes.before, open.after];
  const listed = limited.flatMap((shape) => shape.listed ?? []);
  const { value } = limited[0] as Shape;
  if (free.every((shape) => integersOf(shape, listed.length)?.every(value.fits))) return;
  const subject = placeIn(
    mapSides(shapes, ([first]) => (first as Shape).value),
    listedValues,
  );
  const keyword = 'enum';
  if (isNew) note('keyword-tightened', subject, `must now be ${anyOf(listed)}`, { keyword, to: listed });
  else note('keyword-loosened', subject, `need no longer be ${anyOf(listed)}`, { keyword, from: listed });
}

/** All the integers between a shape's bounds, if they are no more than `most`. */
function integersOf({ isInteger, merged }: Shape, most: number): number[] | undefined {
  const first = Math.ceil(Number(merged.minimum));
  const length = Math.floor(Number(merged.maximum)) - first + 1;
  return isInteger && length <= most ? Array.from({ length }, (_, index) => first + index) : undefined;
}
