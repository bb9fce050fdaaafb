// Finds a record whose create gave no id, or no reply at all, by the values that were made for it.
import type { TrackedRecord } from '../../model/index.js';
import type { RecordContext } from './context.js';
import { noteRefusal } from './creators.js';
import { findInList } from './marks.js';
import { isOutage, waitForLag, waitForServer } from './patience.js';
import { giveUp } from './settle-delete.js';
import { track } from './tracking.js';

/** Afterwards the record has its identity, or is no longer one for this clean-up. */
export function findLost(context: RecordContext, record: TrackedRecord, done: () => void, waits = 0): void {
  const { reader, state, step } = context;
  const search = record.search as NonNullable<TrackedRecord['search']>;
  reader.get(search.url, (reply) => {
    if (!isOutage(reply)) delete state.outageEndsAt;
    const identity = findInList(reply?.json, search);
    if (identity) {
      const settled = {
        search: undefined,
        marks: undefined,
        outcome: undefined,
        uncertain: undefined,
        reason: undefined,
        address: undefined,
      };
      track(context, { ...record, ...settled, identity, seen: true });
      return done();
    }
    const isBusy = isOutage(reply) || reply?.status === 429;
    const wait = isBusy ? waitForServer(context, waits, reply) : waitForLag(context, record, waits);
    if (wait !== undefined) return reader.after(wait, () => findLost(context, record, done, waits + 1));
    // An actor may be allowed to create what it may not list.
    if (step.actor === undefined) giveUp(context, record, search.isComplete === true && reply?.status === 200);
    else noteRefusal(state, record, step.actor);
    done();
  });
}
