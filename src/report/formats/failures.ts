import { type Colors, NO_COLORS, cached, count } from '../../core/index.js';
import type { Result } from '../../model/index.js';
import {
  type FailureClass,
  type RankedCause,
  type ReviewedJournal,
  causeKey,
  exchangeOf,
  listMembers,
  membersOf,
  rankedCausesOf,
  titleIn,
} from '../analysis/index.js';
import { explain } from './explain.js';

/** With more failures than this, a report gives each cause a line or two, so that they stay in sight. */
export const MOST_IN_FULL = 15;

export interface FailureText {
  title: string;
  exchange: string;
  /** Printable. */
  lines: string[];
}

/**
 * Each cause is told under the first test that has it, with the names of the others. These are the causes of each
 * such test, by its id, the most important first.
 */
export function causesByFirstTest(journal: ReviewedJournal): Map<string | undefined, RankedCause[]> {
  const byTest = new Map<string | undefined, RankedCause[]>();
  for (const cause of rankedCausesOf(journal)) cached(byTest, cause.tests[0]?.id, () => []).push(cause);
  return byTest;
}

/** The tests that fail the run, and whose most important cause is of this class. */
export function* failuresIn(journal: ReviewedJournal, wanted: FailureClass, colors = NO_COLORS): Iterable<FailureText> {
  const told = new Map([...causesByFirstTest(journal)].filter(([, [first]]) => first?.class === wanted));
  for (const result of told.size > 0 ? journal.results() : []) {
    const causes = told.get(result.id);
    if (causes)
      yield { title: titleIn(journal, result), exchange: exchangeOf(result), lines: tell(causes, result, colors) };
  }
}

function tell(causes: RankedCause[], result: Result, colors: Colors): string[] {
  const untold = new Map(causes.map(({ key, tests }) => [key, tests.slice(1)]));
  return explain(result, colors, {
    keeps: (finding, check) => untold.has(causeKey(result, finding, check)),
    remarks(finding, check) {
      const key = causeKey(result, finding, check);
      const others = untold.get(key) ?? [];
      untold.delete(key);
      if (others.length === 0) return [];
      return [`The same in ${count(others.length, 'other test')}:`, ...listMembers(membersOf(others))];
    },
  });
}
