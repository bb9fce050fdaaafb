// What the monitor and its worker thread tell each other.
import type { Outcome } from '../../app/index.js';
import type { Given, runOptions } from '../../config/index.js';
import type { Host, Terminal } from '../../core/index.js';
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
