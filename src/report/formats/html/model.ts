// The data that the reporter writes and the page's script reads. Its text is not escaped.
import type { ChainedValue, Check, Finding, ReceivedReply, SentRequest, Verdict } from '../../../model/index.js';
import {
  type AccessTable,
  type Counts,
  type Coverage,
  FAILURES_FIRST,
  type FailureClass,
  type ShownVerdict,
  type SuiteTally,
} from '../../analysis/index.js';

/** Failures first. A `known` or `tolerated` test did not pass, and does not fail the run. */
export const STATES: readonly ShownVerdict[] = FAILURES_FIRST;

export function failsTheRun(state: ShownVerdict | 'warning'): boolean {
  return state === 'failed' || state === 'errored' || state === 'blocked';
}

/** The most characters of a name or a sentence in the list and the overview. */
export const LABEL_LENGTH = 300;

export interface RunSummary {
  title: string;
  tone: 'passed' | 'failed' | 'warning';
  headline: string;
  notices: string[];
  waybill: string;
  startedAt: number;
  durationMs?: number;
  shard?: string;
  counts: Counts;
  suites: (Partial<SuiteTally> & { name: string; baseUrl?: string; spec?: string })[];
  topics: Topic[];
  /** What to do about the failures that need the user's input. */
  nextStep?: string;
  /** For each kind or class, how many tests have a topic that did not fit into `topics`. */
  unlisted: Partial<Record<Topic['kind'] | FailureClass, number>>;
  leftovers: string[];
  /** The entries of the baseline that no longer fail. */
  fixed: string[];
  /** The tests of the `--observed` file that no longer run. */
  missing: string[];
  /** The `result` of a cell is the id of a `Row`, or empty if the file had no room for that. */
  access: AccessTable[];
  coverage?: Coverage;
  minCoverage?: number;
}

/** What several tests may share: the cause of a failure, a warning, or the reason for a skip. */
export interface Topic {
  kind: Exclude<ShownVerdict, 'passed'> | 'warning';
  /** For the kind `failed`. */
  class?: FailureClass;
  /** Its position among the ranked causes, for the kind `failed`. */
  rank?: number;
  title: string;
  check?: string;
  source?: string;
  /** The values that waybill guessed, in words. */
  guessed?: string;
  tests: number;
  /** How many other tests lack a value because of it. */
  blocked?: number;
}

/** A result as the list, the search and the charts need it. */
export interface Row {
  /** The same for this test in every run. */
  id: string;
  /** An index into `RunSummary.suites`. */
  suite: number;
  /** The whole path, for display. */
  folder: string;
  /** The first folder of the path. Absent if it equals `folder`. */
  topFolder?: string;
  name: string;
  /** The name without its iteration, as `blockedBy` and `inputs` give it. Absent if it equals `name`. */
  step?: string;
  state: ShownVerdict;
  /** Its role or kind of probe, unless it is a plain test. */
  tag?: string;
  /** `as reader`, unless its name says so. */
  sender?: string;
  route?: string;
  operationId?: string;
  status?: number;
  headline?: string;
  warned?: true;
  /** Indexes into `RunSummary.topics`. */
  topics?: number[];
  /** Milliseconds from the start of the run. */
  at: number;
  ms: number;
  latency?: number;
  lane?: number;
  /** Where its `Detail` is, unless the file was full. */
  detail?: [pack: string, index: number];
}

/** A finding in words, with what the page needs to mark its place. */
export interface Mark extends Pick<Finding, 'side' | 'part' | 'at' | 'keys' | 'pointer'> {
  tone: 'failed' | 'known' | 'warning';
  text: string;
  /** The short text that is shown beside the marked line. */
  note: string;
  source?: string;
  isMissing?: boolean;
}

/** All else about a result. It is unpacked when the test is opened. */
export interface Detail {
  verdict: Verdict;
  reason?: string;
  /** Why its failure does not fail the run. */
  tolerated?: string;
  blame: string[];
  /** The values that waybill guessed, in words. */
  guessed?: string;
  blockedBy?: string;
  serverMessage?: string;
  hint?: string;
  override?: string;
  /** The operation's place in the spec. */
  source?: string;
  cases: string[];
  checks: (Omit<Check, 'findings'> & { marks: Mark[] })[];
  warnings: Mark[];
  inputs: ChainedValue[];
  curl?: string;
  request?: SentRequest;
  reply?: ReceivedReply;
}
