import type { Capture, Check, RabbitAction } from '../../model/index.js';
import { keepCookies } from '../actor-host.js';
import { cannotJudge, hasFailed } from '../checks.js';
import { type HostRequest, type RuntimeHost, isNamed } from '../host.js';
import { type IsCredential, type RecordContext, settle } from '../records/index.js';
import {
  type Evidence,
  type Received,
  checkInvariants,
  isPassing,
  isSuccess,
  passingStatuses,
  readReply,
  rememberDrift,
  whyInconclusive,
  withoutDuplicateFindings,
} from '../reply/index.js';
import { restoreVariables } from '../request/index.js';
import { type CapturedValue, type State, findCapture, keepCapture, visibleCaptures } from '../state.js';
import type { Contract, JudgeOptions } from '../types.js';
import {
  type Attempt,
  type ChecksOrWait,
  type RuntimeSession,
  credentialTest,
  messageBrokerOf,
  reportAttempt,
  toRecordContext,
} from './attempt.js';
import { Cleaning } from './cleaning.js';
import { findOutcome, isDone, keepOutcome, toStepOutcome } from './conditions.js';
import { afterFailure, afterRefusal, afterThrottling } from './repeat.js';
import { type JudgedStep, checkHttpReply, checkWritten } from './step-checks.js';
import { expose, takeCaptures } from './take.js';

/** Takes what later steps need from a reply, then checks it, or has the request sent again. */
export function judgeStep(session: RuntimeSession, host: RuntimeHost, options: JudgeOptions = {}): void {
  const { attempt } = session;
  if (attempt?.report.item !== host.item.id) {
    throw new Error('waybill.judge needs waybill.prepare in the pre-request script of the same request');
  }
  restoreVariables(host.variables);
  // A runner that cannot skip a request runs its test script too.
  if (attempt.sent) new Judgement(session, host, attempt, attempt.sent, options).run();
}

class Judgement {
  private readonly state: State;
  private readonly request: HostRequest;
  private readonly contract: Contract | undefined;
  private readonly passing: string[];
  private readonly captures: Capture[];
  private readonly records: RecordContext;
  private readonly isCredential: IsCredential;
  private readonly cleaning: Cleaning;
  /** One for each capture. */
  private captured: CapturedValue[];

  constructor(
    private readonly session: RuntimeSession,
    private readonly host: RuntimeHost,
    private readonly attempt: Attempt,
    private readonly sent: NonNullable<Attempt['sent']>,
    private readonly options: JudgeOptions,
  ) {
    const { operation, captures = [] } = attempt.step;
    this.state = host.loadState();
    this.request = host.request();
    this.contract = operation === undefined ? undefined : session.contracts[operation];
    const passing = options.status ?? passingStatuses(this.contract);
    this.passing = attempt.record
      ? [...new Set(['2XX', ...passing.filter((code) => code[0] !== '2'), '404', '410'])]
      : passing;
    this.isCredential = credentialTest(session, host);
    this.captures = captures;
    this.captured = captures.map(({ variable }) => ({ variable, step: host.item.name }));
    this.records = toRecordContext(session, host, this.state, sent.signing, (work) => this.guarded(work));
    this.cleaning = new Cleaning(this.records, attempt, this.isCredential);
  }

