import { authVariable } from '../auth/index.js';
import { toText, variablesIn } from '../core/index.js';
import type { Capture, Check } from '../model/index.js';
import { type Attempt, type Session, describeFinding, hasFailed, publish, scriptFinding, toCheck } from './attempt.js';
import { toFate } from './conditions.js';
import type { Script } from './postman.js';
import { BASE_URL_VARIABLE, LANE_VARIABLE } from './protocol.js';
import { type Ruling, judgeBroker } from './rabbitmq/index.js';
import {
  type Evidence,
  type Outcome,
  type Received,
  afterFailure,
  afterRefusal,
  afterThrottling,
  checkCapture,
  checkExpectation,
  checkInvariants,
  checkReply,
  checkStatus,
  checkTestSpec,
  describes,
  enter,
  findValue,
  giveUp,
  identify,
  isGone,
  isPassing,
  isSuccess,
  nextToClean,
  passingStatuses,
  receive,
  rememberDrift,
  secretsIn,
  strike,
  withoutEchoes,
} from './reply/index.js';
import { unshadow } from './request/index.js';
import { faultsOfStep, weighSides } from './sides.js';
import { type Slot, type State, findSlot, keep, loadState, saveState } from './state.js';
import type { Contract, JudgeOptions } from './types.js';
import { Values } from './values.js';

/** Takes what later steps need from a reply, then checks it, or has the request sent again. */
export function judge(session: Session, script: Script, options: JudgeOptions = {}): void {
  const { attempt } = session;
  if (attempt?.note.item !== script.pm.info.requestId) {
    throw new Error('waybill.judge needs waybill.prepare in the pre-request script of the same request');
  }
  unshadow(script.pm, attempt.shadows);
  new Judgement(session, script, attempt, options).run();
}

class Judgement {
  private readonly state: State;
  private readonly contract: Contract | undefined;
  private readonly passing: string[];
  private readonly captures: Capture[];
  /** One for each capture. */
  private slots: Slot[];

  constructor(
    private readonly session: Session,
    private readonly script: Script,
    private readonly attempt: Attempt,
    private readonly options: JudgeOptions,
  ) {
    const { operation, captures = [] } = attempt.step;
    this.state = loadState(script.pm);
    this.contract = operation === undefined ? undefined : session.contracts[operation];
    const passing = options.status ?? passingStatuses(this.contract);
    this.passing = attempt.record
      ? [...new Set(['2XX', ...passing.filter((code) => code[0] !== '2'), '404', '410'])]
      : passing;
    this.captures = captures;
    this.slots = captures.map(({ variable }) => ({ variable, step: script.pm.info.requestName }));
  }

  run(): void {
    const { pm } = this.script;
    const { note, step } = this.attempt;
    let wait: number | undefined;
    let checks: Check[];
    this.state.folder.begun = true;
    try {
      const received = receive(pm.response);
      ({ checks, wait } = received && step.rabbit ? this.ruleOnBroker(received) : this.ruleOnReply(received));
    } catch (error) {
      checks = [toCheck('The reply can be judged', [scriptFinding('provider', error)])];
    }

    if (wait === undefined) this.conclude(checks);
    else {
      note.outcome = 'repeat';
      delete note.warnings;
      pm.execution.setNextRequest(note.item);
      const { setTimeout } = this.script;
      if (pm.globals.get(LANE_VARIABLE)) note.waitMs = wait;
      // Postman moves on only when the script's timers have run.
      else setTimeout(() => undefined, wait);
    }
    saveState(pm, this.state);
    publish(pm, note);
  }

  private ruleOnReply(received: Received | undefined): Ruling {
    const { patience, step } = this.attempt;
    if (!received) return { checks: [], wait: afterFailure(patience, this.options.retry) };
    this.take(received);
    const wait = this.waitBeforeJudging(received);
    if (wait !== undefined) return { checks: [], wait };
    const evidence = this.evidence(received);
    const always = checkInvariants(this.session.invariants, step.operation, evidence);
    const found = [...this.check(evidence), ...always];
    const checks = step.probe && step.operation ? withoutEchoes(this.state, step.operation, found) : found;
    // Another try would hide that an invariant was broken.
    const mayRetry = hasFailed(checks) && !hasFailed(always);
    return { checks, wait: mayRetry ? afterFailure(patience, this.options.retry) : undefined };
  }

  /** What a step captures and expects is meant of a message, not of RabbitMQ's own reply. */
  private ruleOnBroker(reply: Received): Ruling {
    const examine = (message: Received): Check[] => {
      this.take(message);
      return this.checkWritten(this.evidence(message));
    };
    const sent = this.script.pm.request.body?.raw ?? '';
    return judgeBroker(this.session, this.attempt, this.values([]), { sent, reply, examine });
  }

  private passes(status: number): boolean {
    return isPassing(status, this.passing);
  }

  /** Variables as the request saw them, behind the given captures. */
  private values(captured: Slot[]): Values {
    const { settled, rolled, step } = this.attempt;
    return new Values({
      pm: this.script.pm,
      slots: [...captured, ...this.state.folder.slots, ...this.state.shared],
      typed: this.session.typed,
      settled: new Map([...settled].filter(([name]) => !findSlot(captured, name))),
      rolled,
      // An example must never name a record to delete.
      fallbacks: captured.length > 0 ? undefined : step.fallbacks,
    });
  }

