import { hasExpired } from '../../../config/index.js';
import type { Journal } from '../../../journal/index.js';
import { type Result, isFailure } from '../../../model/index.js';
import { Blockers } from '../causes.js';
import { isJudged } from '../outage.js';
import { type Baseline, type Entry, type Failure, acceptanceOf, entryFor, failureOf, failuresIn } from './entry.js';

type Accepting = (failure: Failure) => Entry | undefined;

/** The results of a journal, with `known` on what the baseline holds. */
export function* markKnown(journal: Journal, baseline: Baseline): Iterable<Result & { known?: boolean }> {
  const accepting: Accepting = (failure) => {
    const entry = entryFor(failure, baseline);
    return hasExpired(entry?.until, journal.start.startedAt) ? undefined : entry;
  };
  const blockers = new Blockers<boolean>();
  for (const result of journal.results()) {
    const { verdict } = result;
    if (!isFailure(result)) {
      yield result;
      continue;
    }
    const marked = verdict === 'failed' && isJudged(result) ? markFailure(result, accepting) : undefined;
    const known = marked?.known ?? (verdict === 'blocked' && blockers.of(result) === true);
    blockers.add(result, known);
    yield { ...result, ...(marked && { checks: marked.checks }), ...(known && { known }) };
  }
}

function markFailure(result: Result, accepting: Accepting): Pick<Result, 'checks'> & { known: boolean } {
  const checks = result.checks.map((check) => ({
    ...check,
    findings: check.findings.map((finding) => {
      const entry = accepting(failureOf(result, check.name, finding));
      const accepted = entry && acceptanceOf(entry);
      return entry ? { ...finding, known: true, ...(accepted && { accepted }) } : finding;
    }),
  }));
  const failures = failuresIn(result);
  return { checks, known: failures.length > 0 && failures.every(accepting) };
}
