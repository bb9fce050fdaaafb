// Compares what two schemas allow for one value: its types, null and listed values, and then each alternative.
import { type Json, stringifyJson, toText } from '../../core/index.js';
import { type Schema, fingerprint, listedValues, oneOfWords, typeOf, typesOf } from '../../schema/index.js';
import { type Subject, mapSides, rolesOf, sidesOf } from '../difference.js';
import type { Sides } from '../types.js';
import { MAX_ALTERNATIVES } from './alternatives.js';
import { compareAnnotations } from './annotations.js';
import { itemsOf } from './arrays.js';
import { compareAlternatives } from './choices.js';
import type { Scope } from './comparison.js';
import type { Parts } from './part.js';
import { placeOf } from './places.js';
import { type Kind, type Shape, type Value, kindOf, readValue } from './value.js';

/** A number or a boolean is no longer than this as text. */
const LONGEST_NUMBER = 25;

export function compareValues(parts: Sides<Parts>, scope: Scope): void {
  const values = mapSides(parts, (roots, side) => readValue(roots, scope.sides[side]));
  const { sent, accepted } = rolesOf(values, scope.direction);
  const whole = placeIn(values, () => true);
  if (sent.isTooWide || accepted.isTooWide) {
    return scope.note('not-compared', whole, `has changed, and has more than ${MAX_ALTERNATIVES} alternatives`);
  }
  if (sent.isContradictory !== accepted.isContradictory) return noteContradiction(values.after, whole, scope);
  compareAnnotations(values, scope);
  // A parameter is there or not, and has no way to be null.
  const isText = scope.notation !== 'json' && scope.notation !== 'xml';
  if (!isText) compareNull(values, scope);
  if (isText && comparesAsItem(values, scope)) return;
  compareKinds(values, scope);
  const kinds = [...kindsOf(sent)].filter((kind) => kindsOf(accepted).has(kind));
  compareListed(values, kinds, scope);
  for (const kind of kinds) {
    const shapes = mapSides(values, (value) => value.shapes.filter((shape) => shape.kind === kind));
    const open = mapSides(shapes, (some) => some.filter(({ listed }) => !listed));
    if (open.before.length > 0 && open.after.length > 0) compareAlternatives(open, scope);
    else compareLimits(shapes, open, scope);
  }
}

function noteContradiction({ isContradictory: isNew, roots }: Value, subject: Subject, { note }: Scope): void {
  const words = 'an allOf with types that exclude each other';
  // Generators give a parent's `additionalProperties` a type that they do not mean for the fields of its children.
  const isUnsure = roots.some(({ keys }) => keys?.[0] === 'additionalProperties');
  if (isNew) note('type-changed', subject, `now has ${words}`, { keyword: 'allOf', isUnsure });
  else note('not-compared', subject, `had ${words}`);
}

const kindsOf = ({ shapes }: Value): Set<Kind> => new Set(shapes.map(({ kind }) => kind));

function placeIn(values: Sides<Value>, holds: (schema: Schema) => unknown): Subject {
  return placeOf(
    mapSides(values, ({ common }) => common),
    holds,
  );
}

/**
 * Tools disagree on whether `nullable` admits a null that the `enum` lacks. Most rewrite it for 3.1 as a `type` with
 * null, and leave the `enum` as it is.
 */
function onlyRespellsNull({ before, after }: Sides<Value>): boolean {
  const lacksNull = ({ shapes }: Value): boolean =>
    shapes.length > 0 && shapes.every(({ merged }) => merged.enum?.includes(null) === false);
  const hasNullType = ({ common }: Value): boolean => common.some(({ schema }) => typesOf(schema).includes('null'));
  return lacksNull(before) && lacksNull(after) && before.admitsNull && !hasNullType(before) && hasNullType(after);
}

function compareNull(values: Sides<Value>, { note }: Scope): void {
  const { before, after } = values;
  if (before.admitsNull === after.admitsNull || onlyRespellsNull(values)) return;
  // To give a type to what could be anything, or to take it away, is one change and not two.
  const [wider, narrower] = before.admitsNull ? [before, after] : [after, before];
  const isUntyped = wider.shapes.some(({ merged }) => !merged.type && !merged.nullable);
  if (isUntyped && kindsOf(wider).size > kindsOf(narrower).size) return;
  const subject = placeIn(values, (schema) => schema.nullable ?? typesOf(schema).includes('null'));
  if (after.admitsNull) note('null-added', subject, 'may now be null');
  else note('null-removed', subject, 'may no longer be null');
}

