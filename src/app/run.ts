import { resolve } from 'node:path';
import { weakRunWarnings } from '../collection/index.js';
import { type Settings, type runOptions, toShard } from '../config/index.js';
import { type Diagnostic, type Host, printWarnings } from '../core/index.js';
import { looseSpecWarnings, unmetInvariants, withProgress } from '../report/index.js';
import { type RunSuitesOptions, type Threads, runSuites, startThreads } from '../run/index.js';
import { inReportFolder } from './folder/index.js';
import { newmanSettings, prepareRun } from './prepare-run.js';
import { type Outcome, deliver, openReporters } from './report.js';
import type { Extras } from './reporters.js';

export type RunSettings = Settings<typeof runOptions>;
export type RunHooks = Pick<RunSuitesOptions, 'signal' | 'onStart' | 'onResult'> & Pick<Extras, 'destinations'>;

export interface RunOutcome extends Outcome {
  /** What was found in the input and the report folder. */
  warnings: Diagnostic[];
}

/** Checks all input, runs every API as a suite of one journal, and reports. */
export async function runAndReport(
  apis: [RunSettings, ...RunSettings[]],
  host: Host,
  hooks: RunHooks,
): Promise<RunOutcome> {
  // The threads load Newman while this thread builds the collection.
  const threads = startThreads(apis[0].concurrency);
  try {
    return await runOn(threads, apis, host, hooks);
  } finally {
    await threads.close();
  }
}

async function runOn(
  threads: Threads,
  apis: [RunSettings, ...RunSettings[]],
  host: Host,
  hooks: RunHooks,
): Promise<RunOutcome> {
  const [settings] = apis;
  const { readOnly, concurrency, rate, shard, independentFolders } = settings;
  const reportDir = resolve(host.cwd, settings.reportDir);
  const reporters = await openReporters(settings, settings.reportDir, host, {
    destinations: hooks.destinations,
    specs: apis,
  });
  const { suites, rows, secrets, warnings, invariants } = await unlessAborted(prepareRun(apis, host), hooks.signal);
  printWarnings(host.err, warnings);
  reporters.checkSuites(suites);

  return inReportFolder({ dir: reportDir, reporters, host }, async (folder) => {
    hooks.signal?.throwIfAborted();
    const progress = withProgress(hooks, settings.reporters, host);
    try {
      await runSuites(
        suites,
        {
          ...newmanSettings(settings, host.cwd),
          iterationData: rows,
          reportDir,
          startJournal: (options) => folder.startJournal(options),
          env: host.env,
          readOnly,
          concurrency,
          rate,
          shard: shard === undefined ? undefined : toShard(shard),
          independentFolders,
          // The report that merges shards may be the first to be given --observed.
          observe: settings.observed !== undefined || shard !== undefined,
          secrets: [...new Set([...secrets, ...reporters.secrets])].filter(Boolean),
          signal: hooks.signal,
          ...progress.events,
        },
        threads,
      );
    } finally {
      progress.stop();
    }
    const journal = folder.readJournal();
    const outcome = await deliver(journal, reporters, folder);
    const runWarnings = [
      ...weakRunWarnings(journal, suites),
      ...unmetInvariants(invariants, journal),
      ...(settings.observed === undefined ? looseSpecWarnings(suites) : []),
    ];
    printWarnings(host.err, runWarnings);
    return { ...outcome, warnings: [...warnings, ...folder.warnings, ...runWarnings] };
  });
}

/** Rejects as soon as the signal is aborted. Nothing was sent yet, so Ctrl-C need not wait for a slow spec. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((done, fail) => {
    const abort = (): void => fail(signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    work.then(done, fail).finally(() => signal?.removeEventListener('abort', abort));
  });
}
