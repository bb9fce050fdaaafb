// The `access` table as a run found it: for each operation and actor, what was expected and what happened.
import { cached, count } from '../../core/index.js';
import { type Access, type Actor, DEFAULT_ACTOR, type Result } from '../../model/index.js';
import { oncePerJournal } from './review.js';
import { FAILURES_FIRST, type ShownVerdict, shownVerdictOf } from './tally.js';
import { headlineOf, statusFindingOf } from './wording.js';

/** The status contradicts the table, or is `unexpected`: neither what the table asks for nor the opposite. */
const WRONG_OUTCOMES = ['hole', 'wrongly-refused', 'unexpected'] as const;
const OUTCOMES = [...WRONG_OUTCOMES, 'not-tested', 'refused', 'allowed'] as const;

export type AccessOutcome = (typeof OUTCOMES)[number];
export type AccessCounts = Record<AccessOutcome, number>;

const OUTCOME_NAMES: Record<AccessOutcome, string> = {
  hole: 'HOLE',
  'wrongly-refused': 'wrongly refused',
  unexpected: 'unexpected',
  'not-tested': 'not tested',
  refused: 'refused',
  allowed: 'allowed',
};

/** One actor and one operation. Of several iterations, it tells the worst. */
export interface AccessCell {
  actor: Actor;
  expected: Access;
  outcome: AccessOutcome;
  status?: number;
  /** A test may fail although its outcome is `allowed` or `refused`, as when its body drifts. */
  verdict: ShownVerdict;
  /** Why it did not pass. */
  reason?: string;
  /** The id of the result. */
  result: string;
}

export interface AccessOperation {
  key: string;
  /** An actor that has no test of the operation has no cell. */
  cells: AccessCell[];
}

/** In the order of a plain run. No text is escaped. */
export interface AccessTable {
  suite: string;
  actors: Actor[];
  operations: AccessOperation[];
  counts: AccessCounts;
}

type CellsByOperation = Map<string, Map<Actor, AccessCell>>;

/** One for each suite that has a test of access. */
export const accessTablesOf = oncePerJournal((journal): AccessTable[] => {
  const suites = new Map<string, CellsByOperation>();
  for (const result of journal.results()) {
    const { suite, operation, access } = result;
    if (!access || !operation) continue;
    const operations = cached(suites, suite, (): CellsByOperation => new Map());
    const cells = cached(operations, operation.key, () => new Map<Actor, AccessCell>());
    const cell = toCell(result, access);
    const earlier = cells.get(cell.actor);
    if (!earlier || worstFirst(cell, earlier) < 0) cells.set(cell.actor, cell);
  }
  return [...suites].map(([suite, operations]) => toTable(suite, operations));
});

function toTable(suite: string, byOperation: CellsByOperation): AccessTable {
  const operations = [...byOperation].map(([key, cells]) => ({ key, cells: [...cells.values()] }));
  const cells = cellsIn({ operations });
  return { suite, actors: [...new Set(cells.map(({ actor }) => actor))], operations, counts: countOutcomes(cells) };
}

function toCell(result: Result, expected: Access): AccessCell {
  const { id, actor = DEFAULT_ACTOR, reply, verdict } = result;
  return {
    actor,
    expected,
    outcome: outcomeOf(result, expected),
    status: reply?.status,
    verdict: shownVerdictOf(result),
    reason: verdict === 'passed' ? undefined : headlineOf(result),
    result: id,
  };
}

function outcomeOf(result: Result, { isForbidden }: Access): AccessOutcome {
  const { reply, verdict } = result;
  if (!reply || (verdict !== 'passed' && verdict !== 'failed')) return 'not-tested';
  const finding = statusFindingOf(result);
  if (finding?.breach) return finding.breach.could ? 'hole' : 'wrongly-refused';
  if (finding) return 'unexpected';
  if (reply.status >= 400) return 'refused';
  // A script that threw may have kept the status from being judged.
  return isForbidden ? 'unexpected' : 'allowed';
}

/** For sorting: a wrong status comes first, even if the baseline holds it. */
export function worstFirst(one: AccessCell, other: AccessCell): number {
  const byOutcome = ({ outcome }: AccessCell): number => Math.min(OUTCOMES.indexOf(outcome), WRONG_OUTCOMES.length);
  const byVerdict = ({ verdict }: AccessCell): number => FAILURES_FIRST.indexOf(verdict);
  return byOutcome(one) - byOutcome(other) || byVerdict(one) - byVerdict(other);
}

export function cellsIn({ operations }: Pick<AccessTable, 'operations'>): AccessCell[] {
  return operations.flatMap(({ cells }) => cells);
}

function countOutcomes(cells: AccessCell[]): AccessCounts {
  const counts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as AccessCounts;
  for (const { outcome } of cells) counts[outcome] += 1;
  return counts;
}

/** `1 hole, 3 refused, 3 allowed`. */
export function describeOutcomes(cells: AccessCell[]): string {
  const counts = countOutcomes(cells);
  const describe = (outcome: AccessOutcome): string =>
    outcome === 'hole' ? count(counts.hole, 'hole') : `${counts[outcome]} ${OUTCOME_NAMES[outcome]}`;
  return OUTCOMES.filter((outcome) => counts[outcome] > 0)
    .map(describe)
    .join(', ');
}

/** `refused 403`, `HOLE 204 (known)`, `allowed 200 (failed)`, `not tested (blocked)`. */
export function describeCell({ outcome, status, verdict }: AccessCell): string {
  const name = OUTCOME_NAMES[outcome];
  const happened = outcome === 'not-tested' ? name : `${name} ${status}`;
  const isWrong = WRONG_OUTCOMES.some((wrong) => wrong === outcome);
  const goesWithoutSaying = isWrong ? verdict === 'failed' : verdict === 'passed' || verdict === 'skipped';
  return goesWithoutSaying ? happened : `${happened} (${verdict})`;
}

/** `403 or 404`. */
export function describeExpected({ expected }: AccessCell): string {
  return expected.status.join(' or ');
}
