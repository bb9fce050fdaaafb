// How the change of one keyword is noted.
import { type Json, stringifyJson } from '../../core/index.js';
import type { Schema } from '../../schema/index.js';
import { type Details, type Subject, mapSides } from '../difference.js';
import type { Sides } from '../types.js';
import type { Scope } from './comparison.js';
import { placeOf } from './places.js';
import type { Shape } from './value.js';

export type Movement = 'tightened' | 'loosened' | 'changed';

export function placeOfKeyword(shapes: Sides<Shape>, ...keywords: (keyof Schema)[]): Subject {
  const holds = (schema: Schema): boolean => keywords.some((keyword) => schema[keyword] !== undefined);
  return placeOf(
    mapSides(shapes, ({ parts }) => parts),
    holds,
  );
}

/** `from` or `to` is absent on a side that lacks the keyword. */
export function noteKeyword(
  movement: Movement,
  subject: Subject,
  details: Details & { keyword: string; remark?: string },
  { note }: Scope,
): void {
  const { remark, ...rest } = details;
  const words = describe(rest.keyword, rest.from, rest.to);
  note(`keyword-${movement}`, subject, remark ? `${words}: ${remark}` : words, rest);
}

function describe(keyword: string, from?: Json, to?: Json): string {
  const show = (value: Json): string => (typeof value === 'string' ? value : stringifyJson(value));
  if (from === undefined) return `now has ${keyword} ${show(to ?? null)}`;
  if (to === undefined) return `no longer has ${keyword} ${show(from)}`;
  return `had ${keyword} ${show(from)}, and now has ${show(to)}`;
}

/** `minItems` and the like. `implied` is the range that other keywords of both sides allow at most. */
export function compareCounts(
  shapes: Sides<Shape>,
  noun: 'Length' | 'Items' | 'Properties' | 'Contains',
  scope: Scope,
  [least, most]: [number, number] = [0, Infinity],
): void {
  for (const keyword of [`min${noun}`, `max${noun}`] as const) {
    const isLeast = keyword.startsWith('min');
    const written = mapSides(shapes, ({ merged }) => merged[keyword]);
    // Without `minContains`, one item must fit.
    const usual = keyword === 'minContains' ? 1 : 0;
    const { before, after } = mapSides(written, (one) =>
      isLeast ? Math.max(one ?? usual, least) : Math.min(one ?? most, most),
    );
    if (before === after) continue;
    const movement = after > before === isLeast ? 'tightened' : 'loosened';
    noteKeyword(movement, placeOfKeyword(shapes, keyword), { keyword, from: written.before, to: written.after }, scope);
  }
}

/** How a set of rules has moved, given those that only the old side has and those that only the new one has. */
export function movementOf({ before, after }: Sides<unknown[]>): Movement | undefined {
  if (before.length > 0) return after.length > 0 ? 'changed' : 'loosened';
  return after.length > 0 ? 'tightened' : undefined;
}

/** What each side has that the other lacks. */
export function unshared<T>(
  { before, after }: Sides<T[]>,
  isSame: (old: T, now: T) => boolean = Object.is,
): Sides<T[]> {
  return {
    before: before.filter((old) => !after.some((now) => isSame(old, now))),
    after: after.filter((now) => !before.some((old) => isSame(old, now))),
  };
}

/** One keyword of all the parts of a shape. */
export function allOfKeyword<K extends keyof Schema>({ parts }: Shape, keyword: K): NonNullable<Schema[K]>[] {
  return [...new Set(parts.flatMap(({ schema }) => (schema[keyword] ? [schema[keyword]] : [])))];
}
