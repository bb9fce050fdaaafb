// Compares what two schemas allow for one value: its types, null and listed values, and then each alternative.
import { type Subject, mapSides, rolesOf } from '../difference.js';
import type { Sides } from '../types.js';
import { MAX_ALTERNATIVES } from './alternatives.js';
import { compareAnnotations } from './annotations.js';
import { compareAlternatives } from './choices.js';
import type { Scope } from './comparison.js';
import { compareKinds, compareNull, comparesAsItem } from './kinds.js';
import { compareLimits, compareListed } from './listed.js';
import type { Parts } from './part.js';
import { placeIn } from './places.js';
import { type Value, kindsOf, readValue } from './value.js';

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
