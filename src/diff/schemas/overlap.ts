// Whether a value that is sent as one shape could also fit another.
import { type Json, cached } from '../../core/index.js';
import { isAmong } from '../../schema/index.js';
import { type Field, fieldsOf, present } from './fields.js';
import { isClosed, isFreeForm, isMap } from './maps.js';
import { rangeOf } from './numbers.js';
import type { Parts } from './part.js';
import { type Kind, type Shape, type Value, readValue } from './value.js';

const values = new WeakMap<Field, Value>();

function valueOf(shape: Shape, name: string): Value | undefined {
  const field = present(fieldsOf(shape).get(name));
  if (!field || field.parts.length === 0) return undefined;
  return cached(values, field, () => readValue(field.parts as Parts, shape.value.side));
}

/** The values of a field, if it lists them all. */
export function listedIn(shape: Shape, name: string): Json[] | undefined {
  const value = valueOf(shape, name);
  if (!value || value.admitsNull || value.isTooWide || value.shapes.some(({ listed }) => !listed)) return undefined;
  return value.shapes.flatMap(({ listed = [] }) => listed);
}

function meet(one: Shape, other: Shape): boolean {
  const [ours, theirs] = [one.listed, other.listed];
  return one.kind === other.kind && (!ours || !theirs || ours.some((value) => isAmong(value, theirs)));
}

/** The fields that both objects declare, with values that have nothing in common. */
function clashes(sent: Shape, accepted: Shape): { name: string; isTag: boolean }[] {
  return [...fieldsOf(sent).keys()].flatMap((name) => {
    if (!fieldsOf(accepted).has(name)) return [];
    const [one, other] = [valueOf(sent, name), valueOf(accepted, name)];
    if (!one || !other || one.isTooWide || other.isTooWide || (one.admitsNull && other.admitsNull)) return [];
    if (one.shapes.some((ours) => other.shapes.some((theirs) => meet(ours, theirs)))) return [];
    const all = [...one.shapes, ...other.shapes];
    return { name, isTag: one.shapes.length > 0 && other.shapes.length > 0 && all.every(({ listed }) => listed) };
  });
}

/** Whether a field with fixed values, such as `kind: cat`, tells the two apart. */
export function hasOtherTag(sent: Shape, accepted: Shape): boolean {
  return sent.kind === 'object' && clashes(sent, accepted).some(({ isTag }) => isTag);
}

const takesAnyField = (shape: Shape): boolean => isMap(shape) || isFreeForm(shape);

function areApart(sent: Shape, accepted: Shape): boolean {
  if (sent.kind !== 'object') {
    const [[low, high], [otherLow, otherHigh]] = [extentOf(sent), extentOf(accepted)];
    return high < otherLow || otherHigh < low;
  }
  const requires = (shape: Shape, name: string): boolean => present(fieldsOf(shape).get(name))?.required ?? false;
  const requiresUnknown = (one: Shape, other: Shape): boolean =>
    !takesAnyField(other) &&
    [...fieldsOf(one).keys()].some((name) => requires(one, name) && !fieldsOf(other).has(name));
  if (requiresUnknown(accepted, sent) || (isClosed(accepted) && requiresUnknown(sent, accepted))) return true;
  return clashes(sent, accepted).some(({ name }) => requires(sent, name) || requires(accepted, name));
}

function extentOf(shape: Shape): [number, number] {
  const { minLength = 0, maxLength = Infinity, minItems = 0, maxItems = Infinity } = shape.merged;
  if (shape.kind === 'number') return rangeOf(shape);
  return shape.kind === 'string' ? [minLength, maxLength] : [minItems, maxItems];
}

function exclusiveChoicesOf({ branches }: Shape): number {
  return branches.filter(({ choice }) => choice.isExclusive).length;
}

/** Whether two shapes of one value are in different branches of a `oneOf`. */
function areExclusive(one: Shape, other: Shape): boolean {
  return one.branches.some(
    (ours) =>
      ours.choice.isExclusive && other.branches.some((theirs) => theirs.choice === ours.choice && theirs !== ours),
  );
}

/** A branch with `properties` and no `type` is meant for objects, but a value of any other kind fits it too. */
function hasUntypedRival(shape: Shape): boolean {
  const isUntyped = ({ parts, listed }: Shape): boolean => !listed && parts.every(({ schema }) => !schema.type);
  const kinds = (other: Shape): Kind[] =>
    shape.value.shapes.flatMap((one) => (one.parts === other.parts ? one.kind : []));
  return shape.value.shapes.some(
    (other) => isUntyped(other) && areExclusive(shape, other) && !kinds(other).includes(shape.kind),
  );
}

/**
 * A value that fits two branches of a `oneOf` is invalid. That is nothing new if the sender's branches overlapped in the
 * same way. Gives those branches, or nothing if there is a new overlap. Both maps lead from a sent shape to an accepted
 * one: `matches` to what it became, and `targets` to what is to take its values.
 */
export function earlierOverlaps(
  matches: Map<Shape, Shape>,
  targets: Map<Shape, Shape>,
  accepted: Shape[],
): Set<Shape> | undefined {
  const origins = new Map([...matches].map(([one, other]) => [other, one]));
  const overlapping = new Set<Shape>();
  for (const [one, target] of targets) {
    if (exclusiveChoicesOf(target) === 0) continue;
    if (hasUntypedRival(target) && !hasUntypedRival(one)) return undefined;
    for (const rival of accepted.filter((other) => areExclusive(target, other) && !areApart(one, other))) {
      const origin = origins.get(rival);
      if (!origin || !areExclusive(one, origin)) return undefined;
      // An inner `oneOf` keeps out the values that fit it twice, so the overlap is the same only at the same depth.
      if (exclusiveChoicesOf(origin) > exclusiveChoicesOf(rival)) return undefined;
      if (exclusiveChoicesOf(one) < exclusiveChoicesOf(target)) return undefined;
      overlapping.add(origin);
    }
  }
  return overlapping;
}
