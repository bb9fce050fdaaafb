// Deletes the records of earlier runs, with the Teardown of a suite.
import type { StoredRecord } from '../journal/index.js';
import { type Result, isFailure } from '../model/index.js';
import { type PlayOptions, Runner, type RunnerOptions } from './runner.js';
import { stateOf, withState } from './scopes.js';
import { type Test, listTests } from './tests.js';
import type { RunnableSuite } from './types.js';

/** The records that a suite has the right request for. Another spec may give the same name to another resource. */
export function recordsFor({ collection }: RunnableSuite, records: StoredRecord[]): StoredRecord[] {
  const cleanups = listTests(collection).filter(({ phase }) => phase === 'teardown');
  const deletes = ({ step }: Test, { resource, remover = step?.operation?.key }: StoredRecord): boolean =>
    step?.cleans === resource && step.operation?.key === remover;
  return records.filter((record) => cleanups.some((test) => deletes(test, record)));
}

/**
 * Plays what Teardown needs of Setup, such as a login, and then Teardown. What that changes goes to the `leftovers` of
 * the options. Gives the failures that may have kept a record from being deleted.
 */
export async function cleanUp(
  suite: RunnableSuite,
  records: StoredRecord[],
  options: RunnerOptions,
  { signal, journal }: Pick<PlayOptions, 'signal' | 'journal'>,
): Promise<Result[]> {
  const tests = listTests(suite.collection);
  const runner = new Runner(suite, options);
  try {
    const setup = tests.filter(({ phase, step }) => phase === 'setup' && step && !step.onlyForTests);
    const opened = await runner.play(setup, { signal, journal });
    const state = stateOf(opened.scopes);
    // The run that sent their creates has ended, so the server is no longer working on those.
    const earlier = records.map((record) => ({ ...record, outcome: record.outcome && ('failed' as const) }));
    const createdRecords = [...(signal?.aborted ? [] : earlier), ...state.createdRecords];
    const scopes = withState(opened.scopes, { ...state, createdRecords, answered: true });
    const teardown = tests.filter(({ phase, step }) => phase === 'teardown' && step);
    const closed = await runner.play(teardown, { scopes, journal });
    return [...opened.results, ...closed.results.filter(({ role }) => role === 'cleanup')].filter(isFailure);
  } finally {
    runner.close();
  }
}
