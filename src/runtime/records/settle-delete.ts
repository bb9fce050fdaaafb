// Decides whether a delete has removed its record, and whether a clean-up tries again.
import type { TrackedRecord } from '../../model/index.js';
import { type Received, isSuccess } from '../reply/index.js';
import type { RecordContext } from './context.js';
import { isOutage, poll, waitForConflict, waitForLag, waitForServer } from './patience.js';
import { fillUrl } from './reader.js';
import { track, untrack } from './tracking.js';

/** The record is in use, locked, or has changed since it was read. */
const CONFLICTS = [409, 412, 423];

/** `passes` is set if the step accepts the reply's status. */
export function settleDelete(
  context: RecordContext,
  record: TrackedRecord,
  { reply, passes, mayBeHidden }: { reply?: Received; passes: boolean; mayBeHidden: boolean },
  done: () => void,
): void {
  const status = reply?.status ?? 0;
  if (status === 202) return awaitRemoval(context, record, done);
  const isDeleted = isSuccess(status) && (status < 300 || passes);
  if (isDeleted || status === 410 || (status === 404 && record.seen && !mayBeHidden)) untrack(context, record);
  else if (record.outcome === undefined) {
    // The record is the run's own, so without a read for its new ETag, `If-Match: *` may delete it.
    const versions = status === 412 ? undefined : record.versions;
    track(context, { ...record, versions, reason: whyStill(status) });
  }
  done();
}

function whyStill(status: number): string {
  if (status === 404) return 'its delete answered 404, but no read had shown it yet, so it may still appear';
  return status === 0 ? 'its delete got no reply' : `its delete answered ${status}`;
}

/** If the spec has no read of one record, the 202 is believed. */
function awaitRemoval(context: RecordContext, record: TrackedRecord, done: () => void): void {
  const url = fillUrl(context.step.read, context.values([]));
  let isGone = url === undefined;
  function look(next: (hasEnded: boolean, reply?: Received) => void): void {
    if (url === undefined) return next(true);
    context.reader.get(url, (reply) => {
      isGone = reply?.status === 404 || reply?.status === 410;
      next(isGone, reply);
    });
  }
  poll(context, `delete ${record.resource}`, look, () => {
    if (isGone) untrack(context, record);
    else track(context, { ...record, seen: true, reason: 'its delete answered 202, and no read has shown it gone' });
    done();
  });
}

/** For a clean-up whose record is still there. `since` and `waits` count from its first try at this record. */
export function waitBeforeCleaningAgain(
  context: RecordContext,
  record: TrackedRecord,
  reply: Received | undefined,
  { since, waits }: { since: number; waits: number },
): number | undefined {
  if (!reply || isOutage(reply)) return waitForServer(context, waits, reply);
  if (reply.status === 412 && waits === 0) return 0;
  if (CONFLICTS.includes(reply.status)) return waitForConflict(context, since, waits, reply);
  return reply.status === 404 ? waitForLag(context, record, waits) : undefined;
}

/** Whether another user might be allowed the delete. A redirect may lead to a login page. */
export function isRefusedToSender(status: number): boolean {
  return status >= 300 && status < 500 && ![...CONFLICTS, 428, 429].includes(status);
}

/** The clean-up has done what it can. `isAbsent` is set if its last look would have shown the record. */
export function giveUp(context: RecordContext, record: TrackedRecord, isAbsent: boolean): void {
  if (isAbsent && record.outcome === 'failed') untrack(context, record);
  // The runner is not told, so that `waybill cleanup` tries again.
  else record.givenUp = true;
}
