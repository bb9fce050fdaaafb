import type { EventEmitter } from 'node:events';
import type { Item } from '../../collection/index.js';
import type { NewmanOptions, RunnableSuite } from '../types.js';
import { type LiveCollection, type NewmanError, type NewmanRun, listen } from './internals.js';
import { loadNewman } from './load.js';
import { toNewmanOptions } from './options.js';

/** A Newman run that is paused until it is given requests. It has no place for scripts until `run.host` is set. */
export interface PausedNewman {
  emitter: EventEmitter;
  run: NewmanRun;
  /** Runs these as one iteration. Rejects if Newman gives up, or at a call of `crash`. */
  play(items: Item[], iteration: number): Promise<void>;
  crash(error: NewmanError): void;
}

/** Resolves once Newman has accepted its input. */
export function startNewman(suite: RunnableSuite, options: NewmanOptions): Promise<PausedNewman> {
  return new Promise((resolve, reject) => {
    const { newman } = loadNewman();
    let rejectPending: (error: Error) => void = reject;
    // An error from the sandbox is a plain object.
    const crash = (error: NewmanError): void => rejectPending(new Error(error.message ?? String(error)));
    const emitter = newman.run(toNewmanOptions(suite, options), (error) => crash(error ?? new Error('Newman ended')));
    withoutSandbox(emitter);
    listen(emitter, 'start', ({ run }) => {
      const { collection } = (emitter as unknown as { summary: { collection: LiveCollection } }).summary;
      // These are the listeners of Newman's summary, which would keep every request and reply.
      emitter.removeAllListeners();
      const play: PausedNewman['play'] = (items, iteration) =>
        new Promise((ended, failed) => {
          rejectPending = failed;
          emitter.once('iteration', () => run.pause(() => ended()));
          replaceItems(run, collection, items, iteration);
          run.resume();
        });
      run.pause(() => resolve({ emitter, run, play, crash }));
    });
  });
}

/** Newman has no option for this, but its runner has. Newman assigns `emitter.runner` just before it starts it. */
function withoutSandbox(emitter: EventEmitter): void {
  Object.defineProperty(emitter, 'runner', {
    set(runner: { options: { run?: object } }) {
      runner.options.run = { host: { external: true } };
    },
  });
}

/** Puts these requests in place of whatever the run would do next. */
function replaceItems(run: NewmanRun, collection: LiveCollection, items: Item[], iteration: number): void {
  collection.items.clear();
  for (const item of items) collection.items.add(item);
  run.state.items = [];
  collection.forEachItem((item) => run.state.items.push(item));
  run.snrHash = null;
  run.waterfall.reset(run.state.items.length, null, 0, iteration);
  run.pool.clear();
  run.queue('waterfall', { coords: run.waterfall.current(), static: true, start: true });
}
