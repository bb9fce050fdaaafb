import { credentialNames } from '../../auth/index.js';
import { toText } from '../../core/index.js';
import { type ChainedValue, ETAG_VARIABLE, type Finding } from '../../model/index.js';
import { hostFor } from '../actor-host.js';
import { scriptFinding, toCheck } from '../checks.js';
import { cookiesFor } from '../cookies.js';
import { type RuntimeHost, isNamed } from '../host.js';
import { type AttemptReport, SKIP_VARIABLE, TEARDOWN_FOLDER } from '../protocol.js';
import {
  type IsCredential,
  type RecordContext,
  addressedBy,
  aimAtNextRecord,
  capturesToClean,
  chooseRecord,
  noteCreator,
  noteIntent,
  resolveVersions,
  signingOf,
} from '../records/index.js';
import {
  type Authentication,
  type Draft,
  addCredential,
  chooseCredentials,
  draftRequest,
  escapeHeader,
  fillBaseUrl,
  grantFor,
  hideVariables,
  logIn,
  makeFresh,
  restoreVariables,
  reveal,
  revealText,
  stripCredentials,
  toFilledRequest,
  withoutUser,
} from '../request/index.js';
import { loadServerState } from '../server-state.js';
import { type CapturedValue, type State, emptyFolder, keepCapture, visibleCaptures } from '../state.js';
import type { PrepareOptions } from '../types.js';
import { type MissingVariable, VariableValues, describeMissing } from '../values.js';
import {
  type Attempt,
  type RuntimeSession,
  credentialTest,
  isRepeat,
  messageBrokerOf,
  reportAttempt,
  toRecordContext,
} from './attempt.js';
import { NEEDS_RUNNER, commandVariables, takeCommandCheck } from './command.js';
import { deferVariables } from './deferring.js';
import { findUnmet, keepOutcome, toStepOutcome } from './conditions.js';

/** Turns the request in the collection into the one to send, or skips it. */
export function prepareStep(session: RuntimeSession, host: RuntimeHost, step: PrepareOptions): void {
  restoreVariables(host.variables);
  const skip = host.variables.get(SKIP_VARIABLE);
  host.variables.unsetLocal(SKIP_VARIABLE);
  session.attempt = startAttempt(session, host, skip ? { skip: String(skip), ...step } : step);
  const preparation = new Preparation(session, host, session.attempt);
  preparation.guarded(() => preparation.run());
}

/** Holds back the request that was prepared last. */
export function blockPrepared(session: RuntimeSession, host: RuntimeHost, reason: string): void {
  new Preparation(session, host, session.attempt as Attempt).block(reason, undefined);
}

function startAttempt(session: RuntimeSession, host: RuntimeHost, step: PrepareOptions): Attempt {
  const { key, role = 'test', probe, operation, operationId: id } = step;
  const earlier = isRepeat(session, host) ? session.attempt?.retries : undefined;
  const named = new Map<string, string>();
  return {
    step,
    report: {
      item: host.item.id,
      key,
      role,
      probe,
      outcome: 'sent',
      ...(operation && { operation: { key: operation, id } }),
    },
    resolved: new Map(
      Object.entries(step.fresh ?? {}).map(([name, recipe]) => [name, makeFresh(recipe, () => host.random(), named)]),
    ),
    dynamicTexts: new Map(),
    logins: [],
    retries: earlier ?? { since: host.now(), throttled: 0, throttledMs: 0, renewed: false, waits: 0 },
  };
}

class Preparation {
  private readonly state: State;
  private readonly isCredential: IsCredential;
  private values: VariableValues;
  private readonly secrets: string[] = [];
  /** By variable. A second draft finds them resolved already, and would not list them. */
  private readonly inputs = new Map<string, ChainedValue>();

  constructor(
    private readonly session: RuntimeSession,
    private readonly host: RuntimeHost,
    private readonly attempt: Attempt,
  ) {
    const { folder } = attempt.step;
    this.state = loadServerState(host);
    if (this.state.folder.name !== folder) this.state.folder = emptyFolder(folder);
    this.isCredential = credentialTest(session, host);
    this.values = this.newValues();
  }

