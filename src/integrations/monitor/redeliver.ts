import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_FILE } from '../../journal/index.js';
import type { MonitorStore } from './store.js';
import type { JobResult, MonitorJob } from './thread.js';

const MOST_WAITING = 100;
const MOST_TRIES = 10;
/** A long queue must not delay the next run. */
const RETRIES_PER_RUN = 5;

interface Context {
  perform(job: MonitorJob): Promise<JobResult>;
  signal: AbortSignal;
  say(line: string): void;
  warn(message: string): void;
}

/** Delivers earlier runs, the oldest first. Skips each reporter that has just refused the latest run. */
export async function redeliver(store: MonitorStore, { perform, signal, say, warn }: Context): Promise<void> {
  const { state } = store;
  const giveUp = (run: number): void => warn(`Gave up on delivering run ${run} [undelivered]`);
  // A run that was killed before its first request has nothing to deliver.
  state.undelivered = state.undelivered.filter(({ run }) => existsSync(join(store.reportDirOf(run), JOURNAL_FILE)));
  for (const { run } of state.undelivered.slice(0, -MOST_WAITING)) giveUp(run);
  state.undelivered = state.undelivered.slice(-MOST_WAITING);

  const down = new Set(state.undelivered.find(({ run }) => run === state.lastRun)?.reporters);
  const ready = state.undelivered.filter(({ reporters }) => reporters.some((name) => !down.has(name)));
  for (const waiting of ready.slice(0, RETRIES_PER_RUN)) {
    const deliverTo = waiting.reporters.filter((name) => !down.has(name));
    const { outcome, problem } = await perform({ reportDir: store.reportDirOf(waiting.run), deliverTo });
    if (signal.aborted && !outcome) break;
    const cause = problem?.message.replace(/\n\s*/g, ' ');
    const failed = outcome?.undelivered ?? deliverTo.map((reporter) => ({ reporter, message: cause }));
    for (const { reporter, message } of failed) warn(`Run ${waiting.run}: ${reporter}: ${message} [undelivered]`);
    if (failed.length === 0) say([`Delivered run ${waiting.run}`, ...(outcome?.links ?? [])].join(' '));

    waiting.reporters = waiting.reporters.filter(
      (name) => down.has(name) || failed.some((one) => one.reporter === name),
    );
    if (failed.length > 0) waiting.tries += 1;
    const isOutOfTries = failed.length > 0 && waiting.tries >= MOST_TRIES;
    if (isOutOfTries) giveUp(waiting.run);
    if (isOutOfTries || waiting.reporters.length === 0) state.undelivered.splice(state.undelivered.indexOf(waiting), 1);
    await store.save();
  }
}
