// Picks the record that a clean-up deletes next. Some must be found first.
import type { Json } from '../../core/index.js';
import type { TrackedRecord } from '../../model/index.js';
import type { RuntimeHost } from '../host.js';
import type { State } from '../state.js';
import type { PrepareOptions } from '../types.js';
import type { RecordContext } from './context.js';
import { findLost } from './find-lost.js';
import { lookForStray, nextStray } from './strays.js';
import { nextToClean } from './tracking.js';

interface Cleanup extends Pick<RecordContext, 'state' | 'step' | 'resolved'> {
  /** Drafts the clean-up's request, for its credentials. It calls `then` only if that works. */
  withReader(then: (context: RecordContext) => void): void;
}

/** Leaves the record's identity in `resolved`. `done` gets nothing if no record is left. */
export function chooseRecord(cleanup: Cleanup, done: (record?: TrackedRecord) => void): void {
  const { state, step, resolved, withReader } = cleanup;
  const again = (): void => chooseRecord(cleanup, done);
  function use(identity: Record<string, Json>): void {
    for (const [name, value] of Object.entries(identity)) resolved.set(name, value);
  }

  const stray = nextStray(state, step);
  if (stray) {
    use({ [step.soleKey as string]: stray.key });
    return withReader((context) => lookForStray(context, stray, again));
  }
  const record = nextToClean(state, step);
  use(record?.search?.known ?? record?.identity ?? {});
  if (!record?.search) return done(record);
  // The draft is never sent, so any text serves as its keys.
  for (const name of Object.keys(record.search.keys)) resolved.set(name, 'unknown');
  withReader((context) => findLost(context, record, again));
}

/** For a step that a clean-up needs. Leaves the identity of the record that comes next in `resolved`, if it is known. */
export function aimAtNextRecord(
  { item }: RuntimeHost,
  state: State,
  { resource, ...cleanup }: NonNullable<PrepareOptions['serves']>,
  resolved: Map<string, Json>,
): boolean {
  state.folder.cleanupStart ??= item.id;
  const record = nextToClean(state, { ...cleanup, cleans: resource });
  if (!record || record.search) return false;
  for (const [name, value] of Object.entries(record.identity)) resolved.set(name, value);
  return true;
}
