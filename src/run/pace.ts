import { setTimeout as delay } from 'node:timers/promises';

/** Ends early, and quietly, when the signal is aborted. */
export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => undefined);
}

/** Resolves when a request may go, or with false when `signal` is aborted first. */
export type Pacer = (signal?: AbortSignal) => Promise<boolean>;

/** Spaces requests evenly, first come first served. Idle time earns no burst. */
export function createPacer(perSecond = Infinity): Pacer {
  let queue: Promise<unknown> = Promise.resolve();
  let nextAt = 0;
  async function take(signal?: AbortSignal): Promise<boolean> {
    // A timer may fire a little early.
    while (!signal?.aborted && performance.now() < nextAt) await sleep(nextAt - performance.now(), signal);
    if (signal?.aborted) return false;
    nextAt = performance.now() + 1000 / perSecond;
    return true;
  }
  return (signal) => (queue = queue.then(() => take(signal))) as Promise<boolean>;
}
