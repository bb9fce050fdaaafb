import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { type JsonObject, count } from '../../../core/index.js';
import type { RunRecord } from '../types.js';
import { openHistory } from './history.js';
import { readStored, toLine } from './lines.js';

const REPORTS_KEPT = 20;
const RUN_FOLDER = /^run-(\d{6,})$/;

/** What a monitor must know after a restart, beside its history. */
interface MonitorState {
  /** The number of the last run that was begun. */
  lastRun: number;
  /** The keys of what was failing at the last alert. */
  announced: string[];
  /** The alerts that the webhook has not yet accepted, the oldest first. */
  outbox: string[];
  undelivered: { run: number; reporters: string[]; tries: number }[];
}

/** All that a monitor keeps on disk. A write that fails is a warning: a full disk must not silence the alerts. */
export interface MonitorStore {
  runs: RunRecord[];
  state: MonitorState;
  /** Where a run has its journal and reports. */
  reportDirOf(run: number): string;
  record(run: RunRecord): Promise<void>;
  save(): Promise<void>;
  /** Removes the reports of old runs, unless they are still to be delivered. */
  prune(): Promise<void>;
}

export async function openStore(dir: string, keep: number, warn: (message: string) => void): Promise<MonitorStore> {
  const history = await openHistory(dir, keep);
  const stateFile = join(dir, 'state.json');
  const { records, damaged } = await readStored<MonitorState>(stateFile, isState);
  const state = records[0] ?? { lastRun: 0, announced: [], outbox: [], undelivered: [] };
  if (history.damaged > 0) warn(`Left out ${count(history.damaged, 'unreadable line')} of history.ndjson`);
  if (damaged > 0) warn('state.json is unreadable, so an alert may be repeated');
  const runsWithReports = async (): Promise<number[]> =>
    (await readdir(dir)).flatMap((name) => RUN_FOLDER.exec(name)?.[1] ?? []).map(Number);
  const reportDirOf = (run: number): string => join(dir, `run-${String(run).padStart(6, '0')}`);
  // A run number is never used twice, even if the state, the history or the reports were deleted.
  state.lastRun = Math.max(state.lastRun, history.runs.at(-1)?.number ?? 0, ...(await runsWithReports()));

  async function tryWriting(work: () => Promise<void>): Promise<void> {
    try {
      await mkdir(dir, { recursive: true });
      await work();
    } catch (error) {
      warn(`Cannot write to ${dir} (${(error as NodeJS.ErrnoException).code}) [output-unwritable]`);
    }
  }

  async function prune(): Promise<void> {
    for (const run of await runsWithReports()) {
      const isOld = run <= state.lastRun - Math.min(keep, REPORTS_KEPT);
      if (isOld && !state.undelivered.some((one) => one.run === run)) await rm(reportDirOf(run), { recursive: true });
    }
  }

  return {
    runs: history.runs,
    state,
    reportDirOf,
    record: (run) => tryWriting(() => history.add(run)),
    save: () => tryWriting(() => writeFileAtomic(stateFile, toLine(state))),
    prune: () => tryWriting(prune),
  };
}

function isState({ lastRun, announced, outbox, undelivered }: JsonObject): boolean {
  return typeof lastRun === 'number' && [announced, outbox, undelivered].every(Array.isArray);
}
