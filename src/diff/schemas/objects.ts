// Compares the declared fields of two objects. A sender is taken to send no other field, unless it declares a map.
import { type Note, mapSides, notePresence, rolesOf } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { type Field, asMeant, fieldsOf, isInCondition, present, schemasOfField } from './fields.js';
import { compareCounts } from './keywords.js';
import { compareMaps, isFreeForm, isMap } from './maps.js';
import { type Part, fieldStep, openPart, orOpen, subjectOf } from './part.js';
import { twinHolderOf } from './places.js';
import { type Shape, allowsNothing } from './value.js';

/** `sentElsewhere` are the fields of other alternatives that are compared with the same one. They are not gone. */
export function compareObjects(shapes: Sides<Shape>, scope: Scope, sentElsewhere: Set<string>): void {
  const { direction } = scope;
  const fields = mapSides(shapes, fieldsOf);
  for (const name of new Set([...fields.before.keys(), ...fields.after.keys()])) {
    const declared = asMeant(mapSides(fields, (some) => some.get(name)));
    const { sent, accepted } = rolesOf(mapSides(declared, present), direction);
    if (!sent && !accepted) continue;
    if (!sent && !accepted?.required && sentElsewhere.has(name) && !isMap(rolesOf(shapes, direction).sent)) continue;
    compareField(name, declared, shapes, scope);
  }
  const required = mapSides(fields, (some) => [...some.values()].filter((field) => present(field)?.required).length);
  compareCounts(shapes, 'Properties', scope, [Math.min(required.before, required.after), Infinity]);
  compareMaps(shapes, scope);
}

function compareField(name: string, declared: Sides<Field | undefined>, shapes: Sides<Shape>, scope: Scope): void {
  const step = fieldStep(name);
  const fields = mapSides(declared, present);
  const { holder: known } = (declared.before ?? declared.after) as Field;
  const holders = mapSides(declared, (field, side) => field?.holder ?? twinHolderOf(known, shapes[side].parts));
  const parts = mapSides(declared, (field, side) => field?.parts ?? schemasOfField(shapes[side], name));
  const values = mapSides(parts, (some, side) => orOpen(some, holders[side], step));
  if (fields.before && fields.after && fields.before.required === fields.after.required) return scope.descend(values);

  const places = mapSides(declared, (field, side) => field?.parts[0] ?? openPart(holders[side], step));
  const place = subjectOf(fields.before && fields.after ? requirersOf(name, shapes, places) : places);
  const subject = { ...place, field: name };
  const isRefused = mapSides(parts, (some) => some.some(allowsNothing));
  if (fields.before && !fields.after && isRefused.after) {
    const message = scope.direction === 'request' ? 'was removed, and is refused' : 'was removed';
    return scope.note('removed-and-refused', subject, message);
  }
  const isDemanded = fields.after?.required && scope.direction === 'request';
  if (!fields.before && isRefused.before && !isDemanded) {
    return scope.note('added-to-closed', subject, 'was added, where no such field was allowed');
  }
  const isOptionalAndNew = scope.direction === 'request' && !declared.before && !isDemanded;
  const mayBeSent = isOptionalAndNew && (isFreeForm(shapes.before) || isInCondition(shapes.before, name));
  if (mayBeSent) scope.note('added', subject, 'was added, and a client may send it already', { level: 'warning' });
  else notePresence(fields, subject, withReason(declared, scope));
  if (isRefused.before && !fields.before) return;

  // A field that only one side declares may be a value of the other side's map.
  const { sent, accepted } = rolesOf<keyof Sides<Field>>({ before: 'before', after: 'after' }, scope.direction);
  const isSent = declared[sent] ? fields[sent] : parts[sent].length > 0;
  if (isSent && (fields[accepted] ?? parts[accepted].length > 0)) scope.descend(values);
}

/** A schema may require a field that it inherits. It is then that schema which has changed, and not the parent. */
function requirersOf(name: string, shapes: Sides<Shape>, places: Sides<Part>): Sides<Part> {
  const found = mapSides(shapes, ({ parts }) => parts.find(({ schema }) => schema.required?.includes(name)));
  const requirer = (found.before ?? found.after) as Part;
  if ([places.before, places.after].some(({ parent }) => parent === requirer)) return places;
  // Both get the requirer's path, which says in which alternative or under which condition the field is required.
  const holders = mapSides(found, (part, side) => part ?? twinHolderOf(requirer, shapes[side].parts));
  const path = requirer.path + fieldStep(name);
  return mapSides(holders, (holder) => ({
    ...openPart(holder, fieldStep(name)),
    ...(holder.owner === requirer.owner && { path }),
  }));
}

/** A field that changes its direction is still in the spec, so "was removed" would puzzle. */
function withReason({ before, after }: Sides<Field | undefined>, { note, direction }: Scope): Note {
  const flag = direction === 'request' ? 'readOnly' : 'writeOnly';
  if (before && after?.isOfOtherDirection)
    return (rule, subject) => note(rule, subject, `is now ${flag}`, { keyword: flag });
  if (!before?.isOfOtherDirection) return note;
  const message = `is no longer ${flag}${after?.required ? ', and is required' : ''}`;
  return (rule, subject) => note(rule, subject, message, { keyword: flag });
}
