import type { EventEmitter } from 'node:events';
import type { Item } from '../../collection/index.js';
import type { NewmanOptions, RunnableSuite } from '../types.js';
import { type LiveCollection, type NewmanError, type NewmanRun, listen } from './internals.js';
import { toNewmanOptions } from './options.js';
import { SharedSandbox } from './sandbox.js';
import { runSharedCodeOnce } from './shortcuts.js';

/** A Newman run that is paused until it is given requests, so that its sandbox boots only once. */
export interface PausedNewman {
  emitter: EventEmitter;
  run: NewmanRun;
  sandbox: SharedSandbox;
  /** Runs these as one iteration. Rejects if Newman gives up. */
  play(items: Item[], iteration: number): Promise<void>;
}

/** Loading Newman takes over a second, which a command that runs nothing should not pay. */
export async function loadNewman(): Promise<typeof import('newman')> {
  const { default: newman } = await import('newman');
  return newman;
}

/** Resolves once Newman has accepted its input. Unless it is given a sandbox, it boots one. */
export async function startNewman(
  suite: RunnableSuite,
  options: NewmanOptions,
  given?: SharedSandbox,
): Promise<PausedNewman> {
  const newman = await loadNewman();
  return new Promise((resolve, reject) => {
    let rejectPending: (error: Error) => void = reject;
    // An error from the sandbox is a plain object.
    const fail = (error: NewmanError): void => rejectPending(new Error(error.message ?? String(error)));
    const emitter = newman.run(toNewmanOptions(suite, options), (error) => fail(error ?? new Error('Newman ended')));
    if (given) useSandbox(emitter, given);
    listen(emitter, 'start', ({ run }) => {
      const { collection } = (emitter as unknown as { summary: { collection: LiveCollection } }).summary;
      // These are the listeners of Newman's summary, which would keep every request and reply.
      emitter.removeAllListeners();
      runSharedCodeOnce(emitter, suite.collection);
      const play: PausedNewman['play'] = (items, iteration) =>
        new Promise((ended, failed) => {
          rejectPending = failed;
          emitter.once('iteration', () => run.pause(() => ended()));
          replaceItems(run, collection, items, iteration);
          run.resume();
        });
      async function joinSandbox(): Promise<PausedNewman> {
        const sandbox = given ?? (await SharedSandbox.takeOver(run.host));
        sandbox.join({ run, timeoutMs: options.timeoutScript, crash: fail });
        return { emitter, run, sandbox, play };
      }
      run.pause(() => joinSandbox().then(resolve, fail));
    });
  });
}

/** Newman has no option for a sandbox, but its runner has. Newman assigns `emitter.runner` just before it starts it. */
function useSandbox(emitter: EventEmitter, { host }: SharedSandbox): void {
  Object.defineProperty(emitter, 'runner', {
    set(runner: { options: { run?: object } }) {
      runner.options.run = { host: { external: true, instance: host } };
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
