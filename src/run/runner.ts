import { type Host, InputError, messageOf } from '../core/index.js';
import { type JournalWriter, type StoredRecord, toServer } from '../journal/index.js';
import type { Result } from '../model/index.js';
import { parseState } from '../runtime/index.js';
import { secretsInEnvironment } from '../secrets/index.js';
import { runCommand } from './command.js';
import type { Batch, BatchEnd, Lane, LaneHost, LaneSpec } from './lane.js';
import { Leftovers } from './leftovers.js';
import { openLocalLane } from './newman/index.js';
import { unsentResult, withPlaces } from './results.js';
import { type VariableScopes, withState } from './scopes.js';
import type { Test } from './tests.js';
import type { DataRow, NewmanOptions, RunSuitesOptions, RunnableSuite } from './types.js';

const NO_COMMAND = 'a collection holds no command: run from the spec or the tests, with their overrides';

export interface RunnerOptions
  extends Omit<NewmanOptions, 'folder' | 'iterationData'>, Pick<RunSuitesOptions, 'readOnly'> {
  /** The rows of a data file, one for each iteration. */
  rows?: DataRow[];
  /** The environment of local commands. */
  env?: Host['env'];
  /** Is asked before each request. Default: no limit. */
  rateLimiter?: RateLimiter;
  /** For Runners that delete each other's records. Default: a list of its own. */
  leftovers?: Leftovers;
  /** Default: a lane on this thread. */
  openLane?(spec: LaneSpec): Lane;
}

/** Resolves when one more request may be sent, or when `signal` is aborted. */
export type RateLimiter = (signal?: AbortSignal) => Promise<'send' | 'cancelled'>;

export interface PlayOptions {
  /** The variables and cookies to begin with. Default: those that the last `play` left. */
  scopes?: VariableScopes;
  /** Counts from 0, the default, and picks the row of data. */
  iteration?: number;
  /** Stops the play. The request in flight finishes, and a folder that has begun still gets its teardown. */
  signal?: AbortSignal;
  /** Stop in the same way at the first failure. */
  bail?: boolean;
  /**
   * Is told of the secrets that come to light, also outside results, and of each change to the server. Needed wherever
   * results are stored or shown.
   */
  journal?: Pick<JournalWriter, 'addSecret' | 'learn' | 'noteRecords'>;
  /** Takes each result as it comes. The Runner then keeps none, and `results` stays empty. */
  onResult?(result: Result): void;
  /** Gets each test that a stop kept from being sent. Such a test has no result. */
  onStopped?(test: Test): void;
}

export interface Played extends BatchEnd {
  /** Unredacted, and uncut unless a reply is huge. */
  results: Result[];
}

/**
 * Plays tests of one suite, as `listTests` gives them: one, a folder, or the same one again.
 * Newman starts on first use and stays up until `close`.
 */
