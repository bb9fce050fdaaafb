// What comparing a run with the `--observed` file gives.
import type { Place } from '../../core/index.js';

/** The keyword of a finding that only the file of `--observed` asks for. */
export const OBSERVED_KEYWORD = 'observed';

/** Something that earlier runs had, and this one has not. */
export interface Loss {
  suite: string;
  /** The key of a test. */
  test: string;
  /** A field of its reply, the run's new record in its list, or the test itself. */
  kind: 'field' | 'record' | 'test';
  /** For a field: its JSONPath. */
  field?: string;
  /** For a test: why it no longer runs. */
  reason?: string;
  /** Its line in the file. */
  place?: Place;
}

export interface ObservedReview {
  /** The path as the user gave it. */
  file: string;
  /** They fail the run, unless it has `updated` the file. */
  losses: Loss[];
  /** How many of the file's tests ran, and how many of their fields that always came were there. */
  confirmed: { tests: number; fields: number };
  /** How many tests ran, and how many fields came, that the file did not have. */
  added: { tests: number; fields: number };
  /** How many replies could not be compared, since only their start was kept. */
  unread: number;
  /** The file's suites, if none of them is in this run. One may have been renamed. */
  otherSuites?: string[];
  /** Set when this run wrote the file. */
  updated?: boolean;
  /** Why the file was left as it was, although it was to be updated. */
  notUpdated?: string;
}

/** They fail the run, and have no result that could say so. */
export function missingTestsOf({ observed }: { observed?: ObservedReview }): Loss[] {
  return observed && !observed.updated ? observed.losses.filter(({ kind }) => kind === 'test') : [];
}
