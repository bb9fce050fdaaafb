// What comparing a run with the baseline gives.
import type { Place } from '../../core/index.js';
import type { LocatedFinding } from '../../model/index.js';

/** One line of a baseline. */
export interface KnownFailure {
  suite: string;
  /** The key of a test. Empty for a cause, which holds in every test. */
  test: string;
  /** The signature of the failure, such as `status: 500`, or a cause, such as `Pet.tag is null`. */
  failure: string;
}

/** What people add to an entry. A finding that such an entry holds has it as `accepted`. */
export interface Acceptance {
  reason?: string;
  /** The day on which the entry blocks again, like `2030-03-01`. */
  until?: string;
}

export interface DatedFailure extends KnownFailure, Acceptance {
  /** Where the entry stands in the baseline. */
  place?: Place;
}

export interface BaselineReview {
  /** The path as the user gave it. */
  file: string;
  /** How many of `counts.failed` and `counts.blocked` are known. */
  known: { failed: number; blocked: number };
  /** The entries whose test was run and no longer fails that way. */
  fixed: KnownFailure[];
  /** Causes that did not occur, in a run that cannot show them to be fixed. They are kept. */
  unproven?: KnownFailure[];
  /** The entries whose date has come, and whose failure therefore fails this run. */
  expired?: DatedFailure[];
  /** Those that will soon. */
  expiring?: DatedFailure[];
  /** How many entries of tests a cause has made needless. An update removes them. */
  covered?: number;
  /** After an update: how many entries of tests could be causes. */
  perTest?: number;
  /** The baseline's suites, if a test failed and none of those suites is in this run. One may have been renamed. */
  otherSuites?: string[];
  /** How many entries the file held under a key of an earlier release. An update gives them today's. */
  renamed?: number;
  /** Set when this run wrote the file. */
  updated?: { added: number; removed: number };
  /** Why the file was left as it was, although it was to be updated. */
  notUpdated?: string;
}

/** The reasons and dates of the entries that hold these findings. Undefined if they have none. */
export function whyAccepted(findings: (LocatedFinding & { accepted?: Acceptance })[]): string | undefined {
  const texts = findings.map(({ accepted: { reason, until } = {} }) =>
    [reason, until && `until ${until}`].filter(Boolean).join(', '),
  );
  return [...new Set(texts)].filter(Boolean).join('; ') || undefined;
}
