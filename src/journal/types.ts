import type { Place } from '../base/diagnostic.js';
import type { CaseIds } from '../overrides/types.js';
import type { ProbeKind, Role } from '../plan/types.js';
import type { ChainedValue, Check, CreatedRecord, Finding } from '../sandbox/protocol.js';
import type { VerifiedPact } from './pacts.js';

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
  spec?: { file: string; version: string };
  /** All that the spec declares, tested or not. */
  operations?: { key: string; id?: string; statuses: string[]; place?: Place }[];
  pact?: VerifiedPact;
}

export const VERDICTS = ['passed', 'failed', 'errored', 'blocked', 'skipped'] as const;
export type Verdict = (typeof VERDICTS)[number];

export function isFailure({ verdict }: { verdict: Verdict }): boolean {
  return verdict !== 'passed' && verdict !== 'skipped';
}

export interface Result {
  type: 'result';
  /** A UUID of this one result: the idempotency key of its delivery. */
  id: string;
  /** Names the same test in every run of its suite. */
  key: string;
  suite: string;
  folders: string[];
  name: string;
  role: Role;
  /** Set if it is a probe, and not the operation's usual request. */
  probe?: ProbeKind;
  operation?: { key: string; id?: string };
  /** Sorting a suite's results by iteration, then by this, gives the order of a plain run. */
  order: number;
  /** From 0. */
  iteration: number;
  /** The row of the data file, as far as the test reports it. */
  parameters?: Record<string, string>;
  /** From 1, in a run with several lanes. */
  lane?: number;
  verdict: Verdict;
  /** Why it errored, was blocked or was skipped. */
  reason?: string;
  /** The name of the step at the root of a block. */
  blockedBy?: string;
  /** Why its failure does not fail the run, such as a pending pact. */
  tolerated?: string;
  /** An interaction of a pact that this service left to others. */
  unclaimed?: boolean;
  startedAt: number;
  durationMs: number;
  checks: LocatedCheck[];
  warnings: LocatedFinding[];
  cases: CaseIds;
  inputs: ChainedValue[];
  request?: SentRequest;
  reply?: ReceivedReply;
}

export interface LocatedFinding extends Finding {
  place?: Place;
}

export interface LocatedCheck extends Omit<Check, 'findings'> {
  findings: LocatedFinding[];
}

export interface Message {
  headers: [name: string, value: string][];
  /** Cut to the journal's limit. Absent when empty or binary. */
  body?: string;
  /** The size of the whole body. */
  bytes: number;
  cut?: boolean;
}

export interface SentRequest extends Message {
  method: string;
  url: string;
}

export interface ReceivedReply extends Message {
  status: number;
  latencyMs: number;
}

export interface RunEnd {
  type: 'end';
  endedAt: number;
  /** Why the run ended before its last test. */
  stopped?: 'bail' | 'interrupt';
  /** What the run created and could not delete. */
  leftovers: (CreatedRecord & { suite: string })[];
}

/** One run, or the shards of one, read back. */
export interface Journal {
  /** The folders that it was read from. */
  dirs: string[];
  start: RunStart;
  suites: Suite[];
  end?: RunEnd;
  counts: Record<Verdict, number>;
  /** In the order of a plain run, read from disk on each call. */
  results(): Iterable<Result>;
}

/** The first header of a name, which is given in lower case. */
export function headerOf(headers: Message['headers'], wanted: string): string | undefined {
  return headers.find(([name]) => name.toLowerCase() === wanted)?.[1];
}
