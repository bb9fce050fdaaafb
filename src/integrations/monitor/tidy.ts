// Removes what the monitor's runs have left on the server: after a crash, a kill, a deadline or an outage.
import { count, messageOf } from '../../core/index.js';
import {
  type StoredRecord,
  appendRecords,
  hasRecords,
  isRemovable,
  readRecords,
  saveRecords,
  whileLocked,
} from '../../journal/index.js';
import type { MonitorStore } from './store.js';
import type { JobResult, MonitorJob } from './thread.js';

/** A record that the server never lets go must not slow down every later run. */
const MOST_TRIES = 10;

interface Context {
  perform(job: MonitorJob): Promise<JobResult>;
  say(line: string): void;
  warn(message: string): void;
}

export async function tidyUp(store: MonitorStore, { perform, say, warn }: Context): Promise<void> {
  const { dir } = store;
  const isDue = (record: StoredRecord): boolean => isRemovable(record) && (record.tries ?? 0) < MOST_TRIES;
  try {
    await gatherRecords(store);
    if (!readRecords(dir).some(isDue)) return;
  } catch (error) {
    return warn(`Cannot clean up after earlier runs: ${messageOf(error)}`);
  }
  const { cleaned, problem } = await perform({ reportDir: dir, cleanUp: { mostTries: MOST_TRIES } });
  if (problem) warn(`Cannot clean up after earlier runs: ${problem.message}`);
  if (cleaned?.removed) say(`Removed ${count(cleaned.removed, 'record')} that earlier runs had left`);
  if (cleaned?.left) warn(`${count(cleaned.left, 'change')} of earlier runs not undone; waybill cleanup lists each`);
}

/** The folders of old runs are pruned, so their records move to the monitor's own. */
async function gatherRecords(store: MonitorStore): Promise<void> {
  const runs = (await store.reportDirs()).filter(hasRecords);
  if (runs.length === 0) return;
  await whileLocked([store.dir, ...runs], async () => {
    for (const run of runs) {
      appendRecords(store.dir, { made: readRecords(run), gone: [] });
      saveRecords(run, []);
    }
  });
}
