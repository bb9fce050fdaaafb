// Turns what was seen of a request into its Result.
import { randomUUID } from 'node:crypto';
import { type Json, type Place, VARIABLE_PATTERN, isObject, toText } from '../core/index.js';
import {
  type Check,
  type Finding,
  type Guess,
  type LocatedFinding,
  type ReceivedReply,
  type Result,
  type SentRequest,
  formatLocation,
} from '../model/index.js';
import { placeOfFault } from '../openapi/index.js';
import { type AttemptReport, blameRequest } from '../runtime/index.js';
import type { Test } from './tests.js';
import type { DataRow, RunnableSuite } from './types.js';

/** All that was seen of one try at a request. */
export interface ObservedAttempt {
  test: Test;
  iteration: number;
  startedAt: number;
  assertions: Check[];
  /** Each with the line of its script, if that is one of the overrides. */
  scriptErrors: Map<string, Place | undefined>;
  warnings: Finding[];
  /** What the runtime said of it. */
  report?: AttemptReport;
  request?: SentRequest;
  reply?: ReceivedReply;
  /** Why there was no reply. */
  failure?: string;
}

const NOT_JUDGED: Finding = {
  side: 'request',
  part: 'script',
  expected: "waybill's checks",
  actual: "waybill's checks did not run: its test script was removed, disabled or edited.",
};

const CUT_OFF: Finding = {
  side: 'provider',
  part: 'body',
  keyword: 'unfinished',
  expected: 'the end of the stream',
  actual: 'its first items',
};

export type SuiteFacts = Pick<RunnableSuite, 'name' | 'headers'> & { rows: DataRow[] };

export function observeAttempt(test: Test, iteration: number): ObservedAttempt {
  return { test, iteration, startedAt: Date.now(), assertions: [], scriptErrors: new Map(), warnings: [] };
}

/** The result of a test that was not sent. */
export function unsentResult(
  test: Test,
  iteration: number,
  outcome: Pick<Result, 'verdict' | 'reason'>,
  suite: SuiteFacts,
): Result {
  return { ...toResult(observeAttempt(test, iteration), suite), ...outcome };
}

/** Gives each finding its place in the spec, and the path of its overrides file. */
export function withPlaces(
  result: Result,
  { locate, overrideFiles }: Pick<RunnableSuite, 'locate' | 'overrideFiles'>,
): Result {
  const asGiven = ({ file, line }: Place): Place => ({ file: overrideFiles?.get(file) ?? file, line });
  const withPlace = (finding: Finding): LocatedFinding => ({
    ...finding,
    place: finding.pointer === undefined ? undefined : locate && placeOfFault(locate, finding),
    ...(finding.writtenAt && { writtenAt: asGiven(finding.writtenAt) }),
  });
  const checks = result.checks.map((check) => ({ ...check, findings: check.findings.map(withPlace) }));
  return { ...result, checks, warnings: result.warnings.map(withPlace) };
}

export function toResult(attempt: ObservedAttempt, suite: SuiteFacts): Result {
  const { test, report, iteration, startedAt, request, reply } = attempt;
  const checks = checksOf(attempt);
  const outcome = verdictOf(attempt, checks);
  return {
    type: 'result',
    id: randomUUID(),
    key: report?.key ?? test.key,
    formerKey: test.step?.formerKey,
    suite: suite.name,
    folders: test.folders,
    name: test.name,
    role: report?.role ?? test.role,
    probe: report?.probe ?? test.probe,
    actor: test.step?.actor,
    access: test.step?.access,
    operation: report?.operation ?? test.operation,
    // A step whose script was edited beyond recognition still reports its key when it runs.
    handWritten: test.handWritten && report?.key === undefined,
    order: test.order,
    iteration,
    parameters: parametersOf(test.columns, suite.rows[iteration] ?? suite.rows.at(-1)),
    ...outcome,
    startedAt,
    durationMs: Date.now() - startedAt,
    checks,
    warnings: warningsOf(attempt),
    cases: test.cases,
    inputs: report?.inputs ?? [],
    ...(outcome.verdict === 'failed' && {
      guesses: guessesOf(attempt, suite),
      readsOwnRecord: test.step?.readsOwnRecord,
    }),
    request,
    reply,
  };
}

function warningsOf(attempt: ObservedAttempt): Finding[] {
  const warnings = [...(attempt.report?.warnings ?? []), ...attempt.warnings];
  if (isUnjudged(attempt)) warnings.push(NOT_JUDGED);
  if (attempt.reply?.unfinished) warnings.push(CUT_OFF);
  return warnings;
}

/** The plan's guesses, without those that `--header` replaced, and with each that stood in for a missing value. */
function guessesOf({ test, report }: ObservedAttempt, { headers = {} }: SuiteFacts): Guess[] | undefined {
  const { guesses, standIns = [] } = test.step ?? {};
  if (!guesses) return undefined;
  const given = Object.keys(headers).map((name) => formatLocation({ in: 'header', keys: [name.toLowerCase()] }));
  const chained = (report?.inputs ?? []).map(({ variable }) => variable);
  const missing = standIns.filter(({ variable }) => !chained.includes(variable));
  return [
    ...missing.map(({ place, step }) => ({ place, missingFrom: step })),
    ...guesses.filter((place) => !given.includes(place.toLowerCase())).map((place) => ({ place })),
  ];
}

