import type { EventEmitter } from 'node:events';
import { secretsOf } from '../auth/index.js';
import type { Collection } from '../collection/index.js';
import { BASE_URL_VARIABLE } from '../runtime/index.js';
import { type LiveCollection, type LiveItem, type Scope, listen } from './events.js';
import { fingerprintOf } from './fingerprint.js';
import { Ledger } from './ledger.js';
import { recordResults } from './recorder.js';
import { type Test, listTests } from './tests.js';
import type { RunOptions, SuiteVariable } from './types.js';

/** What Newman hands to a reporter as its third argument. */
export interface StockRun {
  collection: LiveCollection & { toJSON(): Collection };
  environment?: Scope;
  globals?: Scope;
  iterationData?: Record<string, unknown>[];
}

/** Writes the journal of a run that someone started with Newman itself. It is whole from `beforeDone` on. */
export function recordStockRun(
  emitter: EventEmitter,
  run: StockRun,
  options: Pick<RunOptions, 'reportDir' | 'secrets' | 'onResult'>,
): void {
  const collection = run.collection.toJSON();
  const variables = variablesOf(run.environment);
  const secrets = secretsOf({ collection, variables, globals: variablesOf(run.globals) });
  const ledger = new Ledger(options, [...(options.secrets ?? []), ...secrets]);

  const tests = listTests(collection);
  const testOf = new Map<LiveItem, Test>();
  run.collection.forEachItem((item) => testOf.set(item, tests[testOf.size] as Test));

  const name = collection.info.name || 'Collection';
  const baseUrl = variables.findLast(({ key }) => key === BASE_URL_VARIABLE)?.value;
  ledger.journal.suite({ name, fingerprint: fingerprintOf(collection), baseUrl: baseUrl?.toString() });
  recordResults(emitter, {
    suite: { name, rows: Array.isArray(run.iterationData) ? run.iterationData : [] },
    testAt: ({ item }) => testOf.get(item) as Test,
    reports: () => ledger.reportsOf({ name }),
  });
  listen(emitter, 'beforeDone', () => ledger.close());
}

function variablesOf(scope: Scope | undefined): SuiteVariable[] {
  // By now Newman has dropped the type `secret`, so only the name of a variable can tell.
  return (scope?.values.all() ?? []).filter(({ disabled }) => !disabled);
}
