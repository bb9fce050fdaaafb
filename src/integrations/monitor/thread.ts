// Newman keeps memory from every run, and a script may never return. Ending a thread cures both.
import { Worker } from 'node:worker_threads';
import type { Outcome } from '../../app/index.js';
import type { Given, runOptions } from '../../config/index.js';
import type { Host, Terminal } from '../../core/index.js';
import type { Problem } from './types.js';

// What the monitor and its worker thread tell each other.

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

/** Loading Newman takes a second or two, so runs that follow closely share a thread. */
const TASKS_PER_THREAD = 20;
const IDLE_MS = 5000;

export interface Limits {
  deadlineMs: number;
  graceMs: number;
}

export interface Runner {
  /** One task at a time. It never rejects, and it ends within the deadline and the grace. */
  perform(task: Task, signal: AbortSignal): Promise<TimedResult>;
  close(): void;
}

export function createRunner(given: Pick<WorkerSetup, 'flags' | 'secrets'>, limits: Limits, host: Host): Runner {
  let thread: { worker: Worker; tasks: number } | undefined;
  let idle: NodeJS.Timeout | undefined;
  let finish: ((result: TaskResult) => void) | undefined;

  function close(): void {
    clearTimeout(idle);
    void thread?.worker.terminate();
    thread = undefined;
  }

  function abandon(message: string): void {
    close();
    finish?.({ problem: { code: 'run-crashed', message } });
  }

  function start(): Worker {
    const { cwd, env, out, err } = host;
    const terminals = {
      out: { isTTY: out.isTTY, columns: out.columns },
      err: { isTTY: err.isTTY, columns: err.columns },
    };
    const workerData: WorkerSetup = { ...given, cwd, env, terminals };
    const worker = new Worker(new URL(import.meta.resolve('#monitor-worker')), {
      workerData,
      execArgv: ['--no-deprecation'],
    });
    const isCurrent = (): boolean => thread?.worker === worker;
    return worker
      .on('message', (message: FromWorker) => {
        if ('text' in message) host[message.stream].write(message.text);
        else if (isCurrent()) finish?.(message.result);
      })
      .on('error', (error) => isCurrent() && abandon(`The run broke: ${error}`))
      .on('exit', () => isCurrent() && abandon('The run ended without a result'));
  }

  async function perform(task: Task, signal: AbortSignal): Promise<TimedResult> {
    clearTimeout(idle);
    const { worker } = (thread ??= { worker: start(), tasks: 0 });
    const send = (message: ToWorker): void => worker.postMessage(message);
    let overdueAt: number | undefined;
    let grace: NodeJS.Timeout | undefined;
    function stop(): void {
      send('stop');
      // A delivery has nothing to tear down, and goes on from where it was.
      grace ??= setTimeout(abandon, task.deliverTo ? 0 : limits.graceMs, 'It was cut off before it had ended');
    }
    const deadline = setTimeout(() => {
      if (!signal.aborted) overdueAt = Date.now();
      stop();
    }, limits.deadlineMs);
    signal.addEventListener('abort', stop);
    send(task);
    if (signal.aborted) stop();

    const result = await new Promise<TaskResult>((resolve) => (finish = resolve));
    signal.removeEventListener('abort', stop);
    clearTimeout(deadline);
    clearTimeout(grace);
    if (overdueAt || (thread && ++thread.tasks >= TASKS_PER_THREAD)) close();
    else idle = setTimeout(close, IDLE_MS);
    return { ...result, overdueAt };
  }

  return { perform, close };
}
