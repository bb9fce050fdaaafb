// Passes on what the runtime says that each request changes.
import type { EventEmitter } from 'node:events';
import { randomUUID } from 'node:crypto';
import type { RecordChanges } from '../../model/index.js';
import { type AttemptReport, recordKey } from '../../runtime/index.js';
import type { ResultListener } from '../lane.js';
import type { CurrentRequest } from './collect.js';
import { type NewmanRun, listen } from './internals.js';

/** The failures that come before any byte of a request has left. */
const NEVER_LEFT = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UNREACH|CERT|UNABLE_TO_VERIFY|EPROTO|ERR_INVALID/;

/** With `run`, a write waits until its note has arrived, which on another thread takes a moment. */
export function trackChanges(
  emitter: EventEmitter,
  current: CurrentRequest,
  track: ResultListener['track'],
  run?: NewmanRun,
): void {
  let report: AttemptReport | undefined;
  let hasLeft = false;
  listen(emitter, 'prerequest', () => {
    report = current.report();
    hasLeft = false;
    const noted = report?.changes && track(report.changes);
    if (noted && report?.intent) run?.pause(() => void noted.then(() => run.resume()));
  });
  listen(emitter, 'request', ({ cursor }, error) => {
    // A request that the runner has held back has no report any more.
    if (!cursor.scriptId) hasLeft = current.report() !== undefined && !NEVER_LEFT.test(error?.code ?? '');
  });
  listen(emitter, 'test', () => {
    report = current.report() ?? report;
  });
  listen(emitter, 'item', () => {
    const changes = report?.intent && !hasLeft ? { gone: [report.intent] } : report && changesOf(report);
    report = undefined;
    if (changes) void track(changes);
  });
}

function changesOf({ changes, created, removed }: AttemptReport): RecordChanges | undefined {
  if (!created && !removed) return changes;
  // Records without an identity are all different, and none can be deleted.
  const isIdentified = Object.keys(created?.identity ?? {}).length > 0;
  const made = created && {
    ...created,
    id: isIdentified ? recordKey(created) : randomUUID(),
    undeletable: !isIdentified,
  };
  return { made: made && [made], gone: removed && [recordKey(removed)] };
}
