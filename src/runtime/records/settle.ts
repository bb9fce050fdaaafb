// Notes what a reply, or the lack of one, tells about the run's records.
import { stringifyJson } from '../../core/index.js';
import type { TrackedRecord } from '../../model/index.js';
import { type Received, isRefusal, isSuccess } from '../reply/index.js';
import type { CapturedValue } from '../state.js';
import type { RecordContext } from './context.js';
import { rememberList } from './lists.js';
import { isOutage } from './patience.js';
import { settleCreate } from './settle-create.js';
import { settleDelete } from './settle-delete.js';
import { noteStray } from './strays.js';
import { addressedBy, findOwn, identify, track, untrack } from './tracking.js';
import { versionsIn } from './versions.js';

export interface Exchange {
  /** Of the request, with its variables. */
  pathTemplate: string;
  /** The note that was made before the request. */
  intent?: TrackedRecord;
  /** The record that a clean-up is deleting. */
  cleaned?: TrackedRecord;
  reply?: Received;
  /** The step accepts the reply's status. */
  passes: boolean;
  /** Its sender may lack the right to see the record, so a 404 does not mean that it is gone. */
  mayBeHidden: boolean;
  captured: CapturedValue[];
}

/** May send reads first. `done` gets the step's captures, with what is known of their record. */
export function settle(context: RecordContext, exchange: Exchange, done: (captured: CapturedValue[]) => void): void {
  const { state, step, report } = context;
  const { intent, reply, captured } = exchange;
  const status = reply?.status ?? 0;
  if (reply) state.answered = true;
  if (!isOutage(reply)) delete state.outageEndsAt;
  if (reply && status >= 200 && status < 300) noteSuccess(context, exchange.pathTemplate, reply);
  const missing =
    status === 404 && !step.writes && !exchange.mayBeHidden ? addressedBy(state, exchange.pathTemplate).own : undefined;
  if (missing) noteStray(state, missing);
  if (step.access?.isForbidden && exchange.passes && isSuccess(status)) {
    // This redirect leads to a login page, and shows no record.
    if (intent) untrack(context, intent);
    return done(captured);
  }
  if (step.undoes && (isSuccess(status) || status === 404 || status === 410)) {
    report.changes = { ...report.changes, undoneSteps: step.undoes };
  }

  if (intent && reply && isSuccess(status) && step.creates) return settleCreate(context, intent, captured, reply, done);
  if (intent && reply) settleIntent(context, intent, status);
  const { removes } = step;
  const removed =
    exchange.cleaned ?? (removes && findOwn(state, removes.resource, identify(removes, context.values([]))));
  if (removed) settleDelete(context, removed, exchange, () => done(captured));
  else done(captured);
}

function noteSuccess(context: RecordContext, pathTemplate: string, reply: Received): void {
  const { state, step } = context;
  if (step.lists) rememberList(context, step.lists, reply);
  const { all, own } = addressedBy(state, pathTemplate);
  for (const record of all) {
    const changed = { ...record, seen: true };
    // A change that shows no version has outdated the last one.
    if (record === own) changed.versions = { ...(!step.writes && record.versions), ...versionsIn(reply) };
    const hasChanged = !record.seen || stringifyJson(changed.versions ?? {}) !== stringifyJson(record.versions ?? {});
    if (hasChanged) track(context, changed);
  }
}

/** For any reply but a create's success. A server may fail after it has stored the record, and so may its gateway. */
function settleIntent(context: RecordContext, intent: TrackedRecord, status: number): void {
  const { leaves } = context.step;
  if (isSuccess(status)) return track(context, { ...intent, outcome: undefined, uncertain: undefined, reason: leaves });
  const isOfGateway = status === 502 || status === 504;
  const mayHaveWorked = intent.kind === 'write' ? isOfGateway : !isRefusal(status) && status !== 501;
  if (!mayHaveWorked) return untrack(context, intent);
  const outcome = isOfGateway ? 'unanswered' : 'failed';
  track(context, { ...intent, outcome, reason: `it answered ${status}, so it may have taken effect` });
}
