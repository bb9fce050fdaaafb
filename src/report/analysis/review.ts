// A journal as the gates see it. Verdicts and counts stay the true ones; the gates only add to them.
import type { Journal } from '../../journal/index.js';
import { type LocatedFinding, type Result, isFailure } from '../../model/index.js';

/** What every reporter gets. Without a gate it is the plain journal. */
export interface ReviewedJournal extends Journal {
  baseline?: BaselineReview;
  /** `--min-coverage`, unless this is only one shard of a run. */
  minCoverage?: { percent: number; met: boolean };
}

export interface BaselineReview {
  /** As the user named it. */
  file: string;
  /** How many of `counts.failed` and `counts.blocked` are known. */
  known: { failed: number; blocked: number };
  /** The entries whose test was run and no longer fails that way. */
  fixed: { suite: string; test: string; failure: string }[];
  /** The suites of the file, if something failed and none of them is in this run. */
  otherSuites?: string[];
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

/** Why a test that did not pass leaves the run green, if it does. */
export function excuseOf(result: Result): string | undefined {
  if (!isFailure(result)) return undefined;
  if (!isKnown(result)) return result.tolerated;
  return result.verdict === 'blocked' ? 'blocked by a known failure' : 'a known failure';
}

/** Whether the journal holds only a part of a run, which cannot be judged as a whole. */
export function isShard({ start }: Journal): boolean {
  return (start.shard?.count ?? 1) > 1;
}

/** A name or a key, without what tells a shard's copy of a Setup or Teardown test from the first. */
export function withoutShard(label: string): string {
  return label.replace(/ \(shard \d+\/\d+\)$/, '');
}

/** Several reporters ask the same of one journal, and each answer takes a pass over its file. */
export function oncePerJournal<T>(compute: (journal: ReviewedJournal) => T): (journal: ReviewedJournal) => T {
  const answers = new WeakMap<Journal, T>();
  return (journal) => {
    if (!answers.has(journal)) answers.set(journal, compute(journal));
    return answers.get(journal) as T;
  };
}
