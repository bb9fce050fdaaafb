import { randomUUID } from 'node:crypto';
import { type Json, isObject, toText } from '../core/index.js';
import type { Check, Finding, LocatedFinding, ReceivedReply, Result, SentRequest } from '../model/index.js';
import { type Note, blameRequest } from '../runtime/index.js';
import type { Test } from './tests.js';
import type { RunnableSuite } from './types.js';

/** All that was seen of one try at a request. */
export interface Attempt {
  test: Test;
  iteration: number;
  startedAt: number;
  assertions: Check[];
  scriptErrors: Set<string>;
  warnings: Finding[];
  note?: Note;
  request?: SentRequest;
  reply?: ReceivedReply;
  /** Why there was no reply. */
  failure?: string;
}

export type SuiteFacts = { name: string; rows: Record<string, unknown>[] };

export function beginAttempt(test: Test, iteration: number): Attempt {
  return { test, iteration, startedAt: Date.now(), assertions: [], scriptErrors: new Set(), warnings: [] };
}

/** The result of a test that no lane has a word on. */
export function unsentResult(
  test: Test,
  iteration: number,
  outcome: Pick<Result, 'verdict' | 'reason'>,
  suite: SuiteFacts,
): Result {
  return { ...toResult(beginAttempt(test, iteration), suite), ...outcome };
}

/** Gives each finding its place in the spec. */
export function withPlaces(result: Result, suite: Pick<RunnableSuite, 'locate'>): Result {
  const locate = (finding: Finding): LocatedFinding => ({
    ...finding,
    place: finding.pointer === undefined ? undefined : suite.locate?.(finding.pointer),
  });
  const checks = result.checks.map((check) => ({ ...check, findings: check.findings.map(locate) }));
  return { ...result, checks, warnings: result.warnings.map(locate) };
}

export function toResult(attempt: Attempt, suite: SuiteFacts): Result {
  const { test, note, iteration, startedAt, request, reply } = attempt;
  const checks = checksOf(attempt);
  return {
    type: 'result',
    id: randomUUID(),
    key: note?.key ?? test.key,
    suite: suite.name,
    folders: test.folders,
    name: test.name,
    role: note?.role ?? test.role,
    probe: note?.probe ?? test.probe,
    operation: note?.operation ?? test.operation,
    // A step whose script was edited beyond recognition still reports its key when it runs.
    handWritten: note?.key === undefined ? test.handWritten : undefined,
    order: test.order,
    iteration,
    parameters: parametersOf(test.columns, suite.rows[iteration] ?? suite.rows.at(-1)),
    ...judge(attempt, checks),
    startedAt,
    durationMs: Date.now() - startedAt,
    checks,
    warnings: [...(note?.warnings ?? []), ...attempt.warnings],
    cases: test.cases,
    inputs: note?.inputs ?? [],
    request,
    reply,
  };
}

function judge({ note, failure, request }: Attempt, checks: Check[]): Pick<Result, 'verdict' | 'reason' | 'blockedBy'> {
  if (failure !== undefined) return { verdict: 'errored', reason: failure };
  if (note?.outcome === 'blocked') return { verdict: 'blocked', reason: note.reason, blockedBy: note.blockedBy };
  if (checks.some(({ status }) => status === 'failed')) return { verdict: 'failed' };
  return request || note?.outcome === 'ran'
    ? { verdict: 'passed' }
    : { verdict: 'skipped', reason: note?.reason ?? 'its script skipped it' };
}

function checksOf({ note, failure, assertions, scriptErrors }: Attempt): Check[] {
  // Tests of a reply that never came, or of a request never sent, would only bury the cause.
  if (failure !== undefined || note?.outcome === 'blocked') return [];
  const own = note?.checks ?? [];
  const others = note?.outcome === 'skipped' ? [] : [...assertions];
  for (const { name, status } of own) {
    const twin = others.findIndex((assertion) => assertion.name === name && assertion.status === status);
    if (twin >= 0) others.splice(twin, 1);
  }
  const findings = [...scriptErrors].map((actual): Finding => ({
    side: 'request',
    part: 'script',
    expected: 'no error',
    actual,
  }));
  const scripts: Check[] =
    findings.length > 0 ? [{ name: 'Scripts run without error', status: 'failed', findings }] : [];
  return [...own, ...(note?.atFault ? blameRequest(others) : others), ...scripts];
}

function parametersOf(columns: string[], row: Record<string, unknown> | undefined): Result['parameters'] {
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