  private take(received: Received): void {
    const { note, record } = this.attempt;
    const { creates, removes } = this.options;
    const { status } = received;
    const step = this.script.pm.info.requestName;
    if (isSuccess(status) || this.passes(status)) {
      const asSent = this.values([]);
      this.slots = this.captures.map((capture) => {
        const value = findValue(capture, received, asSent);
        const secrets = secretsIn(capture, value, this.credentialVariables());
        if (secrets.length > 0) note.secrets = [...(note.secrets ?? []), ...secrets];
        const skipReason = value === undefined ? capture.skipReason : undefined;
        return { variable: capture.variable, step, value, skipReason };
      });
    }
    if (creates && isSuccess(status)) {
      note.created = { ...identify(creates, this.values(this.slots)), step };
      enter(
        this.state,
        { ...note.created, by: note.key },
        Object.keys(note.created.identity).length === Object.keys(creates.identity).length,
      );
    }
    if (record && this.passes(status)) note.removed = strike(this.state, record);
    else if (removes && isGone(status)) note.removed = strike(this.state, identify(removes, this.values([])));
  }

  /** Those that overrides send as credentials, and those that a scheme's credential refers to. */
  private credentialVariables(): string[] {
    const { secret = [], schemes } = this.session;
    const names = Object.keys(schemes).map((scheme) => authVariable({ actor: 'default', scheme }));
    const given = names.map((name) => String(this.script.pm.variables.get(name)));
    return [...secret, ...variablesIn(given)];
  }

  private waitBeforeJudging(received: Received): number | undefined {
    const { status } = received;
    // Under `4XX`, a rate limit or a stale token would pass for the refusal that is meant.
    if (status >= 400 && this.passing.includes(String(status))) return undefined;
    if (status === 429) return afterThrottling(this.attempt.patience, received);
    return afterRefusal(this.attempt, this.state, status);
  }

  private evidence(received: Received): Evidence {
    const { session, attempt, state } = this;
    // To compare a reply with what was just captured from it proves nothing, so an earlier value comes first.
    const isNew = ({ variable }: Slot): boolean =>
      !attempt.settled.has(variable) && !findSlot(state.folder.slots, variable);
    const known = [...this.slots, ...state.folder.slots, ...state.shared];
    return {
      request: this.script.pm.request,
      received,
      values: this.values(this.slots.filter(isNew)),
      validator: session.validator,
      isUntyped: (name) => !findSlot(known, name) && !session.typed.includes(name),
    };
  }

  private check(evidence: Evidence): Check[] {
    const { session, contract, attempt } = this;
    const { pm } = this.script;
    const { received } = evidence;
    const { checks, warnings } = this.checkSides(received.status);
    if (warnings.length > 0) attempt.note.warnings = warnings;
    if (attempt.record || !this.passes(received.status)) return checks;

    if (contract && (!attempt.step.probe || describes(contract, received.status))) {
      const reply = checkReply(session, pm, contract, received);
      checks.push(...reply.checks);
      if (reply.warnings.length > 0) attempt.note.warnings = [...warnings, ...reply.warnings];
    }
    return [...checks, ...this.checkWritten(evidence)];
  }

  /** What the user wrote for this step, in a test spec or in overrides. */
  private checkWritten(evidence: Evidence): Check[] {
    const { testSpec, expect = [] } = this.options;
    const checks = testSpec ? checkTestSpec(this.session, testSpec, evidence) : [];
    checks.push(...expect.map((expectation) => checkExpectation(expectation, evidence)));
    for (const [index, capture] of this.captures.entries()) {
      if (capture.skipReason === undefined) checks.push(checkCapture(capture, this.slots[index]?.value));
    }
    return checks;
  }

  private checkSides(status: number): Outcome {
    const { session, script, contract, options } = this;
    const statusCheck = checkStatus(status, this.passing, contract, options.claim);
    for (const finding of statusCheck.findings) finding.pointer ??= options.testSpec?.pointer;
    if (!session.shaped?.includes(this.attempt.step.key) || !contract) return { checks: [statusCheck], warnings: [] };
    const baseUrl = toText(this.values([]).peek(BASE_URL_VARIABLE) ?? '');
    return weighSides(faultsOfStep(session, script.pm, contract, baseUrl), statusCheck, status);
  }

  private conclude(checks: Check[]): void {
    const { pm, console } = this.script;
    const { note, record, step } = this.attempt;
    note.checks = checks;
    for (const [index, slot] of this.slots.entries()) {
      keep(this.state, slot, this.captures[index]?.shared);
      if (step.exposes && slot.value !== undefined) this.expose(slot.variable, toText(slot.value));
    }
    if (step.watched) {
      if (!step.probe && step.operation) rememberDrift(this.state, step.operation, pm.info.requestName, checks);
      const status = pm.response?.code;
      keep(this.state, toFate(step.key, pm.info.requestName, !!status && !hasFailed(checks), status));
    }
    for (const warning of note.warnings ?? []) console.warn(describeFinding(warning));

    if (!record) return;
    if (!note.removed) giveUp(this.state, record);
    if (nextToClean(this.state, step)) pm.execution.setNextRequest(note.item);
  }

  private expose(name: string, text: string): void {
    const { note } = this.attempt;
    // Postman would fill such a value in again, with the user's secrets if it names them.
    if (variablesIn(text).length === 0) return this.script.pm.environment.set(name, text);
    const expected = 'a value without {{variables}}, to hand to hand-written requests';
    note.warnings = [
      ...(note.warnings ?? []),
      { side: 'provider', part: 'capture', at: name, expected, actual: 'one with them' },
    ];
  }
}
