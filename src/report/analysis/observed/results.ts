// Which results the file is about, and what their replies show.
import { cached } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { Observation, Result } from '../../../model/index.js';
import { type Observe, createObserver } from '../../../observe/index.js';
import { SETUP_FOLDER } from '../../../runtime/index.js';
import { statusFindingOf } from '../wording.js';
import { entryKey } from '../gate-file.js';
import { type TestName } from './file.js';

export interface Sighting {
  /** Of its test. */
  id: string;
  result: Result;
  /** Absent without a reply, and if its status is wrong: that is the business of the status check. */
  reply?: Observation & { status: string };
}

export function* sightingsIn(journal: Journal): Iterable<Sighting> {
  const observers = new Map<string, Observe>();
  for (const result of journal.results()) {
    const { suite, reply } = result;
    // A run without --observed has left only what the journal keeps of each body.
    const observation = result.observation ?? cached(observers, suite, createObserver)(result);
    if (!isKept(result)) continue;
    const isUsual = reply && reply.status < 500 && reply.status !== 429 && !statusFindingOf(result);
    const id = entryKey(suite, nameOf(result).key);
    yield { id, result, reply: isUsual ? { ...observation, status: String(reply.status) } : undefined };
  }
}

/** The tests, and the operations that are sent in Setup, where they may have their only test. */
export function isKept({ role, folders, operation, actor }: Result): boolean {
  // An actor logs in only if a selected test needs it.
  return role === 'test' || (role === 'setup' && folders[0] === SETUP_FOLDER && operation !== undefined && !actor);
}

export function nameOf({ suite, operation, probe, role, ...result }: Result): TestName {
  // A shard's copy of a step in Setup is the same test.
  const { key } = result.original ?? result;
  const other = operation?.key === key ? undefined : operation?.key;
  return { suite, key, operation: other, probe, role: role === 'setup' ? role : undefined };
}

/** A test that was sent may be skipped all the same, because nothing checked its reply. */
export function hasRun({ verdict, reply }: Result): boolean {
  return verdict === 'passed' || verdict === 'failed' || reply !== undefined;
}
