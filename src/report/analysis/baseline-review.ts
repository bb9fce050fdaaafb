// What comparing a run with the baseline gives.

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
