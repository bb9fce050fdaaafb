import { credentialNames } from '../auth/index.js';
import type { Finding } from '../model/index.js';
import { type Attempt, type Session, isRepeat, publish, scriptFinding, toCheck } from './attempt.js';
import { NEEDS_RUNNER, commandVariables, takeCommandCheck } from './command.js';
import { fateVariable, findUnmet, toFate } from './conditions.js';
import { makeFresh } from './fresh.js';
import type { Pm } from './postman.js';
import { LANE_VARIABLE, type Note, SKIP_VARIABLE, TEARDOWN_FOLDER } from './protocol.js';
import { addressBroker } from './rabbitmq/index.js';
import { nextToClean } from './reply/index.js';
import {
  type Authentication,
  type Draft,
  addCredential,
  applyDraft,
  chooseCredentials,
  draftRequest,
  grantFor,
  logIn,
  shadow,
  stripCredentials,
  unshadow,
} from './request/index.js';
import { type State, keep, loadState, saveState } from './state.js';
import type { PrepareOptions } from './types.js';
import { type Gap, Values, describeGap } from './values.js';

/** Turns the request in the collection into the one to send, or holds it back. */
export function prepare(session: Session, pm: Pm, step: PrepareOptions): void {
  if (session.attempt) unshadow(pm, session.attempt.shadows);
  const skip = pm.variables.get(SKIP_VARIABLE);
  pm.variables.unset(SKIP_VARIABLE);
  session.attempt = startAttempt(session, pm, skip ? { skip: String(skip), ...step } : step);
  const preparation = new Preparation(session, pm, session.attempt);
  preparation.guarded(() => preparation.run());
}

function startAttempt(session: Session, pm: Pm, step: PrepareOptions): Attempt {
  const { key, role = 'test', probe, operation, operationId: id } = step;
  const earlier = isRepeat(session, pm) ? session.attempt?.patience : undefined;
  return {
    step,
    note: {
      item: pm.info.requestId,
      key,
      role,
      probe,
      outcome: 'sent',
      ...(operation && { operation: { key: operation, id } }),
    },
    settled: new Map(Object.entries(step.fresh ?? {}).map(([name, recipe]) => [name, makeFresh(recipe)])),
    rolled: new Map(),
    shadows: new Map(),
    logins: [],
    patience: earlier ?? { since: Date.now(), throttled: 0, throttledMs: 0, renewed: false },
  };
}

class Preparation {
  private readonly state: State;
  private readonly values: Values;
  private readonly secrets: string[] = [];

  constructor(
    private readonly session: Session,
    private readonly pm: Pm,
    private readonly attempt: Attempt,
  ) {
    const { folder, fallbacks, optional } = attempt.step;
    this.state = loadState(pm);
    if (this.state.folder.name !== folder) this.state.folder = { name: folder, slots: [] };
    const slots = [...this.state.folder.slots, ...this.state.shared];
    this.values = new Values({ pm, slots, typed: session.typed, settled: attempt.settled, fallbacks, optional });
  }

