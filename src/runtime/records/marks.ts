// A mark is a value that was made for one record alone. A reply that shows it shows that record.
import { type Json, queryPath, toText, valueAt } from '../../core/index.js';
import { type CreatedRecord, type TrackedRecord, isMark } from '../../model/index.js';
import { membersOf } from '../../schema/index.js';
import type { RecordContext } from './context.js';

/** A record may keep its fields in an object of their own, such as `attributes`. */
const RECORD_DEPTH = 2;
/** A whole reply may wrap the record too. */
const REPLY_DEPTH = 3;

/** In lower case, since servers fold the case of names. */
export function marksOf({ step, resolved }: Pick<RecordContext, 'step' | 'resolved'>): string[] {
  const names = Object.entries(step.fresh ?? {}).flatMap(([name, recipe]) => (isMark(recipe) ? [name] : []));
  return names.map((name) => toText(resolved.get(name) ?? '').toLowerCase());
}

export function showsMark(value: Json | undefined, marks: string[], depth = REPLY_DEPTH): boolean {
  if (value === undefined || value === null) return false;
  if (typeof value !== 'object') return marks.includes(toText(value).toLowerCase());
  return depth > 0 && membersOf(value).some(([, member]) => showsMark(member, marks, depth - 1));
}

/** The values at the first of these JSONPaths that has any, and the one of them that lies in the marked record. */
export function findKeys(body: Json | undefined, paths: string[], marks: string[]): { all: Json[]; marked?: Json } {
  const root = body ?? null;
  const matches = paths.map((path) => queryPath(root, path)).find((found) => found.length > 0) ?? [];
  const marked = matches.find(({ keys }) => {
    const inList = keys.findLastIndex((key) => typeof key === 'number');
    const record = valueAt(root, keys.slice(0, inList < 0 ? -1 : inList + 1));
    return showsMark(record, marks, RECORD_DEPTH);
  });
  return { all: matches.map(({ value }) => value), marked: marked?.value ?? undefined };
}

/** The identity of the marked record, if this body of its list shows it. */
export function findInList(
  body: Json | undefined,
  { keys, marks, known }: NonNullable<TrackedRecord['search']>,
): CreatedRecord['identity'] | undefined {
  const found = Object.entries(keys).map(([name, paths]) => [name, findKeys(body, paths, marks).marked] as const);
  const isWhole = found.every(([, value]) => value !== undefined && value !== '' && typeof value !== 'object');
  return isWhole ? { ...known, ...(Object.fromEntries(found) as CreatedRecord['identity']) } : undefined;
}
