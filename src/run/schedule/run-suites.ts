import { suiteSecrets } from '../../auth/index.js';
import { Leftovers } from '../leftovers.js';
import { RunRecorder } from '../run-recorder.js';
import { alwaysGivesResult } from '../tests.js';
import type { RunSuitesOptions, RunnableSuite } from '../types.js';
import { guardHandWritten } from './hand-written.js';
import { type PlayInLane, runIteration } from './iteration.js';
import { type SuiteJob, toJobs } from './jobs.js';
import { LanePool } from './lane-pool.js';
import { testsOf } from './layout.js';
import { createRateLimiter } from './rate-limit.js';
import { mayShareFolders } from './sharing.js';
import { type Threads, startThreads } from './threads.js';

/**
 * Runs the suites one after another and writes the whole journal. It closes `threads`, which a caller may start early.
 */
export async function runSuites(
  suites: RunnableSuite[],
  options: RunSuitesOptions,
  threads: Threads = startThreads(options.concurrency),
): Promise<void> {
  try {
    const jobs = await toJobs(suites, options);
    const secrets = [...(options.secrets ?? []), options.sslClientPassphrase ?? '', ...jobs.flatMap(suiteSecrets)];
    const leftovers = new Leftovers();
    // A Runner may send its options to another thread, which these four cannot reach.
    const {
      signal: _signal,
      onStart: _onStart,
      onResult: _onResult,
      startJournal: _start,
      rate,
      ...plainOptions
    } = options;
    const rateLimiter = rate === undefined ? undefined : createRateLimiter(rate);
    const poolOptions = { ...plainOptions, leftovers, rateLimiter, openLane: threads.openLane };

    let opened: RunRecorder | undefined;
    // The journal is opened only after Newman has accepted its input, so that a refusal leaves the last one alone.
    function recorder(): RunRecorder {
      opened ??= startRecording(jobs, options, secrets, leftovers);
      return opened;
    }

    for (const job of jobs) {
      const tests = testsOf(job.layout);
      if (tests.length === 0) continue;
      const begun = opened?.stopSignal.aborted ? 0 : await runJob(job, new LanePool(job, poolOptions), recorder);
      for (let iteration = begun; iteration < job.iterations; iteration++) {
        for (const test of tests) recorder().recordStopped(job, test, iteration);
      }
    }
    recorder().close();
  } finally {
    await threads.close();
  }
}

function startRecording(
  jobs: SuiteJob[],
  options: RunSuitesOptions,
  secrets: string[],
  leftovers: Leftovers,
): RunRecorder {
  const recorder = new RunRecorder(options, secrets, leftovers);
  for (const { name, fingerprint, baseUrl, spec, operations, requestDrift, selection } of jobs) {
    recorder.journal.suite({ name, fingerprint, baseUrl, spec, operations, requestDrift, selection });
  }
  const counts = jobs.map((job) => job.iterations * testsOf(job.layout).filter(alwaysGivesResult).length);
  options.onStart?.({
    total: counts.reduce((sum, count) => sum + count),
    suites: jobs,
    secrets,
    leftovers: () => recorder.journal.redactLeftovers(leftovers.list()),
  });
  return recorder;
}

/** Gives the number of iterations that it began. */
async function runJob(job: SuiteJob, pool: LanePool, openRecorder: () => RunRecorder): Promise<number> {
  try {
    let scopes = await pool.start();
    const recorder = openRecorder();
    const mayShare = pool.size > 1 && mayShareFolders(job.collection);
    for (let iteration = 0; iteration < job.iterations; iteration++) {
      if (recorder.stopSignal.aborted) return iteration;
      const play: PlayInLane = (lane, tests, before) => pool.play(lane, { tests, iteration, scopes: before }, recorder);
      const lanes = { count: pool.size, mayShare, play: guardHandWritten(play, job, iteration, recorder) };
      scopes = await runIteration(job.layout, lanes, scopes);
    }
    return job.iterations;
  } finally {
    pool.close();
  }
}
