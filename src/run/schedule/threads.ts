// Scripts in a sandbox and checks of large replies take much CPU, so several lanes need several cores.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import type { Batch, BatchEnd, Lane, LaneHost, LaneSpec } from '../lane.js';
import type { VariableScopes } from '../scopes.js';

/** Each thread loads its own copy of Newman. */
const MAX_THREADS = 8;
const LANES_PER_THREAD = 2;

export interface Threads {
  /** Absent when the one lane runs on the caller's thread. */
  openLane?(spec: LaneSpec): Lane;
  close(): Promise<void>;
}

/** What the main thread can call on a lane in a worker. The worker calls a `LaneHost` in return. */
export interface RemoteLane extends Pick<Lane, 'stop' | 'close'> {
  open(spec: LaneSpec): Promise<VariableScopes>;
  play(batch: Batch): Promise<BatchEnd>;
}

/** The lanes of a thread share its port, because Node delivers all messages on that port before it reports an exit. */
export interface LaneMessage {
  lane: number;
  data: unknown;
}

export function startThreads(concurrency = 1): Threads {
  if (concurrency === 1) return { close: async () => undefined };
  const length = Math.min(availableParallelism(), Math.ceil(concurrency / LANES_PER_THREAD), MAX_THREADS);
  const threads = Array.from({ length }, () => new LaneThread());
  let opened = 0;
  return {
    openLane(spec) {
      const index = opened % length;
      opened += 1;
      if (threads[index]?.exitError) threads[index] = new LaneThread();
      return (threads[index] as LaneThread).openLane(opened, spec);
    },
    async close() {
      await Promise.all(threads.map(({ worker }) => worker.terminate()));
    },
  };
}

class LaneThread {
  readonly worker: Worker;
  /** Why the thread has ended. */
  exitError?: Error;
  readonly #lanes = new Map<number, { receive(data: unknown): void; fail(error: Error): void }>();

  constructor() {
    const root = dirname(createRequire(import.meta.url).resolve('#package'));
    this.worker = new Worker(join(root, 'dist/lane-thread.js'), { execArgv: [] });
    this.worker.on('message', ({ lane, data }: LaneMessage) => this.#lanes.get(lane)?.receive(data));
    this.worker.on('error', (error) => {
      this.exitError ??= error;
    });
    this.worker.on('exit', (code) => {
      this.exitError ??= new Error(`its thread ended with code ${code}`);
      for (const { fail } of this.#lanes.values()) fail(this.exitError);
    });
  }

  openLane(lane: number, spec: LaneSpec): Lane {
    let host: LaneHost;
    function fail(error: Error): void {
      remote.$rejectPendingCalls(({ reject }) => reject(error));
    }
    // birpc drops the error of a call that expects no answer, which would lose a result silently.
    function callHost(name: string, args: unknown[]): unknown {
      try {
        return Reflect.apply(host[name as keyof LaneHost], host, args);
      } catch (error) {
        return fail(error as Error);
      }
    }
    const remote = createBirpc<RemoteLane>(
      {},
      {
        post: (data) => this.worker.postMessage({ lane, data } satisfies LaneMessage),
        on: (receive) => {
          this.#lanes.set(lane, { receive, fail });
        },
        resolver:
          (name) =>
          (...args) =>
            callHost(name, args),
        eventNames: ['stop', 'close'],
        timeout: -1,
      },
    );
    return {
      ready: remote.open(spec),
      play(batch, batchHost) {
        host = batchHost;
        return remote.play(batch);
      },
      stop: () => remote.stop(),
      isDead: () => this.exitError !== undefined,
      close: () => {
        this.#lanes.delete(lane);
        remote.close();
      },
    };
  }
}
