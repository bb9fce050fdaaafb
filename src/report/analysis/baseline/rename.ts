// An earlier release may have written a test's entries under another key.
import type { Journal } from '../../../journal/index.js';
import { type Baseline, failuresIn, idOf } from './entry.js';
import { testOf } from './signature.js';

/** The baseline with today's keys for the tests of this run, and how many entries have moved. */
export function withCurrentKeys(stored: Baseline, journal: Journal): { baseline: Baseline; renamed: number } {
  const testId = (suite: string, test: string): string => idOf({ suite, test, failure: '' });
  const currentKeys = new Map<string, string>();
  const inUse = new Set<string>();
  const failing = new Set<string>();
  for (const result of journal.results()) {
    const { suite, formerKey } = result;
    inUse.add(testId(suite, testOf(result)));
    if (formerKey === undefined) continue;
    currentKeys.set(testId(suite, formerKey), testOf(result));
    for (const { inTest } of failuresIn(result)) failing.add(idOf({ ...inTest, test: formerKey }));
  }

  const baseline = new Map(stored);
  let renamed = 0;
  for (const [id, entry] of stored) {
    if (entry.test === undefined) continue;
    const storedTest = testId(entry.suite, entry.test);
    const test = currentKeys.get(storedTest);
    if (test === undefined) continue;
    const current = { ...entry, test };
    if (inUse.has(storedTest)) {
      // Another step of the same operation has that key now, and the entry may be meant for either.
      if (failing.has(id)) baseline.set(idOf(current), current);
      continue;
    }
    baseline.delete(id);
    baseline.set(idOf(current), current);
    renamed += 1;
  }
  return { baseline, renamed };
}
