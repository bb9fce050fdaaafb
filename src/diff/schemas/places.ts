// Which of the schemas of a value a change is reported at.
import { type Schema, pointerOf } from '../../schema/index.js';
import { type Subject, mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import { type Part, nameOfPart, subjectOf } from './part.js';
import type { Value } from './value.js';

/**
 * The place of a keyword. It is in the schema that holds it, which other values may share. But if the two specs have
 * it in different schemas, it is this value that has changed, and not one of those.
 */
export function placeOf(parts: Sides<Part[]>, holds: (schema: Schema) => unknown): Subject {
  const holders = mapSides(parts, (some) => some.find(({ schema }) => holds(schema)));
  const firsts = mapSides(parts, ([first]) => first as Part);
  const found = {
    before: holders.before ?? twinOf(holders.after, parts.before) ?? firsts.before,
    after: holders.after ?? twinOf(holders.before, parts.after) ?? firsts.after,
  };
  const subject = subjectOf(found);
  if (nameOfPart(found.before) === nameOfPart(found.after)) return subject;
  return { ...subjectOf(firsts), pointers: subject.pointers };
}

/** The place of a keyword that holds whichever alternative a value takes. */
export function placeIn(values: Sides<Value>, holds: (schema: Schema) => unknown): Subject {
  return placeOf(
    mapSides(values, ({ common }) => common),
    holds,
  );
}

/** The part in the other spec that has the same place, or else the same name. */
function twinOf(part: Part | undefined, others: Part[]): Part | undefined {
  if (!part) return undefined;
  const samePlace = others.find((other) => pointerOf(other) === pointerOf(part));
  return samePlace ?? others.findLast((other) => nameOfPart(other) === nameOfPart(part));
}

/** The part in the other spec that stands for the holder of some fields, also if it was renamed. */
export function twinHolderOf(holder: Part, others: Part[]): Part {
  const names = Object.keys(holder.schema.properties ?? {});
  const likeness = (other: Part): number => {
    const { properties } = other.schema;
    const shared = names.filter((name) => properties && Object.hasOwn(properties, name)).length;
    const isNamesake = nameOfPart(other) === nameOfPart(holder);
    return (isNamesake ? names.length + 1 : 0) + shared + (properties ? 0.5 : 0);
  };
  return others.reduce((best, other) => (likeness(other) > likeness(best) ? other : best));
}
