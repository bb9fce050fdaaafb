import { type Colors, NO_COLORS, count } from '../../core/index.js';
import type { LocatedFinding, Result } from '../../model/index.js';
import {
  type ReviewedJournal,
  causeKey,
  causesOf,
  exchangeOf,
  groupsOf,
  listMembers,
  titleIn,
  toleratedBecause,
} from '../analysis/index.js';
import { explain } from './explain.js';

export interface FailureText {
  title: string;
  exchange: string;
  /** Printable. */
  lines: string[];
}

/**
 * The tests that fail the run. Each cause is reported under the first test that has it, with the names of the
 * others.
 */
export function* failuresIn(journal: ReviewedJournal, colors: Colors = NO_COLORS): Iterable<FailureText> {
  const unreported = new Map(groupsOf(journal).failed);
  for (const result of unreported.size > 0 ? journal.results() : []) {
    if (result.verdict !== 'failed' || toleratedBecause(result) !== undefined) continue;
    const causes = causesOf(result);
    if (!causes.some(({ key }) => unreported.has(key))) continue;

    const shown = withFindings(result, (finding, check) => unreported.has(causeKey(result, finding, check)));
    const lines = explain(shown, colors, (finding, check) => {
      const key = causeKey(result, finding, check);
      const { size = 1, names = [] } = unreported.get(key) ?? {};
      unreported.delete(key);
      const others = { size: size - 1, names: names.slice(1) };
      return size > 1 ? [`The same in ${count(others.size, 'other test')}:`, ...listMembers(others)] : [];
    });
    yield { title: titleIn(journal, result), exchange: exchangeOf(result), lines };
  }
}

/** The result with only some of its findings, and without the checks that this leaves empty. */
function withFindings(result: Result, keeps: (finding: LocatedFinding, check: string) => boolean): Result {
  const checks = result.checks.flatMap((check) => {
    const findings = check.findings.filter((finding) => keeps(finding, check.name));
    return findings.length === 0 && check.findings.length > 0 ? [] : { ...check, findings };
  });
  return { ...result, checks };
}
