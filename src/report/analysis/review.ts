// A journal with what the gates found. Only --observed changes verdicts and counts: it fails a reply with a loss.
import type { Journal } from '../../journal/index.js';
import { type LocatedFinding, type Result, isFailure } from '../../model/index.js';
import { type BaselineReview, whyAccepted } from './baseline-review.js';
import type { ObservedReview } from './observed-review.js';

/** What every reporter gets. Without a gate it is the plain journal. */
export interface ReviewedJournal extends Journal {
  baseline?: BaselineReview;
  observed?: ObservedReview;
  /** `--min-coverage`, unless this is only one shard of a run. */
  minCoverage?: { percent: number; met: boolean };
}

/**
 * Whether the baseline holds a finding. A result is known if all its findings are, or if a known failure blocked it;
 * it then keeps its verdict, and does not fail the run.
 */
export function isKnown(subject: Result | LocatedFinding): boolean {
  return 'known' in subject && subject.known === true;
}

/** Why a test that did not pass does not fail the run. Undefined if it does, and for a passed or skipped test. */
export function toleratedBecause(result: Result): string | undefined {
  if (!isFailure(result)) return undefined;
  if (!isKnown(result)) return result.tolerated;
  if (result.verdict === 'blocked') return 'blocked by a known failure';
  const why = whyAccepted(result.checks.flatMap(({ findings }) => findings));
  return why ? `a known failure: ${why}` : 'a known failure';
}

/** Whether the journal holds only a part of a run, which cannot be judged as a whole. */
export function isShard({ start }: Journal): boolean {
  return (start.shard?.count ?? 1) > 1;
}

/** Caches a computation for each journal, because several reporters need it and it reads the whole file. */
export function oncePerJournal<T>(compute: (journal: ReviewedJournal) => T): (journal: ReviewedJournal) => T {
  const answers = new WeakMap<Journal, T>();
  return (journal) => {
    if (!answers.has(journal)) answers.set(journal, compute(journal));
    return answers.get(journal) as T;
  };
}
