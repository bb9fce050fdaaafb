import type { Place } from '../core/index.js';
import type { Leftover, ProbeKind, RequestDrift, Result, Verdict } from '../model/index.js';

export const JOURNAL_FILE = 'journal.ndjson';
export const JOURNAL_VERSION = 1;

/** One line of the journal, which also carries `v`, the version. A killed run has no `end`. */
export type Entry = RunStart | Suite | Result | RunEnd;

export interface RunStart {
  type: 'start';
  /** A UUID. */
  id: string;
  /** Unix milliseconds, like every time in the journal. */
  startedAt: number;
  /** The version of waybill. */
  waybill: string;
  shard?: { index: number; count: number };
}

/** One collection of the run. It comes before its results. */
export interface Suite {
  type: 'suite';
  /** Unique in its run. */
  name: string;
  /** A hash of the whole collection, which shards of one run share. */
  fingerprint: string;
  baseUrl?: string;
  /** `overlays` are those that were applied to it, in their order. */
  spec?: { file: string; version: string; overlays?: string[] };
  /** All that the spec declares, tested or not. */
  operations?: { key: string; id?: string; statuses: string[]; place?: Place }[];
  /** Where the overrides say that the server wants another request than the spec describes. */
  requestDrift?: RequestDrift[];
  pact?: VerifiedPact;
  /** Absent if that is not known: for a pact, a run of stock Newman, or one of an earlier release. */
  selection?: Selection;
}

/** Which part of a suite the user asked for. Shards of one run have the same. */
export interface Selection {
  /** The keys of the operations that `--only`, `--exclude` and `--folder` selected. Absent without these flags. */
  operations?: string[];
  /** The names of the scenarios that `--only` or `--exclude` left out. */
  otherScenarios?: string[];
  /** The keys of the tests that need not run: `--folder` or `--read-only` left them out, or they may have no work. */
  otherTests?: string[];
  /** The kinds that were asked for, and the most probes of one kind for one operation. */
  probes?: { kinds: ProbeKind[]; limit: number };
  /** What the suite is one of: `apis` for those of waybill.yaml, or the name of a folder or workspace of collections. */
  group?: string;
  /** `--api` or `--folder` may have left other suites out. */
  isPicked?: boolean;
}

export interface RunEnd {
  type: 'end';
  endedAt: number;
  /** Why the run ended before its last test. */
  stopped?: 'bail' | 'interrupt';
  /** What the run changed and could not undo. */
  leftovers: RunLeftover[];
}

export interface RunLeftover extends Leftover {
  suite: string;
  /** `waybill cleanup` can try to remove it. */
  removable?: boolean;
}

/** One run, or the shards of one, read back. */
export interface Journal {
  /** The folders that it was read from. */
  dirs: string[];
  start: RunStart;
  suites: Suite[];
  end?: RunEnd;
  /** Of a run without an end: what it has left, as far as no clean-up has removed it since. */
  leftovers?: RunLeftover[];
  counts: Record<Verdict, number>;
  /** In the order of a plain run, read from disk on each call. */
  results(): Iterable<Result>;
  /** Throws if a folder no longer holds this run. Whoever writes beside the journal asks first. */
  checkUnchanged?(): void;
}

/** The pact that a suite verified, with all that `waybill report` needs to publish the verdict later. */
export interface VerifiedPact {
  consumer: string;
  provider: string;
  /** One for each interaction, in the order of its results: the broker's id, or else null. */
  interactions: (string | null)[];
  /** Why its failures do not fail the job. */
  tolerated?: string;
  /** The broker's links. A pact from a file has none. */
  links?: { results: string; provider?: string };
  /** Of the provider. */
  version?: string;
  branch?: string;
}