/** `?tag=a` is also a list of one. Gives whether a single value is sent where a list is accepted. */
function comparesAsItem(values: Sides<Value>, scope: Scope): boolean {
  const { sent, accepted } = rolesOf(values, scope.direction);
  const [list, ...others] = accepted.shapes;
  const isSingle = sent.shapes.every(({ kind }) => kind !== 'array' && kind !== 'object');
  if (!isSingle || list?.kind !== 'array' || others.length > 0 || (list.merged.minItems ?? 0) > 1) return false;
  noteTypes(scope.direction === 'request' ? 'type-widened' : 'type-narrowed', values, scope);
  scope.descend(sidesOf(sent.roots, itemsOf(list), scope.direction));
  return true;
}

function compareKinds(values: Sides<Value>, scope: Scope): void {
  const exceeds = (one: Value, other: Value): boolean =>
    one.shapes.some((shape) => !kindsOf(other).has(shape.kind) && !passesAsText(shape, other, scope));
  const isLost = exceeds(values.before, values.after);
  const isGained = exceeds(values.after, values.before);
  if (isLost && isGained) noteTypes('type-changed', values, scope);
  else if (isLost) noteTypes('type-narrowed', values, scope);
  else if (isGained) noteTypes('type-widened', values, scope);
}

function noteTypes(rule: `type-${'changed' | 'narrowed' | 'widened'}`, values: Sides<Value>, { note }: Scope): void {
  const { before: from, after: to } = mapSides(values, typeNames);
  const subject = placeIn(values, ({ type }) => type);
  note(rule, subject, `was ${typeWords(values.before)}, and is now ${typeWords(values.after)}`, {
    keyword: 'type',
    from,
    to,
  });
}

function typeNames({ shapes }: Value): string[] {
  return [...new Set(shapes.map(({ kind, isInteger }) => (isInteger ? 'integer' : kind)))].toSorted();
}

function typeWords(value: Value): string {
  const names = typeNames(value);
  if (names.length === 0) return value.admitsNull ? 'always null' : 'not allowed';
  if (names.length >= 5) return 'anything';
  return names.map((name) => `${/^[aio]/.test(name) ? 'an' : 'a'} ${name}`).join(' or ');
}

/** Whether `other` takes all the values of a shape, where every value is written as text. */
function passesAsText({ kind, listed }: Shape, other: Value, scope: Scope): boolean {
  if (scope.notation === 'json' || kind === 'array' || kind === 'object') return false;
  if (listed) return listed.every((one) => fitsAsWritten(one, other, scope));
  return other.shapes.some(({ kind: theirs, listed: only, merged }) => {
    const { minLength = 0, maxLength = Infinity, pattern, format, not } = merged;
    return theirs === 'string' && !(only ?? pattern ?? format ?? not) && minLength <= 1 && maxLength >= LONGEST_NUMBER;
  });
}

function fitsAsWritten(one: Json, value: Value, { notation }: Scope): boolean {
  if (value.fits(one)) return true;
  if (notation === 'json' || typeof one === 'object') return false;
  if (typeof one !== 'string') return value.fits(toText(one));
  return /^(true|false|-?\d+(\.\d+)?)$/.test(one) && value.fits(JSON.parse(one.replace(/(?<=^-?)0+(?=\d)/, '')));
}

/** The values that a schema names, also to rule them out. */
function namedValues({ shapes }: Value): Json[] {
  const excluded = ({ parts }: Shape): Json[] => parts.flatMap(({ schema }) => listedValues(schema.not ?? {}) ?? []);
  return shapes.flatMap((shape) => [...(shape.listed ?? []), ...excluded(shape)]);
}

/** Each value that either side names is judged by both, which is exact whatever other keywords there are. */
function compareListed(values: Sides<Value>, kinds: Kind[], scope: Scope): void {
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
function compareLimits(shapes: Sides<Shape[]>, open: Sides<Shape[]>, { note }: Scope): void {
  if (open.before.length === open.after.length) return;
  const isNew = open.after.length === 0;
  const [limited, free] = isNew ? [shapes.after, open.before] : [shapes.before, open.after];
  const listed = limited.flatMap((shape) => shape.listed ?? []);
  const { value } = limited[0] as Shape;
  if (free.every((shape) => integersOf(shape, listed.length)?.every(value.fits))) return;
  const parts = mapSides(shapes, ([first]) => (first as Shape).value.common);
  const [subject, keyword] = [placeOf(parts, listedValues), 'enum'];
  if (isNew) note('keyword-tightened', subject, `must now be ${anyOf(listed)}`, { keyword, to: listed });
  else note('keyword-loosened', subject, `need no longer be ${anyOf(listed)}`, { keyword, from: listed });
}

/** All the integers between a shape's bounds, if they are no more than `most`. */
function integersOf({ isInteger, merged }: Shape, most: number): number[] | undefined {
  const first = Math.ceil(Number(merged.minimum));
  const length = Math.floor(Number(merged.maximum)) - first + 1;
  return isInteger && length <= most ? Array.from({ length }, (_, index) => first + index) : undefined;
}
