import { authVariable, isAuthVariable } from '../../auth/index.js';
import { type Json, formatPlace, variablesIn } from '../../core/index.js';
import {
  type Check,
  DEFAULT_ACTOR,
  type Finding,
  type RabbitAction,
  type TrackedRecord,
  describeBreach,
} from '../../model/index.js';
import { hostFor } from '../actor-host.js';
import type { RuntimeHost } from '../host.js';
import type { AttemptReport } from '../protocol.js';
import { type IsCredential, Reader, type RecordContext, type Signing } from '../records/index.js';
import type { Received } from '../reply/index.js';
import type { Draft, StandIns } from '../request/index.js';
import { type CapturedValue, type State, findCapture, visibleCaptures } from '../state.js';
import type { CompiledShared, PrepareOptions } from '../types.js';
import { VariableValues } from '../values.js';

/** What one lane keeps in memory from one call of the runtime to the next. */
export interface RuntimeSession extends CompiledShared {
  /** One object for all lanes. */
  plugIns: { createBroker?: () => MessageBroker };
  broker?: MessageBroker;
  attempt?: Attempt;
}

/** One try at a request, from its preparation to its judgement. */
export interface Attempt {
  step: PrepareOptions;
  report: AttemptReport;
  /** The value that each variable had in the request. */
  resolved: Map<string, Json>;
  /** What each template with a dynamic variable, such as `{{$guid}}`, became in the request. */
  dynamicTexts: Map<string, string>;
  /** The ids of the logins whose tokens were sent. */
  logins: string[];
  /** The record that a clean-up is deleting. */
  record?: TrackedRecord;
  /** Set once the request is ready to be sent. */
  sent?: { method: string; pathTemplate: string; signing: Signing; intent?: TrackedRecord };
  standIns?: StandIns;
  /** What the user wrote was asked of its reply. */
  isExamined?: boolean;
  retries: RetryState;
}

/** All attempts at the same request share one. */
export interface RetryState {
  /** When the first attempt began, in epoch milliseconds. */
  since: number;
  /** How often a rate limit has made the request wait, and for how long in all. */
  throttled: number;
  throttledMs: number;
  /** A token was renewed after a 401. */
  renewed: boolean;
  /** How often a clean-up has waited for its record. */
  waits: number;
  /** The server has asked for an `If-Match` that the spec does not declare. */
  needsMatch?: boolean;
  /** For a clean-up with `needs`: the id of the request at which each record begins. */
  start?: string;
}

/** With `wait`, the checks do not count, and the request is sent again after that many milliseconds. */
export interface ChecksOrWait {
  checks: Check[];
  wait?: number;
  /** The id of the request at which the repeat begins, if that is an earlier one. */
  from?: string;
  /** The awaited message has come, though it fails the checks. */
  hasMessage?: boolean;
}

/** The code for message steps. Each lane has its own broker, which remembers what the lane listens to. */
export interface MessageBroker {
  /** Completes the request, and returns the secrets in it. */
  finishRequest(step: BrokerStep, draft: Draft): string[];
  /** `examine` takes the step's captures from a message, and checks what the step expects of it. */
  judge(step: BrokerStep, reply: Received, examine: (message: Received) => Check[]): ChecksOrWait;
}

interface BrokerStep {
  host: RuntimeHost;
  action: RabbitAction;
  retries: RetryState;
  values: VariableValues;
}

export function messageBrokerOf(session: RuntimeSession): MessageBroker {
  session.broker ??= session.plugIns.createBroker?.();
  if (!session.broker) throw new Error('this collection was built without the code for RabbitMQ; build it again');
  return session.broker;
}

export function isRepeat({ attempt }: RuntimeSession, { item }: RuntimeHost): boolean {
  return attempt?.report.outcome === 'repeat' && attempt.report.item === item.id;
}

/** Those named like a credential, those that overrides send as one, and those that a scheme's credential refers to. */
export function credentialTest({ secret = [], schemes }: RuntimeSession, { variables }: RuntimeHost): IsCredential {
  const given = (): string[] =>
    Object.keys(schemes).map((scheme) => String(variables.get(authVariable({ actor: DEFAULT_ACTOR, scheme }))));
  return (name) => isAuthVariable(name) || secret.includes(name) || variablesIn(given()).includes(name);
}

/** For the current attempt. `guarded` runs the callbacks of its reads. */
export function toRecordContext(
  session: RuntimeSession,
  host: RuntimeHost,
  state: State,
  signing: Signing,
  guarded: (work: () => void) => void,
): RecordContext {
  const { step, report, resolved } = session.attempt as Attempt;
  const values: RecordContext['values'] = (captured) => valuesAsSent(session, host, state, captured);
  return {
    host,
    state,
    step,
    report,
    resolved,
    values,
    reader: new Reader(session, hostFor(step.actor, host, state), signing, guarded),
  };
}

function valuesAsSent(
  session: RuntimeSession,
  host: RuntimeHost,
  state: State,
  captured: CapturedValue[],
): VariableValues {
  const { resolved, dynamicTexts, step } = session.attempt as Attempt;
  return new VariableValues({
    variables: host.variables,
    captures: [...captured, ...visibleCaptures(state)],
    typed: session.typed,
    resolved: new Map([...resolved].filter(([name]) => !findCapture(captured, name))),
    dynamicTexts,
    names: step.names,
    sender: step,
    // A fallback is an example from the spec, which must never become the id of a record to delete.
    fallbacks: captured.length > 0 ? undefined : step.fallbacks,
  });
}

/** Tells the host about an attempt, its warnings and its checks. */
export function reportAttempt(host: RuntimeHost, report: AttemptReport): void {
  for (const warning of report.warnings ?? []) host.warn(describeFinding(warning));
  host.report(report);
  for (const { name, status, findings } of report.checks ?? []) {
    if (status === 'failed') host.reportCheck(name, status, report.reason ?? findings.map(describeFinding).join('\n'));
    else host.reportCheck(name, status);
  }
}

function describeFinding({ at, breach, expected, actual, writtenAt }: Finding): string {
  const line = writtenAt ? ` (${formatPlace(writtenAt)})` : '';
  const subject = breach ? describeBreach(breach) : at;
  return `${subject === undefined ? '' : `${subject}: `}expected ${expected}, got ${actual}${line}`;
}
