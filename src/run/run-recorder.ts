import { setMaxListeners } from 'node:events';
import type { Collection } from '../collection/index.js';
import { shortDigest, stringifyJson } from '../core/index.js';
import { type JournalWriter, type RunEnd, createJournal } from '../journal/index.js';
import { type Result, isFailure } from '../model/index.js';
import { Leftovers } from './leftovers.js';
import { type SuiteFacts, unsentResult } from './results.js';
import { type Test, alwaysGivesResult, isFolderTeardown } from './tests.js';
import type { RunSuitesOptions } from './types.js';

/** Writes the journal of one run, over all its suites, and decides when the run must stop. */
export class RunRecorder {
  readonly journal: JournalWriter;
  /** Aborted when the run must skip to Teardown. */
  readonly stopSignal: AbortSignal;
  readonly #stop = new AbortController();
  readonly #options: RunSuitesOptions;
  readonly #leftovers: Leftovers;
  #bailedAt?: string;
  #stopped: RunEnd['stopped'];
  #crash?: { error: unknown };

  constructor(options: RunSuitesOptions, secrets: string[], leftovers: Leftovers) {
    this.#options = options;
    this.#leftovers = leftovers;
    const journalOptions = { secrets, shard: options.shard };
    this.journal = options.startJournal?.(journalOptions) ?? createJournal(options.reportDir, journalOptions);
    this.stopSignal = AbortSignal.any([this.#stop.signal, this.journal.broken, options.signal ?? []].flat());
    // Every lane listens, and Node warns of more than ten listeners.
    setMaxListeners(0, this.stopSignal);
  }

  record(result: Result): void {
    if (this.#options.bail && isFailure(result)) {
      this.#bailedAt ??= result.name;
      this.#stop.abort();
    }
    try {
      const written = this.journal.result(result);
      this.#options.onResult?.(written);
    } catch (error) {
      // An error in `onResult` must not cost the run its Teardown, so `close` throws it.
      this.#crash ??= { error };
      this.#stop.abort();
    }
  }

  /** Records a test that a stop kept from being sent. Only then does the run count as stopped. */
  recordStopped(suite: SuiteFacts, test: Test, iteration: number): void {
    if (!alwaysGivesResult(test) || isFolderTeardown(test)) return;
    this.#stopped ??= this.#bailedAt === undefined ? 'interrupt' : 'bail';
    const reason =
      this.#stopped === 'bail' ? `--bail stopped the run at "${this.#bailedAt}"` : 'the run was interrupted';
    this.record(unsentResult(test, iteration, { verdict: 'skipped', reason }, suite));
  }

  close(): void {
    if (this.#crash) throw this.#crash.error;
    this.journal.end({ stopped: this.#stopped, leftovers: this.#leftovers.list() });
  }
}

/** Shards are merged only if their fingerprints match. `choices` are the options that must match too. */
export function suiteFingerprint(collection: Collection, ...choices: unknown[]): string {
  return shortDigest([collection, ...choices].map((part) => stringifyJson(part)).join());
}
