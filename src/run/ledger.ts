import { setMaxListeners } from 'node:events';
import { type JournalWriter, type RunEnd, createJournal } from '../journal/index.js';
import { type Result, isFailure } from '../model/index.js';
import { type SuiteFacts, unsentResult, withPlaces } from './attempt.js';
import type { Reports } from './lane-types.js';
import { Leftovers } from './leftovers.js';
import { type Test, isClearing, isDue } from './tests.js';
import type { RunOptions, RunnableSuite } from './types.js';

/** One run's books over all its suites: its journal, what it has created, and whether it must stop. */
export class Ledger {
  readonly journal: JournalWriter;
  readonly leftovers = new Leftovers();
  /** Aborted when the run must skip to Teardown. */
  readonly stop: AbortSignal;
  readonly #halt = new AbortController();
  readonly #options: RunOptions;
  #bailedAt?: string;
  #stopped: RunEnd['stopped'];
  #crash?: { error: unknown };

  constructor(options: RunOptions, secrets: string[]) {
    this.#options = options;
    this.journal = createJournal(options.reportDir, { secrets, shard: options.shard });
    this.stop = AbortSignal.any([this.#halt.signal, options.signal ?? []].flat());
    // Every lane listens.
    setMaxListeners(0, this.stop);
  }

  reportsOf(suite: Pick<RunnableSuite, 'name' | 'locate'>, lane?: number): Omit<Reports, 'keep' | 'skip'> {
    return {
      addSecret: this.journal.addSecret,
      learn: this.journal.learn,
      track: (note) => this.leftovers.track(suite.name, note),
      record: (result) => this.record({ ...withPlaces(result, suite), lane }),
    };
  }

  record(result: Result): void {
    if (this.#options.bail && isFailure(result)) {
      this.#bailedAt ??= result.name;
      this.#halt.abort();
    }
    try {
      const written = this.journal.result(result);
      this.#options.onResult?.(written);
    } catch (error) {
      // A full disk or a caller's fault is thrown only after Teardown.
      this.#crash ??= { error };
      this.#halt.abort();
    }
  }

  /** Without a reason, the test is left out because the run has stopped. */
  skip(suite: SuiteFacts, test: Test, iteration: number, reason?: string): void {
    if (!isDue(test) || isClearing(test)) return;
    this.record(unsentResult(test, iteration, { verdict: 'skipped', reason: reason ?? this.#noteStop() }, suite));
  }

  close(): void {
    if (this.#crash) throw this.#crash.error;
    this.journal.end({ stopped: this.#stopped, leftovers: this.leftovers.list() });
  }

  /** A run counts as stopped only once that has cost it a test. Gives the reason. */
  #noteStop(): string {
    this.#stopped ??= this.#bailedAt === undefined ? 'interrupt' : 'bail';
    return this.#stopped === 'bail' ? `--bail stopped the run at "${this.#bailedAt}"` : 'the run was interrupted';
  }
}
