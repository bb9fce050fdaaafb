import { type Colors, NO_COLORS, count } from '../../core/index.js';
import type { LocatedFinding, Result } from '../../model/index.js';
import {
  type ReviewedJournal,
  causeKey,
  causesOf,
  digestOf,
  exchangeOf,
  excuseOf,
  listMembers,
  titleIn,
} from '../analysis/index.js';
import { explain } from './explain.js';

export interface Failure {
  title: string;
  exchange: string;
  /** Printable. */
  lines: string[];
}

/** The tests that fail the run. Each cause is told with the first test that has it, which then names the others. */
export function* failuresIn(journal: ReviewedJournal, colors: Colors = NO_COLORS): Iterable<Failure> {
  const untold = new Map(digestOf(journal).failed);
  for (const result of untold.size > 0 ? journal.results() : []) {
    if (result.verdict !== 'failed' || excuseOf(result) !== undefined) continue;
    const causes = causesOf(result);
    if (!causes.some(({ key }) => untold.has(key))) continue;

    const shown = only(result, (finding, check) => untold.has(causeKey(result, finding, check)));
    const lines = explain(shown, colors, (finding, check) => {
      const key = causeKey(result, finding, check);
      const { size = 1, names = [] } = untold.get(key) ?? {};
      untold.delete(key);
      const others = { size: size - 1, names: names.slice(1) };
      return size > 1 ? [`The same in ${count(others.size, 'other test')}:`, ...listMembers(others)] : [];
    });
    yield { title: titleIn(journal, result), exchange: exchangeOf(result), lines };
  }
}

/** The result with only some of its findings, and without the checks that this leaves empty. */
function only(result: Result, keeps: (finding: LocatedFinding, check: string) => boolean): Result {
  const checks = result.checks.flatMap((check) => {
    const findings = check.findings.filter((finding) => keeps(finding, check.name));
    return findings.length === 0 && check.findings.length > 0 ? [] : { ...check, findings };
  });
  return { ...result, checks };
}