  run(): void {
    this.state.folder.begun = true;
    this.guarded(() => {
      const reply = this.host.reply();
      const received = reply && readReply(reply, this.session.schemas, this.contract, this.options.testSpec?.body);
      const { rabbit, actor, credentials } = this.attempt.step;
      if (received && rabbit) return this.finish(this.assessBrokerReply(rabbit, received));
      if (received && !credentials) keepCookies(this.host, this.state, this.request, received.headers, actor);
      if (received) this.takeCaptures(received);
      const passes = received !== undefined && this.passes(received.status);
      const exchange = {
        ...this.sent,
        cleaned: this.cleaning.record,
        reply: received,
        passes,
        captured: this.captured,
      };
      settle(this.records, { ...exchange, mayBeHidden: this.cleaning.isAnotherUser() }, (captured) => {
        this.captured = captured;
        if (this.host.lane) this.saveTaken();
        this.finish(this.assess(received));
      });
    });
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.finish({ checks: [cannotJudge(error)] });
    }
  }

  private finish({ checks, wait, from, hasMessage }: ChecksOrWait): void {
    const { host, state, attempt } = this;
    if (wait === undefined || !host.canRepeat) this.conclude(checks, host.reply()?.status, hasMessage);
    else this.repeatAfter(wait, from);
    host.saveState(state);
    reportAttempt(host, attempt.report);
  }

  private assess(received: Received | undefined): ChecksOrWait {
    const again = this.cleaning.tryAgain(received);
    if (again) return again;
    return received ? this.assessReply(received) : { checks: [], wait: this.retryDelay() };
  }

  private assessReply(received: Received): ChecksOrWait {
    const { step, report } = this.attempt;
    const { probe, operation } = step;
    const { forAccess, control, claim = '' } = this.options;
    const wait = this.host.canRepeat ? this.waitBeforeJudging(received) : undefined;
    if (wait !== undefined) return { checks: [], wait };
    report.inconclusive = step.access && whyInconclusive(received.status, findOutcome(this.state, control));
    if (report.inconclusive) return { checks: [{ name: claim, status: 'skipped', findings: [] }] };
    const evidence = this.evidence(received);
    const always = checkInvariants(this.session.invariants, operation, evidence);
    const found = [...checkHttpReply(this.judged(), evidence), ...always];
    const checks = (probe ?? forAccess) && operation ? withoutDuplicateFindings(this.state, operation, found) : found;
    // Another try would hide that an invariant was broken.
    const mayRetry = hasFailed(checks) && !hasFailed(always);
    return { checks, wait: mayRetry ? this.retryDelay() : undefined };
  }

  /** waybill's runner ends a script that takes too long. Slow checks must not lose the record or the captures. */
  private saveTaken(): void {
    const { host, attempt } = this;
    if (this.captured.length === 0 && !attempt.report.changes) return;
    host.saveState(this.state);
    const copy = host.loadState();
    for (const [index, capture] of this.captured.entries()) keepCapture(copy, capture, this.captures[index]?.shared);
    host.saveState(copy);
    host.report(attempt.report);
  }

  /** The captures and expectations of a message step apply to the message, not to RabbitMQ's own reply. */
  private assessBrokerReply(action: RabbitAction, reply: Received): ChecksOrWait {
    const step = { host: this.host, action, retries: this.attempt.retries, values: this.records.values([]) };
    return messageBrokerOf(this.session).judge(step, reply, (message) => {
      this.takeCaptures(message);
      return checkWritten(this.judged(), this.evidence(message));
    });
  }

  private retryDelay(): number | undefined {
    return afterFailure(this.attempt.retries, this.options.retry, this.host.now());
  }

  private repeatAfter(wait: number, from?: string): void {
    const { host } = this;
    const { report } = this.attempt;
    report.outcome = 'repeat';
    delete report.warnings;
    host.repeat(from);
    if (host.lane) report.waitMs = wait;
    else host.wait(wait);
  }

  private passes(status: number): boolean {
    return isPassing(status, this.passing);
  }

  private takeCaptures(received: Received): void {
    if (!isSuccess(received.status) && !this.passes(received.status)) return;
    this.captured = takeCaptures(this.records, this.request, received, this.isCredential);
  }

  private waitBeforeJudging(received: Received): number | undefined {
    const { status } = received;
    // Under `4XX`, a rate limit or a stale token would pass for the refusal that is meant.
    if (status >= 400 && this.passing.includes(String(status))) return undefined;
    if (status === 429) return afterThrottling(this.attempt.retries, received, this.host.now());
    const { retries, step } = this.attempt;
    if (status === 428 && !step.probe && !retries.needsMatch && !this.request.headers.some(isNamed('if-match'))) {
      retries.needsMatch = true;
      return 0;
    }
    return afterRefusal(this.attempt, this.state, status);
  }

  private judged(): JudgedStep {
    const { session, attempt, options, contract, passing, captured } = this;
    return { session, attempt, options, contract, passing, captured };
  }

  private evidence(received: Received): Evidence {
    const { session, attempt, state } = this;
    // To compare a reply with what was just captured from it proves nothing, so an earlier value comes first.
    const isNew = ({ variable }: CapturedValue): boolean =>
      !attempt.resolved.has(variable) && !findCapture(state.folder.captures, variable);
    const known = [...this.captured, ...visibleCaptures(state)];
    return {
      request: this.request,
      received,
      timeMs: this.host.reply()?.timeMs,
      values: this.records.values(this.captured.filter(isNew)),
      validator: session.validator,
      isUntyped: (name) => !findCapture(known, name) && !session.typed.includes(name),
    };
  }

  private conclude(checks: Check[], status: number | undefined, hasMessage = false): void {
    const { host, state } = this;
    const { report, step } = this.attempt;
    report.checks = checks;
    for (const [index, capture] of this.captured.entries()) {
      keepCapture(state, capture, this.captures[index]?.shared);
      if (step.exposes) expose(this.records, capture);
    }
    if (step.watched) {
      if (!step.probe && step.operation) rememberDrift(state, step.operation, checks);
      const passed = status !== undefined && !hasFailed(checks);
      const done = step.rabbit ? hasMessage : isDone(this.passing, status);
      keepOutcome(state, toStepOutcome(step.key, host.item.name, passed, status, done));
    }
    this.cleaning.goOn(status);
  }
}
