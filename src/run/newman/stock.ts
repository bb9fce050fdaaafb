// A run that someone started with Newman itself, and that waybill only watches as a reporter.
import type { EventEmitter } from 'node:events';
import { suiteSecrets } from '../../auth/index.js';
import { type Collection, upgradeVersion1 } from '../../collection/index.js';
import { toServer } from '../../journal/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import type { ResultListener } from '../lane.js';
import { Leftovers } from '../leftovers.js';
import { RunRecorder, suiteFingerprint } from '../run-recorder.js';
import { type Test, listTests } from '../tests.js';
import type { DataRow, RunSuitesOptions, SuiteVariable } from '../types.js';
import { trackChanges } from './changes.js';
import { collectResults } from './collect.js';
import { type LiveCollection, type LiveItem, type LiveScope, type NewmanRun, listen } from './internals.js';

/** What Newman hands to a reporter as its third argument. */
export interface StockRun {
  collection: LiveCollection & { toJSON(): Collection };
  environment?: LiveScope;
  globals?: LiveScope;
  iterationData?: DataRow[];
}

/** Both resolve when Newman is done. */
interface HeldRun {
  resume(): Promise<unknown>;
  abort(): Promise<unknown>;
}

/** Pauses the run before its first request. Newman does not wait for a reporter that has work to do first. */
export async function holdStockRun(emitter: EventEmitter): Promise<HeldRun> {
  const done = new Promise((resolve) => emitter.once('done', resolve));
  const run = await new Promise<NewmanRun>((resolve) => {
    listen(emitter, 'start', (event) => event.run.pause(() => resolve(event.run)));
  });
  return {
    resume() {
      run.resume();
      return done;
    },
    abort() {
      run.abort();
      return done;
    },
  };
}

/** Writes the run's journal, which is complete from Newman's `beforeDone` event on. */
export function recordStockRun(
  emitter: EventEmitter,
  run: StockRun,
  options: Pick<RunSuitesOptions, 'reportDir' | 'startJournal' | 'secrets' | 'onResult'>,
): void {
  const collection = run.collection.toJSON();
  const variables = variablesOf(run.environment);
  const rows = Array.isArray(run.iterationData) ? run.iterationData : [];
  const secrets = suiteSecrets({ collection, variables, globals: variablesOf(run.globals), rows });
  const leftovers = new Leftovers();
  const recorder = new RunRecorder(options, [...(options.secrets ?? []), ...secrets], leftovers);

  // The upgrade edits the collection in place, so the fingerprint comes first.
  const fingerprint = suiteFingerprint(collection);
  const tests = listTests(upgradeVersion1(collection));
  const testsByItem = new Map<LiveItem, Test>();
  run.collection.forEachItem((item) => testsByItem.set(item, tests[testsByItem.size] as Test));

  const name = collection.info.name || 'Collection';
  const baseUrl = variables.findLast(({ key }) => key === BASE_URL_VARIABLE)?.value;
  recorder.journal.suite({ name, fingerprint, baseUrl: baseUrl?.toString() });
  const listener: Omit<ResultListener, 'track'> = {
    addSecret: recorder.journal.addSecret,
    learn: recorder.journal.learn,
    record: (result) => recorder.record(result),
  };
  const current = collectResults(emitter, {
    suite: { name, rows },
    testOf: ({ item }) => testsByItem.get(item) as Test,
    listener,
  });
  const where = { suite: name, server: baseUrl ? toServer(String(baseUrl)) : undefined };
  trackChanges(emitter, current, (changes) => recorder.journal.noteRecords(leftovers.track(where, changes)));
  listen(emitter, 'beforeDone', () => recorder.close());
}

function variablesOf(scope: LiveScope | undefined): SuiteVariable[] {
  // By now Newman has dropped the type `secret`, so only the name of a variable can tell.
  return (scope?.values.all() ?? []).filter(({ disabled }) => !disabled);
}
