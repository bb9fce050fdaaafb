// Compares the replies of a run with the file. What any iteration of a test shows is not lost.
import { cached } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { LocatedCheck, NewRecord, Outline, Result } from '../../../model/index.js';
import type { Loss, ObservedReview } from '../observed-review.js';
import { type LostField, fieldChecks, newRecordCheck } from './checks.js';
import type { Constancy, ObservedTest, ObservedTests } from './file.js';
import { type OutlinePlace, type PathStep, VALUES, pathOf, placesIn, presenceOf, stepsOf } from './paths.js';
import { hasRun, nameOf, sightingsIn } from './results.js';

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
    if (reply.body) noteLacking(seen, reply.status, reply.body);
    const lost = reply.body ? lostFields(seen, reply.status, reply.body) : [];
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
  for (const place of placesIn(body, (one) => known.has(pathOf(one.steps)) || !contradicts(known, one))) {
    const path = pathOf(place.steps);
    const isSteady = (): boolean => place.came === 'always' && !wasMissed(stored?.fields.get(status), place);
    if (!fields.has(path)) fields.set(path, isSteady() ? 'always' : 'optional');
    if (place.came !== 'never') came.add(fieldId(status, path));
  }
}

/** Whether an object is a map or a record may be a guess. The file's word stands, unless the spec declares the field. */
function contradicts(known: Map<string, Constancy>, { steps, isDeclared }: OutlinePlace): boolean {
  if (steps.at(-1) === VALUES) return knowsParent(known, steps);
  return !isDeclared && known.has(pathOf([...steps.slice(0, -1), VALUES]));
}

/** An earlier update got the object without this field. If the spec had declared it then, the file would have it. */
function wasMissed(known: Map<string, Constancy> | undefined, { steps, isDeclared }: OutlinePlace): boolean {
  return known !== undefined && !isDeclared && (steps.length === 1 || knowsParent(known, steps));
}

function knowsParent(known: Map<string, Constancy>, steps: PathStep[]): boolean {
  const parent = pathOf(steps.slice(0, -1));
  return [...known.keys()].some((path) => path.startsWith(`${parent}.`) || path.startsWith(`${parent}['`));
}

/** Makes each field that the reply lacks optional in the next entry. */
function noteLacking({ next }: Seen, status: string, body: Outline): void {
  const fields = next.fields.get(status) ?? new Map<string, Constancy>();
  for (const path of fields.keys()) {
    const presence = presenceOf(body, stepsOf(path) as PathStep[]);
    if (presence && presence.came !== 'always') fields.set(path, 'optional');
  }
}

function lostFields({ stored, came }: Seen, status: string, body: Outline): LostField[] {
  const former = formerStatus(stored, status);
  const hasCome = (path: string): boolean => came.has(fieldId(status, path)) || came.has(fieldId(former, path));
  return [...(stored?.fields.get(former) ?? [])].flatMap(([path, constancy]) => {
    if (constancy === 'optional' || hasCome(path)) return [];
    const steps = stepsOf(path) as PathStep[];
    const presence = presenceOf(body, steps);
    if (presence?.came !== 'never') return [];
    return { path, steps, pointer: presence.pointer, place: stored?.placeOf?.('fields', former, path) };
  });
}

/** A test that only ever succeeded with one status owes its fields under another, until an update has seen that too. */
function formerStatus(stored: ObservedTest | undefined, status: string): string {
  const isSuccess = (one: string): boolean => Number(one) < 400;
  const [only, ...others] = [...(stored?.fields.keys() ?? [])].filter(isSuccess);
  return only !== undefined && others.length === 0 && isSuccess(status) ? only : status;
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
