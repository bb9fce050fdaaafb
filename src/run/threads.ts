// Scripts take most of a request's time, so several lanes need several cores.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Desk, FromLane, Lane, LaneSpec, ToLane } from './lane-types.js';

/** Each costs a copy of Newman. */
const MAX_THREADS = 8;
const LANES_PER_THREAD = 2;

export interface Threads {
  /** Absent when the one lane runs on the caller's thread. */
  openLane?(spec: LaneSpec): Lane;
  close(): Promise<void>;
}

export function startThreads(concurrency = 1): Threads {
  if (concurrency === 1) return { close: async () => undefined };
  const length = Math.min(availableParallelism(), Math.ceil(concurrency / LANES_PER_THREAD), MAX_THREADS);
  const threads = Array.from({ length }, () => new Thread());
  let opened = 0;
  return {
    openLane(spec) {
      const index = opened++ % length;
      if (threads[index]?.death) threads[index] = new Thread();
      return (threads[index] as Thread).openLane(opened, spec);
    },
    close: async () => void (await Promise.all(threads.map(({ worker }) => worker.terminate()))),
  };
}

interface Call {
  resolve(value: never): void;
  reject(error: Error): void;
  desk?: Desk;
}

class Thread {
  readonly worker: Worker;
  death?: Error;
  /** By lane, which does one thing at a time. */
  readonly #calls = new Map<number, Call>();

  constructor() {
    const root = dirname(createRequire(import.meta.url).resolve('#package'));
    this.worker = new Worker(join(root, 'dist/lane-thread.js'), { execArgv: [] });
    this.worker.on('message', (message: FromLane) => this.#receive(message));
    this.worker.on('error', (error) => (this.death ??= error));
    // Node hands over all that a thread has sent before it tells of its exit.
    this.worker.on('exit', (code) => {
      this.death ??= new Error(`its thread ended with code ${code}`);
      for (const { reject } of this.#calls.values()) reject(this.death);
    });
  }

  openLane(lane: number, spec: LaneSpec): Lane {
    const ready: Lane['ready'] = this.#call({ lane, type: 'open', spec });
    const stop = (): void => this.#send({ lane, type: 'stop' });
    return {
      ready,
      isLost: () => this.death !== undefined,
      work: async (stint, desk) => {
        await ready;
        desk.stop.addEventListener('abort', stop);
        try {
          return await this.#call({ lane, type: 'work', stint, isStopped: desk.stop.aborted }, desk);
        } finally {
          desk.stop.removeEventListener('abort', stop);
        }
      },
      close: () => this.#send({ lane, type: 'close' }),
    };
  }

  #send(message: ToLane): void {
    this.worker.postMessage(message);
  }

  #call<T>(message: ToLane, desk?: Desk): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.death) return reject(this.death);
      this.#calls.set(message.lane, { resolve, reject, desk });
      this.#send(message);
    });
  }

  #receive(message: FromLane): void {
    const { lane } = message;
    const call = this.#calls.get(lane);
    if (message.type === 'report')
      (call?.desk?.[message.name] as ((...args: unknown[]) => void) | undefined)?.(...message.args);
    else if (message.type === 'turn')
      void call?.desk?.turn(message.mayDrop).then((mayGo) => this.#send({ lane, type: 'turn', mayGo }));
    else if (message.type === 'command')
      void call?.desk?.command(...message.args).then((end) => this.#send({ lane, type: 'command', end }));
    else {
      this.#calls.delete(lane);
      if (message.type === 'done') call?.resolve(message.value as never);
      else call?.reject(new Error(message.reason));
    }
  }
}
