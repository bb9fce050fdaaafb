// Compares what two objects say of the fields that they do not declare.
import { type Schema, below, own } from '../../schema/index.js';
import { mapSides, rolesOf } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { placeOfKeyword, unshared } from './keywords.js';
import { holderOf, schemasOfMember } from './members.js';
import { type Parts, memberPart, orOpen } from './part.js';
import { allowsAll } from './same.js';
import { type Shape, allowsNothing } from './value.js';

const ANY_NAME: Schema = { type: 'string' };
const NAME_STEP = ' (field names)';

/** The schemas of a field whose name matches the pattern, or no pattern at all. */
function schemasOfOthers(shape: Shape, pattern?: string): Parts {
  const step = pattern === undefined ? '.*' : `[/${pattern}/]`;
  const found = schemasOfMember(shape, step, (part) => {
    const { patternProperties, additionalProperties } = part.schema;
    const matched = pattern === undefined ? undefined : own(patternProperties, pattern);
    if (matched) return [below(part, matched, 'patternProperties', pattern as string)];
    return additionalProperties === undefined ? [] : [below(part, additionalProperties, 'additionalProperties')];
  });
  const limiting = found.filter(({ schema }) => !allowsAll(schema));
  return orOpen(limiting, holderOf(shape), step);
}

export const isClosed = (shape: Shape): boolean => schemasOfOthers(shape).some(allowsNothing);

/** Whether a shape gives a schema to fields that it does not name. */
export function isMap(shape: Shape): boolean {
  const hasValues = !isClosed(shape) && !allowsAll(schemasOfOthers(shape)[0].schema);
  return hasValues || shape.merged.patternProperties !== undefined;
}

/** It declares no field, so a sender chooses them. */
export function isFreeForm(shape: Shape): boolean {
  return Object.keys(shape.merged.properties ?? {}).length === 0 && !isClosed(shape) && !isMap(shape);
}

export function compareMaps(shapes: Sides<Shape>, scope: Scope): void {
  const patterns = mapSides(shapes, ({ merged }) => Object.keys(merged.patternProperties ?? {}));
  const differing = rolesOf(unshared(patterns), scope.direction);
  // The names that two patterns share cannot be told.
  if (differing.accepted.length > 0 && rolesOf(patterns, scope.direction).sent.length > 0) {
    const details = { keyword: 'patternProperties', from: patterns.before, to: patterns.after };
    scope.note('not-compared', placeOfKeyword(shapes, 'patternProperties'), 'has other patternProperties', details);
  } else {
    for (const pattern of new Set([...patterns.before, ...patterns.after])) compareOthers(shapes, scope, pattern);
  }
  compareOthers(shapes, scope);
  if (shapes.before.merged.propertyNames ?? shapes.after.merged.propertyNames) scope.descend(mapSides(shapes, namesOf));
}

function compareOthers(shapes: Sides<Shape>, scope: Scope, pattern?: string): void {
  const others = mapSides(shapes, (shape) => schemasOfOthers(shape, pattern));
  const closed = mapSides(others, (parts) => parts.some(allowsNothing));
  if (!closed.before && !closed.after) return scope.descend(others);
  if (closed.before === closed.after) return;

  const keyword = pattern === undefined ? 'additionalProperties' : 'patternProperties';
  const subject = placeOfKeyword(shapes, keyword, 'unevaluatedProperties');
  const fields = pattern === undefined ? 'other fields' : `fields that match ${pattern}`;
  if (closed.before) {
    // It is as with one field that is added to a closed reply.
    return scope.note('keyword-loosened', subject, `now allows ${fields}`, { keyword, to: pattern, isUnsure: true });
  }
  const wasMap = !allowsAll(others.before[0].schema);
  const level = wasMap ? 'breaking' : undefined;
  scope.note('keyword-tightened', subject, `no longer allows ${fields}`, { keyword, from: pattern, level });
}

function namesOf(shape: Shape): Parts {
  const holder = holderOf(shape);
  const rules = shape.parts.flatMap((part) => {
    const { propertyNames } = part.schema;
    return propertyNames ? [memberPart(part, below(part, propertyNames, 'propertyNames'), NAME_STEP)] : [];
  });
  const text = memberPart(holder, below(holder, ANY_NAME), NAME_STEP);
  return orOpen([...rules, text], holder, NAME_STEP);
}
