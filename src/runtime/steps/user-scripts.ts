// Runs the scripts of the overrides, after waybill's own.
import { type Json, formatPlace, stringifyJson, toText, variable } from '../../core/index.js';
import type { Field, HostRequest, RuntimeHost } from '../host.js';
import { signingOf } from '../records/index.js';
import { type StandIns, holdsStandIn, lendVariables, restoreVariables, textsOf } from '../request/index.js';
import { findCapture, visibleCaptures } from '../state.js';
import type { ScriptOptions } from '../types.js';
import { VariableValues } from '../values.js';
import type { Attempt, RuntimeSession } from './attempt.js';
import { Unsent } from './unsent.js';

type SentAttempt = Attempt & Required<Pick<Attempt, 'sent'>>;

/** Newman would send the request even after an error, though the script may not have signed it. */
export function beforeRequest(
  session: RuntimeSession,
  host: RuntimeHost,
  options: ScriptOptions,
  script: () => void,
): void {
  const attempt = sentAttempt(session, host);
  if (!attempt) return;
  lendValues(attempt, host, options);
  try {
    script();
  } catch (error) {
    const origin = options.writtenAt ? ` at ${formatPlace(options.writtenAt)}` : '';
    holdBack(host, attempt, `its script${origin} failed: ${String(error)}`);
  }
}

/** Follows the last script before a request, and all that those have waited for. */
export function confirmRequest(session: RuntimeSession, host: RuntimeHost): void {
  const attempt = sentAttempt(session, host);
  if (!attempt) return;
  const request = host.request();
  const fault = findFault(attempt, request, host);
  if (fault) return holdBack(host, attempt, fault);

  const { resolved, sent, standIns = new Map() as StandIns } = attempt;
  for (const [name, value] of resolved) if (holdsStandIn(stringifyJson(value), standIns)) resolved.delete(name);
  // The reads that follow the reply need a credential that a script has added.
  const fill = ({ key, value }: Field): Field => ({ key, value: host.variables.fill(toText(value ?? '')) });
  const [header, query] = [request.headers.map(fill), request.query.map(fill)];
  sent.signing = signingOf(
    { url: '', pathTemplate: '', header, query, cookie: [] },
    sent.signing.baseUrl,
    session.schemes,
  );
}

export function afterReply(
  session: RuntimeSession,
  host: RuntimeHost,
  options: ScriptOptions,
  script: () => void,
): void {
  const attempt = sentAttempt(session, host);
  if (!attempt?.isExamined) return;
  lendValues(attempt, host, options);
  try {
    script();
  } finally {
    restoreVariables(host.variables);
  }
}

/** Undefined if the request is not sent, or if this try at it does not count. */
function sentAttempt({ attempt }: RuntimeSession, { item }: RuntimeHost): SentAttempt | undefined {
  const counts = attempt?.report.item === item.id && attempt.report.outcome === 'sent' && attempt.sent !== undefined;
  return counts ? (attempt as SentAttempt) : undefined;
}

/** What waybill has captured or made is in its state, where `pm.variables` does not look. */
function lendValues({ step, resolved, record }: Attempt, host: RuntimeHost, { reads = [] }: ScriptOptions): void {
  if (reads.length === 0) return;
  const captures = visibleCaptures(host.loadState());
  const isMade = (name: string): boolean => Object.hasOwn({ ...step.fresh, ...record?.identity }, name);
  const ofActor = new VariableValues({
    variables: host.variables,
    captures,
    typed: [],
    resolved: new Map(),
    sender: step,
  });
  function valueOf(name: string): Json | undefined {
    if (step.actorVariables?.includes(name)) return ofActor.peek(name);
    return isMade(name) ? resolved.get(name) : findCapture(captures, name)?.value;
  }
  const known = reads.filter((name) => valueOf(name) !== undefined);
  // Postman cannot hold a bigint.
  const storable = (value: Json | undefined): unknown =>
    JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part)));
  lendVariables(
    host.variables,
    known.map((name) => [name, storable(valueOf(name))]),
  );
}

function findFault({ sent, standIns }: SentAttempt, request: HostRequest, host: RuntimeHost): string | undefined {
  // Whether it is safe to send was decided by its method.
  if (request.method !== sent.method) return `a script changed its method from ${sent.method} to ${request.method}`;
  const { url, headers, body } = request;
  const texts = textsOf({ url, headers, body: body && ('raw' in body || 'fields' in body) ? body : undefined });
  const unset = [...(standIns?.keys() ?? [])].find((name) => {
    const value = host.variables.get(name) ?? undefined;
    // Without its id, a request for one record would go to all of them.
    const isUsable = value !== undefined && (value !== '' || !sent.pathTemplate.includes(variable(name)));
    return !isUsable && texts.some((text) => text.includes(variable(name)));
  });
  return unset && `its script gave no value for ${unset}`;
}

function holdBack(host: RuntimeHost, attempt: SentAttempt, reason: string): void {
  // A write was noted as it was prepared.
  const state = host.loadState();
  state.createdRecords = state.createdRecords.filter(({ id }) => id !== attempt.sent.intent?.id);
  restoreVariables(host.variables);
  new Unsent(host, attempt, state).block(reason);
}
