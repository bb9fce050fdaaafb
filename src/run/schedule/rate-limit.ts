import type { RateLimiter } from '../runner.js';
import { sleep } from '../sleep.js';

/** Spaces requests evenly, first come first served. Time without requests allows no burst afterwards. */
export function createRateLimiter(perSecond: number): RateLimiter {
  let queue: ReturnType<RateLimiter> = Promise.resolve('send');
  let nextAt = 0;
  const wait: RateLimiter = async (signal) => {
    // A timer may fire a little early.
    while (!signal?.aborted && performance.now() < nextAt) await sleep(nextAt - performance.now(), signal);
    if (signal?.aborted) return 'cancelled';
    nextAt = performance.now() + 1000 / perSecond;
    return 'send';
  };
  return (signal) => {
    queue = queue.then(() => wait(signal));
    return queue;
  };
}