export class Runner {
  readonly #suite: RunnableSuite;
  readonly #options: RunnerOptions;
  readonly #leftovers: Leftovers;
  #lane?: Lane;
  #scopes?: VariableScopes;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(suite: RunnableSuite, options: RunnerOptions = {}) {
    this.#suite = suite;
    this.#options = options;
    this.#leftovers = options.leftovers ?? new Leftovers();
  }

  /** Boots Newman ahead of the first `play`, and gives the scopes before any request. */
  async start(): Promise<VariableScopes> {
    try {
      return await this.#liveLane().ready;
    } catch (error) {
      const message = `Newman cannot start: ${messageOf(error).replace(/\s+/g, ' ')}`;
      throw new InputError({ code: 'newman-refused', message });
    }
  }

  /**
   * Plays the tests in the order of their collection, after any earlier `play` has ended. If Newman crashes, the
   * remaining tests are `errored`, and the next `play` boots it again.
   */
  play(tests: Test[], options: PlayOptions = {}): Promise<Played> {
    const played = this.#queue.then(() => this.#play(tests, options));
    this.#queue = played.catch(() => undefined);
    return played;
  }

  /** What was changed and not yet undone, unredacted. */
  leftovers(): StoredRecord[] {
    return this.#leftovers.list();
  }

  close(): void {
    this.#lane?.close();
    this.#lane = undefined;
  }

  async #play(given: Test[], options: PlayOptions): Promise<Played> {
    const { iteration = 0, bail = false, signal } = options;
    // Newman would throw outside any promise, and so end the process.
    if (iteration >= iterationCountOf(this.#options)) throw new RangeError(`The Runner has no iteration ${iteration}.`);
    const tests = given.toSorted((one, other) => one.order - other.order);
    const scopes = options.scopes ?? this.#scopes ?? (await this.start());
    const results: Result[] = [];
    const onResult = options.onResult ?? ((result) => results.push(result));

    let end: BatchEnd = { scopes, endedEarly: false };
    if (signal?.aborted) {
      for (const test of tests) options.onStopped?.(test);
    } else if (tests.length > 0) {
      end = await this.#playBatch({ tests, iteration, scopes, bail }, { ...options, onResult });
    }
    this.#scopes = end.scopes;
    return { ...end, results };
  }

  async #playBatch(batch: Batch, { signal, journal, onResult, onStopped }: PlayOptions): Promise<BatchEnd> {
    const { tests, iteration, scopes } = batch;
    const { name, baseUrl, commands, locate, overrideFiles } = this.#suite;
    const where = { suite: name, server: baseUrl && toServer(baseUrl) };
    const { rows = [], env = {}, rateLimiter } = this.#options;
    let savedState: unknown;
    let lastOrder = -1;
    const host: LaneHost = {
      addSecret: (secret) => journal?.addSecret(secret),
      learn: (exchange) => journal?.learn(exchange),
      track: (changes) => {
        const stored = this.#leftovers.track(where, changes);
        journal?.noteRecords(stored);
      },
      record(result) {
        lastOrder = result.order;
        onResult?.(withPlaces(result, { locate, overrideFiles }));
      },
      saveState(state) {
        savedState = state;
      },
      skip(position) {
        const test = tests[position] as Test;
        lastOrder = test.order;
        onStopped?.(test);
      },
      waitForRateLimit: async ({ cancellable }) => rateLimiter?.(cancellable ? signal : undefined) ?? 'send',
      async runCommand(key, variables) {
        // A collection can only name a command by the key of its step, so it cannot run one of its own.
        const command = commands?.get(key);
        if (!command) return { failure: NO_COMMAND };
        // The command's output may show its environment.
        for (const secret of secretsInEnvironment(env)) journal?.addSecret(secret);
        return runCommand(command, variables, env);
      },
    };

    const lane = this.#liveLane();
    signal?.addEventListener('abort', lane.stop);
    try {
      return await lane.play(batch, host);
    } catch (error) {
      this.close();
      const outcome = { verdict: 'errored', reason: `its lane crashed (${messageOf(error)})` } as const;
      const remaining = tests.filter(({ order }) => order > lastOrder);
      // A crash after the last result must show too, so it is put on the last test.
      const errored = remaining.length > 0 ? remaining : tests.slice(-1);
      for (const test of errored) onResult?.(unsentResult(test, iteration, outcome, { name, rows }));
      const recovered = savedState === undefined ? scopes : withState(scopes, parseState(savedState));
      return { scopes: recovered, endedEarly: false };
    } finally {
      signal?.removeEventListener('abort', lane.stop);
    }
  }

  #liveLane(): Lane {
    if (this.#lane && !this.#lane.isDead?.()) return this.#lane;
    const { openLane = openLocalLane } = this.#options;
    this.#lane = openLane(toLaneSpec(this.#suite, this.#options));
    // A lane that cannot start rejects again in `play`.
    this.#lane.ready.catch(() => undefined);
    return this.#lane;
  }
}

export function iterationCountOf({
  iterationCount,
  rows = [],
}: Pick<RunnerOptions, 'iterationCount' | 'rows'>): number {
  return iterationCount || rows.length || 1;
}

function toLaneSpec(suite: RunnableSuite, options: RunnerOptions): LaneSpec {
  const { name, collection, baseUrl, variables, globals, headers, reversible } = suite;
  const { rows = [], readOnly = false, rateLimiter, env: _env, leftovers: _list, openLane: _open, ...newman } = options;
  return {
    suite: { name, collection: { ...collection, item: [] }, baseUrl, variables, globals, headers, reversible },
    newman: { ...newman, iterationData: rows, iterationCount: iterationCountOf(options) },
    readOnly,
    isRateLimited: rateLimiter !== undefined,
  };
}
