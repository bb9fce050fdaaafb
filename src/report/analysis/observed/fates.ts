// What became of each test that has a result.
import { cached } from '../../../core/index.js';
import type { Journal } from '../../../journal/index.js';
import type { Result } from '../../../model/index.js';
import { entryKey } from '../gate-file.js';
import { type TestName } from './file.js';
import { hasRun, isKept, nameOf } from './results.js';

/**
 * `fine`: it ran, the user left it out, or it has failed the run by itself, as a blocked test does. `lacks-record`: it
 * was skipped because a read gave it no value.
 */
export type Fate = { kind: 'fine' } | { kind: 'skipped' | 'lacks-record'; reason?: string };

export class Fates {
  readonly #ofTests = new Map<string, Fate>();
  /** An operation's usual request stands in Setup or in a folder, as other tests need it. Either stands for the other. */
  readonly #ofOperations = new Map<string, Fate>();
  readonly #probes = new Map<string, Set<string>>();

  constructor(journal: Journal) {
    const otherTests = new Map(journal.suites.map(({ name, selection }) => [name, new Set(selection?.otherTests)]));
    /** What a step means for those that are skipped because of it, by its suite and name. */
    const causes = new Map<string, Fate['kind']>();
    for (const result of journal.results()) {
      const { suite, key, name, request, reason, skippedFor = '' } = result;
      const isLeftOut = otherTests.get(suite)?.has(key) === true;
      const isSkipped = result.verdict === 'skipped' && !hasRun(result) && !isLeftOut;
      const kind = isSkipped ? (causes.get(entryKey(suite, skippedFor)) ?? 'skipped') : 'fine';
      if (isKept(result)) this.#add(result, { kind, reason });
      if (isLeftOut) causes.set(entryKey(suite, name), 'fine');
      else if (request?.method === 'GET') causes.set(entryKey(suite, name), 'lacks-record');
    }
  }

  /** Undefined if the test has no result. */
  of(test: TestName): Fate | undefined {
    const own = this.#ofTests.get(entryKey(test.suite, test.key));
    return own ?? (isUsualRequest(test) ? this.#ofOperations.get(operationIdOf(test)) : undefined);
  }

  /** How many probes of this one's kind its operation has. */
  probesLike(test: TestName): number {
    return this.#probes.get(probeIdOf(test))?.size ?? 0;
  }

  #add(result: Result, fate: Fate): void {
    const test = nameOf(result);
    function keep(fates: Map<string, Fate>, id: string): void {
      // One iteration that ran is enough.
      if (fates.get(id)?.kind !== 'fine') fates.set(id, fate);
    }
    keep(this.#ofTests, entryKey(test.suite, test.key));
    if (isUsualRequest(test)) keep(this.#ofOperations, operationIdOf(test));
    if (test.probe) cached(this.#probes, probeIdOf(test), () => new Set()).add(test.key);
  }
}

function isUsualRequest({ role, operation }: TestName): boolean {
  return role === 'setup' || operation === undefined;
}

function operationIdOf({ suite, key, operation = key }: TestName): string {
  return entryKey(suite, operation);
}

function probeIdOf(test: TestName): string {
  return `${operationIdOf(test)} ${test.probe}`;
}