  /** After an exception Postman would send the request half made. */
  guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.block(`the request could not be made: ${String(error)}`, undefined, [scriptFinding('request', error)]);
    }
  }

  run(): void {
    const { pm, values, attempt } = this;
    const { step } = attempt;
    if (step.cleans !== undefined) {
      attempt.record = nextToClean(this.state, step);
      if (!attempt.record) return this.holdBack('idle');
      for (const [name, value] of Object.entries(attempt.record.identity)) attempt.settled.set(name, value);
    }
    const { folder, shared } = this.state;
    const unmet = findUnmet(step.after ?? [], [...folder.slots, ...shared]);
    const hasNothingToUndo = step.role === 'teardown' && folder.name !== TEARDOWN_FOLDER && !folder.begun;
    if (hasNothingToUndo || unmet?.otherwise === 'idle') return this.holdBack('idle');
    if (step.skip !== undefined) return this.skip(step.skip);
    if (unmet) return unmet.otherwise === 'block' ? this.block(unmet.reason, unmet.root) : this.skip(unmet.reason);
    if (step.command) return this.command();

    const draft = draftRequest(pm.request, values, step.styles);
    const credentials = this.credentialsFor(draft);
    const unmade = values.attempt(() => step.needs?.map((name) => values.get(name))).gaps;
    const gaps = [...values.gaps, ...unmade.filter((gap) => gap.step !== undefined)];
    if (gaps.length > 0) return this.lack(gaps);
    if (step.rabbit) {
      this.secrets.push(...addressBroker(this.session, attempt, draft, values));
      attempt.note.toBroker = true;
    }
    this.sign(draft, credentials);
  }

  private command(): void {
    const { pm, state, values } = this;
    const { note, step } = this.attempt;
    if (!pm.globals.get(LANE_VARIABLE)) return this.block(NEEDS_RUNNER, undefined);
    state.folder.begun = true;
    const check = takeCommandCheck(pm);
    if (check) {
      note.checks = [check];
      keep(state, toFate(step.key, pm.info.requestName, check.status === 'passed'));
      return this.holdBack('ran');
    }
    note.command = commandVariables(pm, [...state.folder.slots, ...state.shared], values);
    pm.execution.setNextRequest(note.item);
    this.holdBack('repeat');
  }

  private credentialsFor(draft: Draft): Authentication[] {
    const { step, note } = this.attempt;
    const { schemes } = this.session;
    if (!step.credentials) return chooseCredentials(this.pm, step.security ?? [], schemes, draft, this.values);
    stripCredentials(draft, step, schemes);
    note.credentialHeaders = credentialNames('header', schemes);
    return [];
  }

  private sign(draft: Draft, [first, ...others]: Authentication[]): void {
    if (!first) return this.send(draft);
    const { pm, state, secrets } = this;
    const add = (secret: string): void => {
      secrets.push(addCredential(draft, first.scheme, secret));
      this.sign(draft, others);
    };
    const grant = grantFor(pm, this.values, first);
    if (!grant) return add(first.credential.value);
    logIn({ pm, state, secrets }, grant, ({ id, token, failure }) =>
      this.guarded(() => {
        if (token === undefined) return this.block(`the login failed: ${failure?.reason}`, undefined);
        this.attempt.logins.push(id);
        add(token);
      }),
    );
  }

  private send(draft: Draft): void {
    const texts = applyDraft(draft, this.pm.request);
    this.attempt.rolled = this.values.rolled;
    if (this.values.inputs.length > 0) this.attempt.note.inputs = this.values.inputs;
    this.finish();
    this.attempt.shadows = shadow(this.pm, texts);
  }

  private lack(gaps: Gap[]): void {
    const blocking = gaps.filter(({ skipReason }) => skipReason === undefined);
    const [first] = gaps as [Gap];
    if (blocking.length === 0) return this.skip(first.skipReason as string, first.step);
    const reason = [...new Set(blocking.map(describeGap))].join(', and ');
    this.block(reason, blocking.find(({ step }) => step !== undefined)?.step);
  }

  private skip(reason: string, root?: string): void {
    const { note } = this.attempt;
    note.reason = root === undefined ? reason : `it needs a value from "${root}": ${reason}`;
    note.checks = [{ name: `Skipped: ${note.reason}`, status: 'skipped', findings: [] }];
    this.bury(root ?? this.pm.info.requestName, reason);
    this.holdBack('skipped');
  }

  private block(reason: string, root: string | undefined, findings: Finding[] = []): void {
    const checks = [{ ...toCheck('Has what it needs', findings), status: 'failed' }];
    Object.assign(this.attempt.note, { reason, blockedBy: root, checks });
    this.bury(root ?? this.pm.info.requestName);
    this.holdBack('blocked');
  }

  private bury(step: string, skipReason?: string): void {
    const { key, watched, captures = [] } = this.attempt.step;
    const indirect = step !== this.pm.info.requestName;
    for (const { variable, shared } of captures) keep(this.state, { variable, step, skipReason, indirect }, shared);
    if (watched) keep(this.state, { variable: fateVariable(key), step, skipReason });
  }

  private holdBack(outcome: Exclude<Note['outcome'], 'sent'>): void {
    this.attempt.note.outcome = outcome;
    this.finish();
    this.pm.execution.skipRequest();
  }

  private finish(): void {
    if (this.secrets.length > 0) this.attempt.note.secrets = [...new Set(this.secrets)];
    saveState(this.pm, this.state);
    publish(this.pm, this.attempt.note);
  }
}
