import { randomUUID } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import type { NewmanRunOptions } from 'newman';
import { type Item, isBuilt } from '../collection/index.js';
import { LONGEST_TIMER_MS } from '../core/index.js';
import { BASE_URL_VARIABLE, LANE_VARIABLE } from '../runtime/index.js';
import { agentsWithDeadline } from './deadline.js';
import { type LiveCollection, type Run, listen } from './events.js';
import { type SharedSandbox, shareSandbox } from './sandbox.js';
import { decodeOutside, runSharedCodeOnce } from './shortcuts.js';
import { DEFAULT_TIMEOUT_MS, type NewmanOptions, type RunnableSuite, type SuiteVariable } from './types.js';

/** A Newman run that stands still until it is given requests, so that its sandbox boots only once. */
export interface Newman {
  emitter: EventEmitter;
  run: Run;
  sandbox: SharedSandbox;
  /** Runs these as one iteration. Rejects if Newman gives up. */
  play(items: Item[], iteration: number): Promise<void>;
}

/** Resolves once Newman has accepted its input. Without a sandbox, it boots one. */
export async function startNewman(
  suite: RunnableSuite,
  options: NewmanOptions,
  given?: SharedSandbox,
): Promise<Newman> {
  // Loading it takes over a second, which no other command should pay.
  const { default: newman } = await import('newman');
  return new Promise((resolve, reject) => {
    let fail: (error: Error) => void = reject;
    const emitter = newman.run(toNewmanOptions(suite, options), (error) => fail(error ?? new Error('Newman ended')));
    if (given) handOver(emitter, given);
    listen(emitter, 'start', ({ run }) => {
      const { collection } = (emitter as unknown as { summary: { collection: LiveCollection } }).summary;
      // These are the listeners of Newman's summary, which would keep every request and reply.
      emitter.removeAllListeners();
      runSharedCodeOnce(emitter, suite.collection);
      const sandbox = given ?? shareSandbox(run.host);
      sandbox.join(run, (error) => fail(error));
      decodeOutside(emitter, run);
      const play: Newman['play'] = (items, iteration) =>
        new Promise((ended, failed) => {
          fail = failed;
          emitter.once('iteration', () => run.pause(() => ended()));
          load(run, collection, items, iteration);
          run.resume();
        });
      run.pause(() => resolve({ emitter, run, sandbox, play }));
    });
  });
}

/** Newman has no option for a sandbox, but it shows its runner just before it starts it, and that has one. */
function handOver(emitter: EventEmitter, { host }: SharedSandbox): void {
  Object.defineProperty(emitter, 'runner', {
    set(runner: { options: { run?: object } }) {
      runner.options.run = { host: { external: true, instance: host } };
    },
  });
}

/** Puts these requests in place of whatever the run would do next. */
function load(run: Run, collection: LiveCollection, items: Item[], iteration: number): void {
  collection.items.clear();
  for (const item of items) collection.items.add(item);
  run.state.items = [];
  collection.forEachItem((item) => run.state.items.push(item));
  run.snrHash = null;
  run.waterfall.reset(run.state.items.length, null, 0, iteration);
  run.pool.clear();
  run.queue('waterfall', { coords: run.waterfall.current(), static: true, start: true });
}

function toNewmanOptions(suite: RunnableSuite, options: NewmanOptions): NewmanRunOptions {
  const { collection, baseUrl, variables = [], globals = [] } = suite;
  const base = baseUrl === undefined ? [] : [{ key: BASE_URL_VARIABLE, value: baseUrl }];
  const { iterationCount, timeoutScript, delayRequest, insecure, cookieJar, workingDir } = options;
  const { sslClientCert, sslClientKey, sslClientPassphrase, sslClientCertList, sslExtraCaCerts } = options;
  const timeoutRequest = Math.min(options.timeoutRequest ?? DEFAULT_TIMEOUT_MS, LONGEST_TIMER_MS);
  return {
    collection,
    environment: toScope([...variables, ...base]),
    globals: toScope([...globals, { key: LANE_VARIABLE, value: randomUUID() }]),
    iterationData: withoutBigints(options.iterationData),
    timeoutRequest,
    requestAgents: timeoutRequest > 0 ? agentsWithDeadline(timeoutRequest) : undefined,
    ignoreRedirects: options.ignoreRedirects || isBuilt(collection),
    iterationCount,
    timeoutScript,
    delayRequest,
    insecure,
    cookieJar,
    workingDir,
    sslClientCert,
    sslClientKey,
    sslClientPassphrase,
    sslClientCertList,
    sslExtraCaCerts,
    // Newman takes what is not set here from a .newmanrc, and these would cut the run short or print secrets.
    bail: false,
    folder: '',
    reporters: false,
    timeout: 0,
  } as unknown as NewmanRunOptions;
}

function toScope(variables: SuiteVariable[]): { values: unknown } {
  const latest = new Map(variables.map(({ key, value }) => [key, { key, value }]));
  return { values: withoutBigints([...latest.values()]) };
}

/** The sandbox takes no `bigint`. As text, a 64-bit id keeps its digits. */
function withoutBigints(value: unknown): unknown {
  return value && JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part)));
}
