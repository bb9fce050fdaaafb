// A journal with what the gates (the baseline and --min-coverage) found. They change no verdict and no count.
import type { Journal } from '../../journal/index.js';
import { type LocatedFinding, type Result, isFailure } from '../../model/index.js';

/** What every reporter gets. Without a gate it is the plain journal. */
export interface ReviewedJournal extends Journal {
  baseline?: BaselineReview;
  /** `--min-coverage`, unless this is only one shard of a run. */
  minCoverage?: { percent: number; met: boolean };
}

/** One line of a baseline. */
export interface KnownFailure {
  suite: string;
  /** The key of a test. */
  test: string;
  /** The signature of the failure, such as `status: 500`. */
  failure: string;
}

export interface BaselineReview {
  /** The path as the user gave it. */
  file: string;
  /** How many of `counts.failed` and `counts.blocked` are known. */
  known: { failed: number; blocked: number };
  /** The entries whose test was run and no longer fails that way. */
  fixed: KnownFailure[];
  /** The baseline's suites, if a test failed and none of those suites is in this run. One may have been renamed. */
  otherSuites?: string[];
  /** How many entries the file held under a key of an earlier release. An update gives them today's. */
  renamed?: number;
  /** Set when this run wrote the file. */
  updated?: { added: number; removed: number };
  /** Why the file was left as it was, although it was to be updated. */
  notUpdated?: string;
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
  return result.verdict === 'blocked' ? 'blocked by a known failure' : 'a known failure';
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
