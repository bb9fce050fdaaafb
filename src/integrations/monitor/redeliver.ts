import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL_FILE } from '../../journal/index.js';
import type { Folder } from './store/index.js';
import type { Task, TaskResult } from './thread.js';

const MOST_WAITING = 100;
const MOST_TRIES = 10;
/** So that a long queue does not hold up the schedule. */
const RETRIES_PER_RUN = 5;

interface Context {
  perform(task: Task): Promise<TaskResult>;
  signal: AbortSignal;
  say(line: string): void;
  warn(message: string): void;
}

/** Delivers earlier runs, the oldest first. A reporter that has just refused the latest run is left in peace. */
export async function redeliver(folder: Folder, { perform, signal, say, warn }: Context): Promise<void> {
  const { state } = folder;
  const giveUp = (run: number): void => warn(`Gave up on delivering run ${run} [undelivered]`);
  // A run that was killed before its first request has nothing to deliver.
  state.undelivered = state.undelivered.filter(({ run }) => existsSync(join(folder.reportDirOf(run), JOURNAL_FILE)));
  for (const { run } of state.undelivered.splice(0, Math.max(0, state.undelivered.length - MOST_WAITING))) giveUp(run);

  const down = new Set(state.undelivered.find(({ run }) => run === state.lastRun)?.reporters);
  const ready = state.undelivered.filter(({ reporters }) => reporters.some((name) => !down.has(name)));
  for (const waiting of ready.slice(0, RETRIES_PER_RUN)) {
    const deliverTo = waiting.reporters.filter((name) => !down.has(name));
    const { outcome, problem } = await perform({ reportDir: folder.reportDirOf(waiting.run), deliverTo });
    if (signal.aborted && !outcome) break;
    const failed = outcome?.undelivered ?? deliverTo.map((reporter) => ({ reporter, message: problem?.message }));
    for (const { reporter, message } of failed) warn(`Run ${waiting.run}: ${reporter}: ${message} [undelivered]`);
    if (failed.length === 0) say([`Delivered run ${waiting.run}`, ...(outcome?.links ?? [])].join(' '));

    waiting.reporters = waiting.reporters.filter(
      (name) => down.has(name) || failed.some((one) => one.reporter === name),
    );
    const isSpent = failed.length > 0 && ++waiting.tries >= MOST_TRIES;
    if (isSpent) giveUp(waiting.run);
    if (isSpent || waiting.reporters.length === 0) state.undelivered.splice(state.undelivered.indexOf(waiting), 1);
    await folder.save();
  }
}
