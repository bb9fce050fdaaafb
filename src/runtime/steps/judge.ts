import { toText, variablesIn } from '../../core/index.js';
import { type Capture, type Check, DEFAULT_ACTOR, type RabbitAction, type TrackedRecord } from '../../model/index.js';
import { keepCookies } from '../actor-host.js';
import { cannotJudge, hasFailed } from '../checks.js';
import { type HostRequest, type RuntimeHost, isNamed } from '../host.js';
import {
  type IsCredential,
  type RecordContext,
  credentialsToTry,
  giveUp,
  hasSwitchedUser,
  isRefusedToSender,
  nextToClean,
  noteRefusal,
  settle,
  waitBeforeCleaningAgain,
} from '../records/index.js';
import {
  type Evidence,
  type Received,
  checkInvariants,
  findValue,
  isPassing,
  isSuccess,
  passingStatuses,
  readReply,
  rememberDrift,
  secretsIn,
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
import { findOutcome, isDone, keepOutcome, toStepOutcome } from './conditions.js';
import { afterFailure, afterRefusal, afterThrottling } from './repeat.js';
import { type JudgedStep, checkHttpReply, checkWritten } from './step-checks.js';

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
  /** One for each capture. */
  private captured: CapturedValue[];
  /** The id of the request at which a repeat begins, if that is not this one. */
  private next?: string;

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
  }

  run(): void {
    this.state.folder.begun = true;
    this.guarded(() => {
      const reply = this.host.reply();
      const received = reply && readReply(reply, this.session.schemas, this.contract, this.options.testSpec?.body);
      const { rabbit } = this.attempt.step;
      if (received && rabbit) return this.finish(this.assessBrokerReply(rabbit, received));
      if (received) this.takeCookies(received);
      if (received) this.takeCaptures(received);
      const passes = received !== undefined && this.passes(received.status);
      const exchange = { ...this.sent, cleaned: this.cleaned(), reply: received, passes, captured: this.captured };
      settle(this.records, { ...exchange, mayBeHidden: this.isAnotherUser() }, (captured) => {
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

  private finish({ checks, wait, hasMessage }: ChecksOrWait): void {
    const { host, state, attempt } = this;
    if (wait === undefined || !host.canRepeat) this.conclude(checks, host.reply()?.status, hasMessage);
    else this.repeatAfter(wait);
    host.saveState(state);
    reportAttempt(host, attempt.report);
  }

  /** The record of a clean-up, for as long as it is not known to be gone. */
  private cleaned(): TrackedRecord | undefined {
    const { record } = this.attempt;
    return record && this.state.createdRecords.find(({ id }) => id === record.id);
  }

  private assess(received: Received | undefined): ChecksOrWait {
    const { retries } = this.attempt;
    const record = this.host.canRepeat ? this.cleaned() : undefined;
    if (record && received && isRefusedToSender(received.status) && this.isAnotherUser()) {
      return { checks: [], wait: afterRefusal(this.attempt, this.state, received.status) ?? this.handOver(record) };
    }
    const wait = record && waitBeforeCleaningAgain(this.records, record, received, retries);
    if (wait === undefined) return received ? this.assessReply(received) : { checks: [], wait: this.retryDelay() };
    retries.waits += 1;
    return { checks: [], wait };
  }

  /** Whether the request goes out as somebody whom the run has another user to fall back on for. */
  private isAnotherUser(): boolean {
    const { state, isCredential } = this;
    const { step, record } = this.attempt;
    if (step.actor !== undefined) return true;
    return record ? credentialsToTry(state, record, isCredential).length > 1 : hasSwitchedUser(state, isCredential);
  }

  /** Leaves a record to the next in line. Gives the wait before the clean-up goes on. */
  private handOver(record: TrackedRecord): number {
    noteRefusal(this.state, record, this.attempt.step.actor);
    this.next = this.attempt.retries.start;
    return 0;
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

  private repeatAfter(wait: number): void {
    const { host } = this;
    const { report } = this.attempt;
    report.outcome = 'repeat';
    delete report.warnings;
    host.repeat(this.next);
    if (host.lane) report.waitMs = wait;
    else host.wait(wait);
  }

  private passes(status: number): boolean {
    return isPassing(status, this.passing);
  }

  private takeCookies({ headers }: Received): void {
    const { actor, credentials } = this.attempt.step;
    if (credentials || !headers.some(isNamed('set-cookie'))) return;
    keepCookies(this.state, headers, this.request.url, this.host.now(), actor);
  }

  private takeCaptures(received: Received): void {
    const { report } = this.attempt;
    if (!isSuccess(received.status) && !this.passes(received.status)) return;
    const asSent = this.records.values([]);
    const { actor = DEFAULT_ACTOR } = this.attempt.step;
    this.captured = this.captures.map((capture) => {
      const value = findValue(capture, received, asSent, this.request);
      const secrets = secretsIn(capture, value, this.isCredential(capture.variable));
      if (secrets.length > 0) report.secrets = [...(report.secrets ?? []), ...secrets];
      const skipReason = value === undefined ? capture.skipReason : undefined;
      const cookie = capture.from.flatMap((source) => ('cookie' in source ? { actor, name: source.cookie } : []))[0];
      return { variable: capture.variable, step: this.host.item.name, value, skipReason, cookie };
    });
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
    const { report, record, step } = this.attempt;
    report.checks = checks;
    for (const [index, capture] of this.captured.entries()) {
      keepCapture(state, capture, this.captures[index]?.shared);
      if (step.exposes && capture.value !== undefined) this.expose(capture.variable, toText(capture.value));
    }
    if (step.watched) {
      if (!step.probe && step.operation) rememberDrift(state, step.operation, checks);
      const passed = status !== undefined && !hasFailed(checks);
      const done = step.rabbit ? hasMessage : isDone(this.passing, status);
      keepOutcome(state, toStepOutcome(step.key, host.item.name, passed, status, done));
    }

    if (!record) return;
    const left = this.cleaned();
    if (left) giveUp(this.records, left, status === 404);
    if (nextToClean(state, step)) host.repeat(this.attempt.retries.start);
  }

  /** Hands a capture to hand-written requests, as a variable of the environment. */
  private expose(name: string, text: string): void {
    const { report } = this.attempt;
    // Postman would fill such a value in again, with the user's secrets if it names them.
    if (variablesIn(text).length === 0) return this.host.variables.setInEnvironment(name, text);
    const expected = 'a value without {{variables}}, to hand to hand-written requests';
    report.warnings = [
      ...(report.warnings ?? []),
      { side: 'provider', part: 'capture', at: name, expected, actual: 'one with them' },
    ];
  }
}
