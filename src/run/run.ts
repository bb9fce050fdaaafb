import { secretsOf } from '../auth/index.js';
import { Crew } from './crew.js';
import { guardSteps } from './guard-steps.js';
import { type Lanes, runIteration } from './iteration.js';
import { type Job, toJobs } from './jobs.js';
import type { LaneSpec } from './lane-types.js';
import { openLane } from './lane.js';
import { testsOf } from './layout.js';
import { Ledger } from './ledger.js';
import { createPacer } from './pace.js';
import { isDue } from './tests.js';
import { type Threads, startThreads } from './threads.js';
import type { RunOptions, RunnableSuite } from './types.js';

/** Runs the suites one after another and writes the whole journal. It closes `threads`, which a caller may start early. */
export async function runSuites(
  suites: RunnableSuite[],
  options: RunOptions,
  threads: Threads = startThreads(options.concurrency),
): Promise<void> {
  try {
    const jobs = await toJobs(suites, options);
    const secrets = [...(options.secrets ?? []), options.sslClientPassphrase ?? '', ...suites.flatMap(secretsOf)];
    const pace = createPacer(options.rate);
    let ledger: Ledger | undefined;
    // Not before Newman has accepted its input, so that a refusal leaves the last run's journal alone.
    const open = (): Ledger => (ledger ??= openLedger(jobs, options, secrets));

    for (const job of jobs.filter(({ layout }) => testsOf(layout).length > 0)) {
      const size = Math.max(1, Math.min(options.concurrency ?? 1, job.layout.folders.length));
      const crew = new Crew({
        suite: job,
        spec: specOf(job, options),
        size,
        openLane: threads.openLane ?? openLane,
        pace,
        env: options.env,
      });
      const ended = ledger?.stop.aborted ? 0 : await runJob(job, crew, open).finally(() => crew.close());
      for (let iteration = ended; iteration < job.iterations; iteration++) {
        for (const test of testsOf(job.layout)) open().skip(job, test, iteration);
      }
    }
    open().close();
  } finally {
    await threads.close();
  }
}

function openLedger(jobs: Job[], options: RunOptions, secrets: string[]): Ledger {
  const ledger = new Ledger(options, secrets);
  for (const { name, fingerprint, baseUrl, spec, operations } of jobs) {
    ledger.journal.suite({ name, fingerprint, baseUrl, spec, operations });
  }
  const counts = jobs.map((job) => job.iterations * testsOf(job.layout).filter(isDue).length);
  options.onStart?.({
    total: counts.reduce((sum, count) => sum + count),
    leftovers: () => ledger.journal.redactLeftovers(ledger.leftovers.list()),
  });
  return ledger;
}

/** Gives the number of iterations that it began. */
async function runJob(job: Job, crew: Crew, open: () => Ledger): Promise<number> {
  let memory = await crew.start();
  const ledger = open();
  let iteration = 0;
  const work: Lanes['work'] = (lane, tests, given) => crew.work(lane, { tests, iteration, memory: given }, ledger);
  for (; iteration < job.iterations && !ledger.stop.aborted; iteration++) {
    memory = await runIteration(
      job.layout,
      { count: crew.size, work: guardSteps(work, job, iteration, ledger) },
      memory,
    );
  }
  return iteration;
}

function specOf(job: Job, options: RunOptions): LaneSpec {
  const { name, collection, baseUrl, variables, globals, headers } = job;
  // What is left can be sent to another thread.
  const { signal: _, onStart: __, onResult: ___, env: ____, bail, readOnly, rate, ...newman } = options;
  return {
    suite: { name, collection: { ...collection, item: [] }, baseUrl, variables, globals, headers },
    newman: { ...newman, iterationData: job.rows, iterationCount: job.iterations },
    rules: { bail, readOnly, rate },
  };
}
