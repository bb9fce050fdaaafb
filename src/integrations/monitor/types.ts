import type { Verdict } from '../../model/index.js';

/** A test that failed, errored, was blocked or no longer runs. */
export interface Failure {
  /** Names the same test in every run. */
  key: string;
  /** The key under which an earlier release may have announced it. */
  formerKey?: string;
  title: string;
  /** `GET /pets → 500`. */
  exchange: string;
  reason: string;
}

/** Why a run as a whole failed. */
export interface RunProblem {
  code: string;
  message: string;
  isBadInput?: boolean;
}

/** What one run found. */
export interface Summary {
  /** The names of its suites. */
  subject?: string;
  counts: Record<Verdict, number>;
  /** How many of the failed and blocked tests the baseline tolerates. They are not among `failures`. */
  known?: number;
  /** Absent when no request got a reply. */
  latency?: { medianMs: number; p95Ms: number };
  failures: Failure[];
  /** `--bail` left tests out, which may be failing too. */
  hasBailed?: boolean;
  problem?: RunProblem;
  /** How many records the run could not delete. */
  leftovers: number;
}

/** One line of the history. It holds only the first failures. */
export interface RunRecord extends Summary {
  number: number;
  startedAt: number;
  durationMs: number;
  passed: boolean;
}

/** What the status page and the metrics show. */
export interface Status {
  /** The oldest first. */
  runs: readonly RunRecord[];
  schedule: string;
  /** Absent during a run. */
  nextRunAt?: number;
  /** If the monitor has made no progress by this time, it is stuck. */
  dueBy: number;
  undeliveredRuns: number;
  unsentAlerts: number;
}
