// Compares the types that two schemas allow, null among them.
import { type SchemaType, typeWords, typesOf } from '../../schema/index.js';
import { mapSides, rolesOf, sidesOf } from '../difference.js';
import type { Sides } from '../types.js';
import { itemsOf } from './arrays.js';
import { passesAsText } from './as-text.js';
import type { Scope } from './comparison.js';
import { placeIn } from './places.js';
import { type Value, kindsOf } from './value.js';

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

export function compareNull(values: Sides<Value>, { note }: Scope): void {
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
export function comparesAsItem(values: Sides<Value>, scope: Scope): boolean {
  const { sent, accepted } = rolesOf(values, scope.direction);
  const [list, ...others] = accepted.shapes;
  const isSingle = sent.shapes.every(({ kind }) => kind !== 'array' && kind !== 'object');
  if (!isSingle || list?.kind !== 'array' || others.length > 0 || (list.merged.minItems ?? 0) > 1) return false;
  noteTypes(scope.direction === 'request' ? 'type-widened' : 'type-narrowed', values, scope);
  scope.descend(sidesOf(sent.roots, itemsOf(list), scope.direction));
  return true;
}

export function compareKinds(values: Sides<Value>, scope: Scope): void {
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
  note(rule, subject, `was ${describeTypes(values.before)}, and is now ${describeTypes(values.after)}`, {
    keyword: 'type',
    from,
    to,
  });
}

function typeNames({ shapes }: Value): SchemaType[] {
  return [...new Set(shapes.map(({ kind, isInteger }) => (isInteger ? 'integer' : kind)))].toSorted();
}

function describeTypes(value: Value): string {
  const names = typeNames(value);
  if (names.length === 0) return value.admitsNull ? 'always null' : 'not allowed';
  if (names.length >= 5) return 'anything';
  return typeWords({ type: names });
}