  private newValues(): VariableValues {
    const { resolved, step, record } = this.attempt;
    const forWrite = (capture: CapturedValue): CapturedValue =>
      capture.unproved === undefined ? capture : { ...capture, value: undefined, skipReason: capture.unproved };
    const isDefaultCleanup = record !== undefined && step.actor === undefined;
    const captures = isDefaultCleanup
      ? capturesToClean(this.state, record, this.isCredential)
      : visibleCaptures(this.state);
    return new VariableValues({
      variables: this.host.variables,
      captures: step.writes ? captures.map(forWrite) : captures,
      typed: this.session.typed,
      resolved,
      fallbacks: step.fallbacks,
      substitutes: step.substitutes,
      optional: step.optional,
      names: step.names,
      sender: step,
    });
  }

  /** Blocks the request if `work` throws, because Postman would go on to send it half prepared. */
  guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.block(`the request could not be made: ${String(error)}`, undefined, [scriptFinding('request', error)]);
    }
  }

  run(): void {
    const { state, attempt } = this;
    const { step, resolved } = attempt;
    if (step.serves)
      return aimAtNextRecord(this.host, state, step.serves, resolved) ? this.prepare() : this.finishUnsent('idle');
    if (step.cleans === undefined) return this.prepare();
    attempt.retries.start ??= state.folder.cleanupStart;
    delete state.folder.cleanupStart;
    const withReader = (then: (context: RecordContext) => void): void =>
      this.draft((draft) => then(this.recordContext(draft)));
    chooseRecord({ state, step, resolved, withReader }, (record) => {
      attempt.record = record;
      if (record) this.prepare();
      else this.finishUnsent('idle');
    });
  }

  private prepare(): void {
    const { step, record, retries } = this.attempt;
    const { folder } = this.state;
    const unmet = findUnmet(step.after ?? [], this.state);
    const hasNothingToUndo = step.role === 'teardown' && folder.name !== TEARDOWN_FOLDER && !folder.begun;
    if (hasNothingToUndo || unmet?.otherwise === 'idle') return this.finishUnsent('idle');
    if (step.skip !== undefined) return this.skip(step.skip);
    if (unmet) return unmet.otherwise === 'block' ? this.block(unmet.reason, unmet.root) : this.skip(unmet.reason);
    if (step.command) return this.command();

    deferVariables(this.session, this.host, this.state);
    const send = (): void => this.draft((draft) => this.send(draft));
    if (!step.versions && !retries.needsMatch) return send();
    this.draft((draft) => {
      const changed = record ?? addressedBy(this.state, draft.pathTemplate).all.at(-1);
      resolveVersions(this.recordContext(draft), changed, send);
    });
  }

  /** Fills the request in and signs it, or skips it. */
  private draft(then: (draft: Draft) => void): void {
    this.values = this.newValues();
    const { host, values, attempt } = this;
    const { step } = attempt;
    const draft = draftRequest(host, values, step.styles);
    const credentials = this.credentialsFor(draft);
    const uncaptured = values.missingAmong(step.needs ?? []).filter((one) => one.step !== undefined);
    const missing = [...values.missing, ...uncaptured];
    if (missing.length > 0) return this.skipOrBlock(missing);
    if (step.rabbit) {
      const brokerStep = { host, action: step.rabbit, retries: attempt.retries, values };
      this.secrets.push(...messageBrokerOf(this.session).finishRequest(brokerStep, draft));
      attempt.report.toBroker = true;
    }
    this.sign(draft, credentials, (signed) => {
      for (const input of values.inputs) this.inputs.set(input.variable, input);
      then(signed);
    });
  }

  private recordContext(draft: Draft): RecordContext {
    const { session, host, state, values } = this;
    const given = values.tryFill(() => fillBaseUrl(values)).value;
    const baseUrl = this.attempt.step.actor === undefined ? given : withoutUser(given);
    return toRecordContext(session, host, state, signingOf(draft, baseUrl, session.schemes), (work) =>
      this.guarded(work),
    );
  }

  private command(): void {
    const { host, state, values } = this;
    const { report, step } = this.attempt;
    if (!host.lane) return this.block(NEEDS_RUNNER, undefined);
    state.folder.begun = true;
    const check = takeCommandCheck(host.variables);
    if (check) {
      report.checks = [check];
      keepOutcome(state, toStepOutcome(step.key, host.item.name, check.status === 'passed'));
      return this.finishUnsent('ran');
    }
    report.command = commandVariables(host.variables, state, values);
    host.repeat();
    this.finishUnsent('repeat');
  }

  private credentialsFor(draft: Draft): Authentication[] {
    const { step, report } = this.attempt;
    const { schemes } = this.session;
    if (step.credentials || step.actor !== undefined) {
      report.credentialHeaders = credentialNames('header', schemes);
      draft.url = withoutUser(draft.url);
    }
    if (!step.credentials) return chooseCredentials(step.security ?? [], schemes, draft, this.values, step.actor);
    stripCredentials(draft, step, schemes);
    return [];
  }

  private sign(draft: Draft, [first, ...others]: Authentication[], then: (draft: Draft) => void): void {
    if (!first) return then(draft);
    const { state, secrets } = this;
    const host = hostFor(this.attempt.step.actor, this.host, state);
    const add = (secret: string): void => {
      secrets.push(addCredential(draft, first.scheme, secret));
      this.sign(draft, others, then);
    };
    const grant = grantFor(this.values, first);
    if (!grant) return add(first.credential.value);
    logIn({ host, state, secrets }, grant, ({ id, token, failure }) =>
      this.guarded(() => {
        if (token === undefined) return this.block(`the login failed: ${failure?.reason}`, undefined);
        this.attempt.logins.push(id);
        add(token);
      }),
    );
  }

  private send(draft: Draft): void {
    const { host, attempt, values } = this;
    if (attempt.retries.needsMatch && !draft.header.some(isNamed('if-match'))) {
      draft.header.push({ key: 'If-Match', value: escapeHeader(toText(attempt.resolved.get(ETAG_VARIABLE) ?? '*')) });
    }
    const { method } = host.request();
    const { actor, credentials } = attempt.step;
    const kept =
      actor === undefined || credentials ? [] : cookiesFor(this.state.cookies ?? [], draft.url, actor, host.now());
    const request = toFilledRequest({ ...draft, cookie: [...draft.cookie, ...kept] });
    host.setRequest(reveal(request, attempt.standIns));
    attempt.dynamicTexts = values.dynamicTexts;
    if (this.inputs.size > 0) attempt.report.inputs = [...this.inputs.values()];
    const records = this.recordContext(draft);
    const intent = noteIntent(records, method, revealText(draft.url, attempt.standIns));
    if (intent) noteCreator(this.state, intent, this.isCredential);
    attempt.sent = { method, pathTemplate: draft.pathTemplate, signing: records.reader.signing, intent };
    this.finish();
    hideVariables(host.variables, request);
  }

  private skipOrBlock(missing: MissingVariable[]): void {
    const blocking = missing.filter(({ skipReason }) => skipReason === undefined);
    const [first] = missing as [MissingVariable];
    if (blocking.length === 0) return this.skip(first.skipReason as string, first.step);
    const reason = [...new Set(blocking.map(describeMissing))].join(', and ');
    this.block(reason, blocking.find(({ step }) => step !== undefined)?.step);
  }

  private skip(reason: string, root?: string): void {
    const { report } = this.attempt;
    report.reason = root === undefined ? reason : `it needs a value from "${root}": ${reason}`;
    report.checks = [{ name: `Skipped: ${report.reason}`, status: 'skipped', findings: [] }];
    this.markUnavailable(root ?? this.host.item.name, reason);
    this.finishUnsent('skipped');
  }

  block(reason: string, root: string | undefined, findings: Finding[] = []): void {
    const checks = [{ ...toCheck('Has what it needs', findings), status: 'failed' }];
    Object.assign(this.attempt.report, { reason, blockedBy: root, checks });
    this.markUnavailable(root ?? this.host.item.name);
    this.finishUnsent('blocked');
  }

  /** Tells later steps that this one was not sent. `step` is the root cause. */
  private markUnavailable(step: string, skipReason?: string): void {
    const { key, watched, captures = [] } = this.attempt.step;
    const indirect = step !== this.host.item.name;
    for (const { variable, shared } of captures)
      keepCapture(this.state, { variable, step, skipReason, indirect }, shared);
    if (watched) keepOutcome(this.state, { key, step, skipReason });
  }

  private finishUnsent(outcome: Exclude<AttemptReport['outcome'], 'sent'>): void {
    this.attempt.report.outcome = outcome;
    this.attempt.sent = undefined;
    this.finish();
    this.host.skip();
  }

  private finish(): void {
    if (this.secrets.length > 0) this.attempt.report.secrets = [...new Set(this.secrets)];
    this.host.saveState(this.state);
    reportAttempt(this.host, this.attempt.report);
  }
}
