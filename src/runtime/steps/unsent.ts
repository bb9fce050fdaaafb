// Ends an attempt whose request is not sent, and tells later steps why.
import type { Finding } from '../../model/index.js';
import { toCheck } from '../checks.js';
import type { RuntimeHost } from '../host.js';
import type { AttemptReport } from '../protocol.js';
import { type State, keepCapture } from '../state.js';
import { type MissingVariable, describeMissing } from '../values.js';
import { type Attempt, reportAttempt } from './attempt.js';
import { keepOutcome } from './conditions.js';

/** Where a method takes `root`, that is the name of the step which is the root cause. */
export class Unsent {
  constructor(
    private readonly host: RuntimeHost,
    private readonly attempt: Attempt,
    private readonly state: State,
  ) {}

  skipOrBlock(missing: MissingVariable[]): void {
    const blocking = missing.filter(({ skipReason }) => skipReason === undefined);
    const [first] = missing as [MissingVariable];
    if (blocking.length === 0) return this.skip(first.skipReason as string, first.step);
    const reason = [...new Set(blocking.map(describeMissing))].join(', and ');
    this.block(reason, blocking.find(({ step }) => step !== undefined)?.step);
  }

  skip(reason: string, root?: string): void {
    const { report } = this.attempt;
    report.skippedFor = root;
    report.reason = root === undefined ? reason : `it needs a value from "${root}": ${reason}`;
    report.checks = [{ name: `Skipped: ${report.reason}`, status: 'skipped', findings: [] }];
    this.markUnavailable(root, reason);
    this.finish('skipped');
  }

  block(reason: string, root?: string, findings: Finding[] = []): void {
    const checks = [{ ...toCheck('Has what it needs', findings), status: 'failed' }];
    Object.assign(this.attempt.report, { reason, blockedBy: root, checks });
    this.markUnavailable(root);
    this.finish('blocked');
  }

  finish(outcome: Exclude<AttemptReport['outcome'], 'sent'>): void {
    const { host, attempt, state } = this;
    attempt.report.outcome = outcome;
    attempt.sent = undefined;
    host.saveState(state);
    reportAttempt(host, attempt.report);
    host.skip();
  }

  private markUnavailable(step = this.host.item.name, skipReason?: string): void {
    const { key, watched, captures = [] } = this.attempt.step;
    const indirect = step !== this.host.item.name;
    for (const { variable, shared } of captures) {
      keepCapture(this.state, { variable, step, skipReason, indirect }, shared);
    }
    if (watched) keepOutcome(this.state, { key, step, skipReason });
  }
}
