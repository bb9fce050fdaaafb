import { credentialNames } from '../../auth/index.js';
import { toText } from '../../core/index.js';
import { type ChainedValue, ETAG_VARIABLE } from '../../model/index.js';
import { hostFor } from '../actor-host.js';
import { scriptFinding } from '../checks.js';
import { cookiesFor } from '../cookies.js';
import { type RuntimeHost, isNamed } from '../host.js';
import { SKIP_VARIABLE, TEARDOWN_FOLDER } from '../protocol.js';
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
import { type CapturedValue, type State, emptyFolder, visibleCaptures } from '../state.js';
import type { PrepareOptions } from '../types.js';
import { VariableValues } from '../values.js';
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
import { findUnmet, keepOutcome, toStepOutcome } from './conditions.js';
import { deferVariables } from './deferring.js';
import { whyNobody } from './nobody.js';
import { Unsent } from './unsent.js';

/** Turns the request in the collection into the one to send, or skips it. */
export function prepareStep(session: RuntimeSession, host: RuntimeHost, step: PrepareOptions): void {
  restoreVariables(host.variables);
  const skip = host.variables.get(SKIP_VARIABLE);
  host.variables.unsetLocal(SKIP_VARIABLE);
  session.attempt = startAttempt(session, host, skip ? { skip: String(skip), ...step } : step);
  const preparation = new Preparation(session, host, session.attempt);
  preparation.guarded(() => preparation.run());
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
  private readonly unsent: Unsent;
  /** By variable. A value that was resolved before the last draft is not among that draft's inputs. */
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
    this.unsent = new Unsent(host, attempt, this.state);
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
      this.unsent.block(`the request could not be made: ${String(error)}`, undefined, [
        scriptFinding('request', error),
      ]);
    }
  }

  run(): void {
    const { state, attempt } = this;
    const { step, resolved } = attempt;
    if (step.serves && !aimAtNextRecord(this.host, state, step.serves, resolved)) return this.unsent.finish('idle');
    if (step.cleans === undefined) return this.prepare();
    attempt.retries.start ??= state.folder.cleanupStart;
    delete state.folder.cleanupStart;
    const withReader = (then: (context: RecordContext) => void): void =>
      this.draftForReading((draft) => then(this.recordContext(draft)));
    chooseRecord({ state, step, resolved, withReader }, (record) => {
      attempt.record = record;
      if (record) this.prepare();
      else this.unsent.finish('idle');
    });
  }

  private prepare(): void {
    const { step, record, retries } = this.attempt;
    const { folder } = this.state;
    const unmet = findUnmet(step.after ?? [], this.state);
    const hasNothingToUndo = step.role === 'teardown' && folder.name !== TEARDOWN_FOLDER && !folder.begun;
    if (hasNothingToUndo || unmet?.otherwise === 'idle') return this.unsent.finish('idle');
    if (step.skip !== undefined) return this.unsent.skip(step.skip);
    if (unmet)
      return unmet.otherwise === 'block' ? this.unsent.block(unmet.reason, unmet.root) : this.unsent.skip(unmet.reason);
    if (step.command) return this.command();

    deferVariables(this.session, this.host, this.state);
    const send = (): void => this.draft((draft) => this.send(draft));
    if (!step.versions && !retries.needsMatch) return send();
    this.draftForReading((draft) => {
      const changed = record ?? addressedBy(this.state, draft.pathTemplate).all.at(-1);
      resolveVersions(this.recordContext(draft), changed, send);
    });
  }

  /** The read may renew a CSRF token, so the request itself must look its variables up again. */
  private draftForReading(then: (draft: Draft) => void): void {
    const { resolved } = this.attempt;
    const known = new Set(resolved.keys());
    this.draft((draft) => {
      for (const name of resolved.keys()) if (!known.has(name)) resolved.delete(name);
      then(draft);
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
    if (missing.length > 0) return this.unsent.skipOrBlock(missing);
    const nobody = whyNobody(step, host, this.session.schemes, values, this.state);
    if (nobody !== undefined) return this.unsent.block(nobody);
    if (step.rabbit) {
      const brokerStep = { host, action: step.rabbit, retries: attempt.retries, values };
      this.addSecrets(messageBrokerOf(this.session).finishRequest(brokerStep, draft));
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
    if (!host.lane) return this.unsent.block(NEEDS_RUNNER);
    state.folder.begun = true;
    const check = takeCommandCheck(host.variables);
    if (check) {
      report.checks = [check];
      keepOutcome(state, toStepOutcome(step.key, host.item.name, check.status === 'passed'));
      return this.unsent.finish('ran');
    }
    report.command = commandVariables(host.variables, state, values);
    host.repeat();
    this.unsent.finish('repeat');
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
    const { state } = this;
    const secrets: string[] = [];
    const host = hostFor(this.attempt.step.actor, this.host, state);
    const add = (secret: string): void => {
      this.addSecrets([addCredential(draft, first.scheme, secret)]);
      this.sign(draft, others, then);
    };
    const grant = grantFor(this.values, first);
    if (!grant) return add(first.credential.value);
    logIn({ host, state, secrets }, grant, ({ id, token, failure }) =>
      this.guarded(() => {
        this.addSecrets(secrets);
        if (token === undefined) return this.unsent.block(`the login failed: ${failure?.reason}`);
        this.attempt.logins.push(id);
        add(token);
      }),
    );
  }

  private addSecrets(secrets: string[]): void {
    const { report } = this.attempt;
    if (secrets.length > 0) report.secrets = [...new Set([...(report.secrets ?? []), ...secrets])];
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
    host.saveState(this.state);
    reportAttempt(host, attempt.report);
    hideVariables(host.variables, request);
  }
}
