// Judges a hand-written request and its reply, without changing either.
import { matchStatus, splitUrl, statusMatches } from '../core/index.js';
import type { Finding } from '../model/index.js';
import { type Session, describeFinding, publish, scriptFinding, toCheck } from './attempt.js';
import type { Pm, Script } from './postman.js';
import type { Note } from './protocol.js';
import {
  type Outcome,
  type Received,
  checkInvariants,
  checkReply,
  checkStatus,
  describes,
  isRefusal,
  isSuccess,
  passingStatuses,
  receive,
} from './reply/index.js';
import { type JudgedRequest, judgeSent } from './sent.js';
import { REQUEST_CHECK, blameRequest } from './sides.js';
import { loadState } from './state.js';
import type { Contract, ObserveOptions } from './types.js';
import { Values } from './values.js';

/** Refusals that depend on the server's records, so that a valid request may get them. */
const BY_STATE = [404, 409, 410, 412, 423];

interface Exchange {
  session: Session;
  pm: Pm;
  received: Received;
  /** Its own tests ask for something else than a success. */
  isNegative: boolean;
}

type Sided = Outcome & Pick<Note, 'atFault'>;

export function observe(
  session: Session,
  { pm, console }: Pick<Script, 'pm' | 'console'>,
  options: ObserveOptions,
): void {
  // A step judges itself.
  if (session.attempt?.note.item === pm.info.requestId) return;
  const note: Note = { item: pm.info.requestId, outcome: 'sent' };
  try {
    Object.assign(note, examine(session, pm, options));
  } catch (error) {
    note.checks = [toCheck('The reply can be judged', [scriptFinding('provider', error)])];
  }
  for (const warning of note.warnings ?? []) console.warn(describeFinding(warning));
  publish(pm, note);
}

function examine(session: Session, pm: Pm, { roots, negative = [] }: ObserveOptions): Partial<Note> {
  const urls = roots?.map((root) => pm.variables.replaceIn(root).trim());
  const sent = urls && judgeSent(pm.request, urls, session.router, session.schemas);
  const operation = sent && { key: sent.route.key, id: sent.route.id };
  const received = receive(pm.response);
  if (!received) return { operation };

  const location = JSON.stringify(pm.execution.location.slice(1).map((name) => name ?? ''));
  const exchange = { session, pm, received, isNegative: negative.some((path) => JSON.stringify(path) === location) };
  const sided = urls && (sent ? judgeRouted(exchange, sent) : judgeStray(exchange, urls));
  const { typed, validator, invariants } = session;
  const values = new Values({ pm, slots: loadState(pm).shared, typed, settled: new Map() });
  const evidence = {
    request: pm.request,
    received,
    values,
    validator,
    isUntyped: (name: string) => !typed.includes(name),
  };
  return {
    ...sided,
    operation,
    checks: [...(sided?.checks ?? []), ...checkInvariants(invariants, operation?.key, evidence)],
  };
}

function judgeStray({ pm, received, isNegative }: Exchange, roots: string[]): Sided {
  const url = pm.request.url.toString();
  const actual = `${pm.request.method} ${splitUrl(url).path || '/'}`;
  const finding: Finding = { side: 'request', part: 'route', expected: 'an operation of the spec', actual };
  if (roots.length > 0 && !roots.some((root) => hostOf(root) === hostOf(url))) {
    return { checks: [], warnings: [{ ...finding, actual: `${actual} on another server, which is not judged` }] };
  }
  if (isNegative && isRefusal(received.status)) return { checks: [], warnings: [] };
  return { checks: [toCheck(REQUEST_CHECK, [finding])], warnings: [], atFault: isRefusal(received.status) };
}

function hostOf(url: string): string {
  return splitUrl(url)
    .origin.toLowerCase()
    .replace(/^.*(\/\/|@)|:(80|443)$/g, '');
}

function judgeRouted(exchange: Exchange, { route, findings }: JudgedRequest): Sided {
  const { session, received, isNegative } = exchange;
  const { status } = received;
  const contract = session.contracts[route.key] as Contract;
  const requestCheck = toCheck(REQUEST_CHECK, findings);
  if (findings.length > 0 && !isNegative && isRefusal(status)) {
    const checks = [requestCheck, checkStatus(status, passingStatuses(contract), contract)];
    return { checks: blameRequest(checks), warnings: [], atFault: true };
  }
  const { checks, warnings } = judgeReply(exchange, contract);
  if (findings.length === 0 || !isNegative) return { checks: [requestCheck, ...checks], warnings };
  return { checks, warnings: isSuccess(status) ? [...findings, ...warnings] : warnings };
}

function judgeReply({ session, pm, received, isNegative }: Exchange, contract: Contract): Outcome {
  const { status } = received;
  const successes = passingStatuses(contract);
  const usual = checkStatus(status, successes, contract);
  const declared = matchStatus(status, Object.keys(contract.replies));
  const isNamed = declared !== undefined && declared !== 'default';
  const judged = (first: Outcome): Outcome => {
    const reply = describes(contract, status)
      ? checkReply(session, pm, contract, received)
      : { checks: [], warnings: [] };
    return { checks: [...first.checks, ...reply.checks], warnings: [...first.warnings, ...reply.warnings] };
  };
  const passed = toCheck('Status is declared', []);

  if (usual.status === 'passed') return judged({ checks: [usual], warnings: [] });
  // The collection has followed a redirect, and this is the reply from its other end.
  const mayRedirect = [301, 302, 303, 307, 308].some((code) => successes.some((one) => statusMatches(code, one)));
  if (status < 300 && mayRedirect) return { checks: [], warnings: [] };
  if (isNegative && (isNamed || (isRefusal(status) && declared))) return judged({ checks: [passed], warnings: [] });
  if (isNegative && isRefusal(status)) {
    return { checks: [], warnings: usual.findings.map((one) => ({ ...one, expected: 'one that the spec declares' })) };
  }
  if (isNamed && BY_STATE.includes(status)) return judged({ checks: [passed], warnings: usual.findings });
  return { checks: [usual], warnings: [] };
}
