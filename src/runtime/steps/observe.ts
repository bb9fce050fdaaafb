// Judges a hand-written request and its reply, without changing either.
import { matchStatus, splitUrl, statusMatches } from '../../core/index.js';
import type { Finding } from '../../model/index.js';
import { type ChecksAndWarnings, REQUEST_CHECK, blameRequest, cannotJudge, toCheck } from '../checks.js';
import type { RuntimeHost } from '../host.js';
import type { AttemptReport } from '../protocol.js';
import {
  type Evidence,
  checkInvariants,
  checkReply,
  checkStatus,
  describes,
  isRefusal,
  isSuccess,
  passingStatuses,
  readReply,
} from '../reply/index.js';
import { type JudgedRequest, judgeSent } from '../request/index.js';
import type { Contract, ObserveOptions } from '../types.js';
import { VariableValues } from '../values.js';
import { type RuntimeSession, reportAttempt } from './attempt.js';

/** Refusals that depend on the server's records, so that a valid request may get them. */
const REFUSALS_BY_STATE = [404, 409, 410, 412, 423];

interface Observation extends Evidence {
  session: RuntimeSession;
  /** The request's own tests ask for something other than a success. */
  isNegative: boolean;
}

type Observed = ChecksAndWarnings & Pick<AttemptReport, 'atFault'>;

export function observe(session: RuntimeSession, host: RuntimeHost, options: ObserveOptions): void {
  // A step judges itself.
  if (session.attempt?.report.item === host.item.id) return;
  const report: AttemptReport = { item: host.item.id, outcome: 'sent' };
  try {
    Object.assign(report, examine(session, host, options));
  } catch (error) {
    report.checks = [cannotJudge(error)];
  }
  reportAttempt(host, report);
}

function examine(
  session: RuntimeSession,
  host: RuntimeHost,
  { roots, negative = [] }: ObserveOptions,
): Partial<AttemptReport> {
  const { variables } = host;
  const request = host.request();
  const urls = roots?.map((root) => variables.fill(root).trim());
  const sent = urls && judgeSent(request, urls, session.router, session.schemas);
  const operation = sent && { key: sent.route.key, id: sent.route.id };
  const reply = host.reply();
  if (!reply) return { operation };

  const ownPath = JSON.stringify(host.itemPath());
  const { typed, validator, invariants } = session;
  const observation: Observation = {
    session,
    request,
    received: readReply(reply, session.schemas, operation && session.contracts[operation.key]),
    values: new VariableValues({ variables, captures: host.loadState().shared.captures, typed, resolved: new Map() }),
    validator,
    isUntyped: (name) => !typed.includes(name),
    isNegative: negative.some((path) => JSON.stringify(path) === ownPath),
  };
  const bySpec = urls && (sent ? judgeRouted(observation, sent) : judgeUnrouted(observation, urls));
  const checks = [...(bySpec?.checks ?? []), ...checkInvariants(invariants, operation?.key, observation)];
  return { ...bySpec, operation, checks };
}

/** For a request that fits no operation of the spec. */
function judgeUnrouted({ request: { method, url }, received, isNegative }: Observation, roots: string[]): Observed {
  const actual = `${method} ${splitUrl(url).path || '/'}`;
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

function judgeRouted(observation: Observation, { route, findings }: JudgedRequest): Observed {
  const { session, received, isNegative } = observation;
  const { status } = received;
  const contract = session.contracts[route.key] as Contract;
  const requestCheck = toCheck(REQUEST_CHECK, findings);
  if (findings.length > 0 && !isNegative && isRefusal(status)) {
    const checks = [requestCheck, checkStatus(status, passingStatuses(contract), contract)];
    return { checks: blameRequest(checks), warnings: [], atFault: true };
  }
  const { checks, warnings } = judgeReply(observation, contract);
  if (findings.length === 0 || !isNegative) return { checks: [requestCheck, ...checks], warnings };
  return { checks, warnings: isSuccess(status) ? [...findings, ...warnings] : warnings };
}

function judgeReply(observation: Observation, contract: Contract): ChecksAndWarnings {
  const { session, received, isNegative } = observation;
  const { status } = received;
  const successes = passingStatuses(contract);
  const usual = checkStatus(status, successes, contract);
  const declared = matchStatus(status, Object.keys(contract.replies));
  const isNamed = declared !== undefined && declared !== 'default';
  const judged = (first: ChecksAndWarnings): ChecksAndWarnings => {
    const reply = describes(contract, status)
      ? checkReply(session, contract, observation)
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
  if (isNamed && REFUSALS_BY_STATE.includes(status)) return judged({ checks: [passed], warnings: usual.findings });
  return { checks: [usual], warnings: [] };
}