/** Whether a step got a reply that waybill never saw. */
function isUnjudged({ test, report, reply, scriptErrors }: ObservedAttempt): boolean {
  const isStep = test.step !== undefined || report?.key !== undefined;
  return isStep && reply !== undefined && report?.checks === undefined && scriptErrors.size === 0;
}

/** Set if the request was meant to be checked, and was not. One that never had a test only serves others. */
function whyUnchecked(attempt: ObservedAttempt, checks: Check[]): string | undefined {
  if (attempt.report?.inconclusive) return attempt.report.inconclusive;
  if (attempt.report?.checks?.length || checks.some(({ status }) => status !== 'skipped')) return undefined;
  if (checks.length > 0) return 'it was sent, but every test of it is skipped';
  return attempt.test.built || isUnjudged(attempt) ? 'it was sent, but nothing checked the reply' : undefined;
}

function verdictOf(
  attempt: ObservedAttempt,
  checks: Check[],
): Pick<Result, 'verdict' | 'reason' | 'blockedBy' | 'skippedFor'> {
  const { report, failure, request } = attempt;
  if (failure !== undefined) return { verdict: 'errored', reason: failure };
  if (report?.outcome === 'blocked') return { verdict: 'blocked', reason: report.reason, blockedBy: report.blockedBy };
  if (checks.some(({ status }) => status === 'failed')) return { verdict: 'failed' };
  const unchecked = request && whyUnchecked(attempt, checks);
  if (unchecked) return { verdict: 'skipped', reason: unchecked };
  if (request || report?.outcome === 'ran') return { verdict: 'passed' };
  return { verdict: 'skipped', reason: report?.reason ?? 'its script skipped it', skippedFor: report?.skippedFor };
}

function checksOf({ report, failure, assertions, scriptErrors }: ObservedAttempt): Check[] {
  // Without a reply every check fails, and those failures would only hide the cause.
  if (failure !== undefined || report?.outcome === 'blocked') return [];
  const own = report?.checks ?? [];
  const others = report?.outcome === 'skipped' ? [] : [...assertions];
  // The runtime also makes a `pm.test` of each of its own checks, which must not count twice.
  for (const { name, status } of own) {
    const duplicate = others.findIndex((assertion) => assertion.name === name && assertion.status === status);
    if (duplicate >= 0) others.splice(duplicate, 1);
  }
  const findings = [...scriptErrors].map(([actual, writtenAt]): Finding => ({
    side: 'request',
    part: 'script',
    expected: 'no error',
    actual,
    writtenAt,
  }));
  const scripts: Check[] =
    findings.length > 0 ? [{ name: 'Scripts run without error', status: 'failed', findings }] : [];
  return [...own, ...(report?.atFault ? blameRequest(others) : others), ...scripts];
}

function parametersOf(columns: string[], row: DataRow | undefined): Result['parameters'] {
  const field = (value: unknown, name: string): unknown => {
    if (!isObject(value)) return undefined;
    if (Object.hasOwn(value, name)) return value[name];
    return Object.entries(value).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  };
  const entries = columns.flatMap((column) => {
    const value = field(row, column) ?? column.split('.').reduce(field, row);
    return value === undefined ? [] : [[column, toText(value as Json)] as const];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

const CAUSES: [RegExp, string][] = [
  [/ECONNREFUSED/, 'the connection was refused'],
  [/ETIMEDOUT|ESOCKETTIMEDOUT/, 'the request timed out'],
  [/ENOTFOUND|EAI_AGAIN/, 'the host name was not found'],
  [/EHOSTUNREACH|ENETUNREACH/, 'the host cannot be reached'],
  [/CERT|SSL|TLS|EPROTO|UNABLE_TO_VERIFY/, 'the TLS handshake failed'],
  [/ECONNRESET|EPIPE|socket hang up|aborted/, 'the server closed the connection before its reply was whole'],
  [/HPE_|Parse Error/, 'the reply is not valid HTTP'],
  [/REPLY_TOO_LARGE/, 'the reply is too large'],
  [/maxRedirects/, 'the redirects never end'],
  [/Z_\w+_ERROR/, 'the reply cannot be decompressed'],
];

const VARIABLE_IN_HOST = new RegExp(String.raw`^(?:\w+://)?[^/]*?(${VARIABLE_PATTERN})`);

/** Why there was no reply, in plain words and then in the system's. */
export function reasonOf({ code = '', message = '' }: { code?: string; message?: string }, url = ''): string {
  const unset = VARIABLE_IN_HOST.exec(url)?.[1];
  if (unset) return `the URL holds ${unset}, which has no value`;
  const detail = message.trim().split('\n')[0] || code;
  const cause = CAUSES.find(([pattern]) => pattern.test(code)) ?? CAUSES.find(([pattern]) => pattern.test(message));
  return `${cause?.[1] ?? 'the request could not be sent'} (${detail})`;
}
