// Compares the replies of a run with the file. What any iteration of a test shows is not lost.
import { cached } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { LocatedCheck, NewRecord, Outline, Result } from '../../../model/index.js';
import type { Loss, ObservedReview } from '../observed-review.js';
import { type LostField, fieldChecks, newRecordCheck } from './checks.js';
import type { Constancy, ObservedTest, ObservedTests } from './file.js';
import { type PathStep, VALUES, pathOf, placesIn, presenceOf, stepsOf } from './paths.js';
import { type Sighting, hasRun, nameOf, sightingsIn } from './results.js';

export interface Comparison extends Pick<ObservedReview, 'losses' | 'confirmed' | 'added' | 'unread'> {
  /** The entry of each test that ran, as an update would write it. */
  entries: ObservedTests;
  /** The checks that fail, by the id of their result. */
  checks: Map<string, LocatedCheck[]>;
}

/** A test that ran. */
interface Seen {
  stored?: ObservedTest;
  next: ObservedTest;
  /** The fields that came, by `fieldId`. */
  came: Set<string>;
  hasShownRecord?: boolean;
}

const fieldId = (status: string, path: string): string => `${status} ${path}`;

export function compare(journal: Journal, stored: ObservedTests): Comparison {
  // The first pass finds what came, and the second what any reply lacked of that. So no reply is kept in memory.
  const tests = new Map<string, Seen>();
  let unread = 0;
  for (const { id, result, reply } of sightingsIn(journal)) {
    if (!hasRun(result)) continue;
    const seen = cached(tests, id, () => begin(result, stored.get(id)));
    if (reply?.body) noteFields(seen, reply.status, reply.body);
    else if (reply) unread += 1;
    if (reply?.newRecord?.list === 'shows') seen.hasShownRecord = true;
  }

  const losses = new Map<string, Loss>();
  const checks = new Map<string, LocatedCheck[]>();
  for (const { id, result, reply } of sightingsIn(journal)) {
    const seen = tests.get(id);
    if (!seen || !reply) continue;
    const { suite, key: test } = seen.next;
    const lost = lostFields(seen, reply);
    for (const { path: field, place } of lost) {
      losses.set(`${id} ${field}`, { suite, test, kind: 'field', field, place });
    }
    const failed = fieldChecks(result, lost);
    if (reply.newRecord && lacksNewRecord(seen, reply.newRecord)) {
      const place = seen.stored?.placeOf?.('newRecord');
      losses.set(id, { suite, test, kind: 'record', place });
      failed.push(newRecordCheck(reply.newRecord, place));
    }
    if (failed.length > 0) checks.set(result.id, failed);
  }

  const entries = new Map([...tests].map(([id, { next }]) => [id, next]));
  return { entries, checks, losses: [...losses.values()], unread, ...countsOf([...tests.values()]) };
}

function begin(result: Result, stored?: ObservedTest): Seen {
  const fields = structuredClone(stored?.fields ?? new Map());
  return { stored, next: { ...nameOf(result), newRecord: stored?.newRecord, fields }, came: new Set() };
}

function noteFields({ stored, next, came }: Seen, status: string, body: Outline): void {
  const known = stored?.fields.get(status) ?? new Map<string, Constancy>();
  const fields = cached(next.fields, status, () => new Map<string, Constancy>());
  for (const place of placesIn(body, (steps) => known.has(pathOf(steps)) || !contradicts(known, steps))) {
    const path = pathOf(place.steps);
    if (!fields.has(path)) fields.set(path, place.came === 'always' ? 'always' : 'optional');
    if (place.came === 'always' || place.came === 'sometimes') came.add(fieldId(status, path));
  }
}

/** Whether an object is a map or a record may be a guess. The file's word stands, so a map's keys never get into it. */
function contradicts(known: Map<string, Constancy>, steps: PathStep[]): boolean {
  const parent = pathOf(steps.slice(0, -1));
  if (steps.at(-1) !== VALUES) return known.has(parent + VALUES);
  return [...known.keys()].some((path) => path.startsWith(`${parent}.`) || path.startsWith(`${parent}['`));
}

/** Also makes each field that the reply lacks optional in the next entry. */
function lostFields({ stored, next, came }: Seen, { status, body }: NonNullable<Sighting['reply']>): LostField[] {
  const fields = next.fields.get(status);
  if (!body || !fields) return [];
  const lost: LostField[] = [];
  for (const path of fields.keys()) {
    const steps = stepsOf(path) as PathStep[];
    const presence = presenceOf(body, steps);
    if (presence === undefined || presence.came === 'always') continue;
    fields.set(path, 'optional');
    const isLost = stored?.fields.get(status)?.get(path) === 'always' && !came.has(fieldId(status, path));
    if (isLost) lost.push({ path, steps, pointer: presence.pointer, place: stored?.placeOf?.('fields', status, path) });
  }
  return lost;
}

/** Also notes in the next entry whether the list showed it. */
function lacksNewRecord({ stored, next, hasShownRecord }: Seen, { list }: NewRecord): boolean {
  next.newRecord = list === 'shows' ? (next.newRecord ?? 'always') : 'optional';
  if (hasShownRecord || stored?.newRecord === 'optional') return false;
  // A filter may empty a list, unless earlier runs show that it lets the record through.
  return list === 'lacks' || stored?.newRecord === 'always';
}

function countsOf(tests: Seen[]): Pick<Comparison, 'confirmed' | 'added'> {
  const confirmed = { tests: 0, fields: 0 };
  const added = { tests: 0, fields: 0 };
  for (const { stored, next, came } of tests) {
    (stored ? confirmed : added).tests += 1;
    for (const [status, fields] of next.fields) {
      for (const [path, constancy] of fields) {
        const before = stored?.fields.get(status)?.get(path);
        if (before === 'always' && came.has(fieldId(status, path))) confirmed.fields += 1;
        if (before === undefined && constancy === 'always') added.fields += 1;
      }
    }
  }
  return { confirmed, added };
}
