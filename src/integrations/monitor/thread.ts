// Runs take place in a worker thread. Newman keeps memory from every run, and a script may never return: ending the
// thread solves both.
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { type BirpcReturn, createBirpc } from 'birpc';
import type { Outcome } from '../../app/index.js';
import type { Given, runOptions } from '../../config/index.js';
import type { Host, Terminal } from '../../core/index.js';
import type { RunProblem } from './types.js';

/** Loading Newman takes a second or two, so runs that follow closely share a thread. */
const JOBS_PER_THREAD = 20;
const IDLE_MS = 5000;

export interface WorkerSetup extends Pick<Host, 'cwd' | 'env'> {
  flags: Given<typeof runOptions>;
  secrets: string[];
  terminals: Record<'out' | 'err', Omit<Terminal, 'write'>>;
}

/** A run into `reportDir`. With `deliverTo`, the journal that is already there is sent to those reporters. */
export interface MonitorJob {
  reportDir: string;
  deliverTo?: string[];
  /** In place of a run: deletes the records that `reportDir` lists. */
  cleanUp?: { mostTries: number };
}

export interface JobResult {
  /** Absent if there is a `problem`. */
  outcome?: Pick<Outcome, 'status' | 'links' | 'undelivered'>;
  /** For a clean-up, in place of `outcome`. */
  cleaned?: { removed: number; left: number };
  problem?: RunProblem;
  /** When the job passed its deadline, if it did. */
  overdueAt?: number;
}

export interface WorkerFunctions {
  perform(job: MonitorJob): Promise<JobResult>;
  stop(): void;
}

export interface MonitorFunctions {
  write(stream: 'out' | 'err', text: string): void;
}

interface Connection {
  worker: Worker;
  rpc: BirpcReturn<WorkerFunctions, MonitorFunctions>;
  jobs: number;
}

/** Performs one job at a time, and starts and ends worker threads as needed. */
export class JobThread {
  #current?: Connection;
  #idle?: NodeJS.Timeout;

  constructor(
    private readonly given: Pick<WorkerSetup, 'flags' | 'secrets'>,
    readonly limits: { deadlineMs: number; graceMs: number },
    private readonly host: Host,
  ) {}

  /** Never rejects, and ends within the deadline and the grace period. */
  async perform(job: MonitorJob, signal: AbortSignal): Promise<JobResult> {
    clearTimeout(this.#idle);
    if (!this.#current || this.#current.rpc.$closed) this.#current = this.#start();
    const thread = this.#current;
    thread.jobs += 1;
    // A delivery has no teardown to wait for, and the next try continues it.
    const graceMs = job.deliverTo ? 0 : this.limits.graceMs;
    let overdueAt: number | undefined;
    let grace: NodeJS.Timeout | undefined;
    const stop = (): void => {
      void thread.rpc.stop();
      grace ??= setTimeout(() => this.close(), graceMs);
    };
    const deadline = setTimeout(() => {
      if (!signal.aborted) overdueAt = Date.now();
      stop();
    }, this.limits.deadlineMs);
    signal.addEventListener('abort', stop);
    const running = thread.rpc.perform(job);
    if (signal.aborted) stop();

    const result = await running.catch(({ message }: Error) => ({ problem: { code: 'run-crashed', message } }));
    signal.removeEventListener('abort', stop);
    clearTimeout(deadline);
    clearTimeout(grace);
    if (overdueAt || thread.jobs >= JOBS_PER_THREAD) this.close();
    else this.#idle = setTimeout(() => this.close(), IDLE_MS);
    return { ...result, overdueAt };
  }

  close(): void {
    clearTimeout(this.#idle);
    this.#current?.rpc.$close(new Error('It was cut off before it had ended'));
    void this.#current?.worker.terminate();
    this.#current = undefined;
  }

  #start(): Connection {
    const { cwd, env, out, err } = this.host;
    const terminals = {
      out: { isTTY: out.isTTY, columns: out.columns },
      err: { isTTY: err.isTTY, columns: err.columns },
    };
    const workerData: WorkerSetup = { ...this.given, cwd, env, terminals };
    const program = createRequire(import.meta.url).resolve('#monitor-worker');
    const worker = new Worker(program, { workerData, execArgv: ['--no-deprecation'] });
    const rpc = createBirpc<WorkerFunctions, MonitorFunctions>(
      { write: (stream, text) => this.host[stream].write(text) },
      {
        post: (message) => worker.postMessage(message),
        // birpc awaits what this returns before each call but not before an event, so `stop` could overtake its job.
        on: (listener) => void worker.on('message', listener),
        eventNames: ['stop'],
        timeout: -1,
      },
    );
    worker.on('error', (error) => rpc.$close(new Error(`The run broke: ${error}`)));
    worker.on('exit', () => rpc.$close(new Error('The run ended without a result')));
    return { worker, rpc, jobs: 0 };
  }
}
