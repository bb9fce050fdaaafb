// What the monitor and its worker thread tell each other.
import type { Host, Terminal } from '../base/host.js';
import type { Given } from '../config/option.js';
import type { runOptions } from '../config/options.js';
import type { Outcome } from '../library/report.js';
import type { Problem } from './types.js';

export interface WorkerSetup extends Pick<Host, 'cwd' | 'env'> {
  flags: Given<typeof runOptions>;
  secrets: string[];
  terminals: Record<'out' | 'err', Omit<Terminal, 'write'>>;
}

/** A run into `reportDir`, or else one more delivery of the journal there. */
export interface Task {
  reportDir: string;
  deliverTo?: string[];
}

export type TaskResult =
  | { outcome: Pick<Outcome, 'status' | 'links' | 'undelivered'>; problem?: undefined }
  | { outcome?: undefined; problem: Problem };

/** `overdueAt` is when the deadline struck, if it did. */
export type TimedResult = TaskResult & { overdueAt?: number };

export type ToWorker = Task | 'stop';

export type FromWorker = { stream: 'out' | 'err'; text: string } | { result: TaskResult };
