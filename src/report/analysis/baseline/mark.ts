import type { Journal } from '../../../journal/index.js';
import { type Result, isFailure } from '../../../model/index.js';
import { Blockers } from '../causes.js';
import { type Baseline, idOf } from './file.js';
import { isJudged, signatureOf, signaturesOf, testOf } from './signature.js';

/** The results of a journal, with `known` on what the baseline holds. */
export function* markKnown(journal: Journal, baseline: Baseline): Iterable<Result & { known?: boolean }> {
  const blockers = new Blockers<boolean>();
  for (const result of journal.results()) {
    const { verdict } = result;
    if (!isFailure(result)) {
      yield result;
      continue;
    }
    const marked = verdict === 'failed' && isJudged(result) ? markFailure(result, baseline) : undefined;
    const known = marked?.known ?? (verdict === 'blocked' && blockers.of(result) === true);
    blockers.add(result, known);
    yield { ...result, ...(marked && { checks: marked.checks }), ...(known && { known }) };
  }
}

function markFailure(result: Result, baseline: Baseline): Pick<Result, 'checks'> & { known: boolean } {
  const holds = (failure: string): boolean =>
    baseline.has(idOf({ suite: result.suite, test: testOf(result), failure }));
  const checks = result.checks.map((check) => ({
    ...check,
    findings: check.findings.map((one) =>
      holds(signatureOf(result, check.name, one)) ? { ...one, known: true } : one,
    ),
  }));
  const failures = signaturesOf(result);
  return { checks, known: failures.length > 0 && failures.every(holds) };
}
