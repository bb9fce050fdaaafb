import { isBuilt } from '../../collection/index.js';
import { InputError, claimTitle } from '../../core/index.js';
import { checkFiles, readRows } from '../files.js';
import { suiteFingerprint } from '../run-recorder.js';
import { iterationCountOf } from '../runner.js';
import { listTests, selectTests } from '../tests.js';
import type { DataRow, RunSuitesOptions, RunnableSuite } from '../types.js';
import { type SuiteLayout, layOut, shardOf } from './layout.js';
import { narrowSelection } from './selection.js';

/** A suite, with the part of it that this run plays. In a shard that part may be empty. */
export interface SuiteJob extends RunnableSuite {
  fingerprint: string;
  layout: SuiteLayout;
  rows: DataRow[];
  iterations: number;
}

/** Refuses what cannot run, before anything is sent or written. */
export async function toJobs(suites: RunnableSuite[], options: RunSuitesOptions): Promise<SuiteJob[]> {
  const { shard, concurrency = 1 } = options;
  const all = suites.map(({ collection }) => listTests(collection));
  const selected = selectTests(all, options.folder ?? []);
  await checkFiles(options);
  const rows = await readRows(options);
  const iterations = iterationCountOf({ iterationCount: options.iterationCount, rows });
  const empty = suites.filter((_, index) => all[index]?.length === 0).map(({ name }) => `"${name}"`);
  if (empty.length > 0 || suites.length === 0) {
    const message = `There is no request to run in ${empty.join(', ') || 'any collection'}.`;
    throw new InputError({ code: 'nothing-to-run', message, hint: 'A run that tests nothing cannot pass.' });
  }

  const isSplit = concurrency > 1 || (shard?.count ?? 1) > 1;
  const names = new Set<string>();
  const jobs = suites.flatMap((suite, index): SuiteJob[] => {
    const name = claimTitle(names, suite.name);
    const tests = selected[index] ?? [];
    if (tests.length === 0) return [];
    if (isSplit && !options.independentFolders && !isBuilt(suite.collection)) throw foldersMayDepend(name, concurrency);
    const choices = shard ? [tests.map(({ order }) => order), iterations, options.readOnly === true] : [];
    const fingerprint = suiteFingerprint(suite.collection, ...choices);
    const selection = narrowSelection(suite.selection, all[index] ?? [], tests, options);
    return [{ ...suite, name, fingerprint, selection, layout: layOut(tests, isSplit), rows, iterations }];
  });
  if (!shard) return jobs;
  const layouts = shardOf(
    jobs.map(({ layout }) => layout),
    shard,
  );
  return jobs.map((job, index) => ({ ...job, layout: layouts[index] as SuiteLayout }));
}

function foldersMayDepend(name: string, concurrency: number): InputError {
  return new InputError({
    code: 'folders-may-depend',
    message: `${concurrency > 1 ? '--concurrency' : '--shard'} cannot split "${name}": waybill did not plan it, so a folder may need what another has done.`,
    hint: 'If no top-level folder needs another, pass --independent-folders.',
  });
}
