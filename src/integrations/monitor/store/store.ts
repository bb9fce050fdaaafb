import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { count } from '../../../core/index.js';
import type { RunRecord } from '../types.js';
import { type History, openHistory } from './history.js';
import { readStored, toLine } from './lines.js';

const REPORTS_KEPT = 20;
const RUN_FOLDER = /^run-(\d{6,})$/;

/** All that a monitor keeps on disk. A write that fails is a warning: a full disk must not silence the alerts. */
export interface Folder {
  runs: History['runs'];
  state: State;
  /** Where a run has its journal and reports. */
  reportDirOf(run: number): string;
  record(run: RunRecord): Promise<void>;
  save(): Promise<void>;
  /** Removes the reports of old runs, unless they are still to be delivered. */
  prune(): Promise<void>;
}

export async function openFolder(dir: string, keep: number, warn: (message: string) => void): Promise<Folder> {
  const history = await openHistory(dir, keep);
  const { state, damaged, save } = await openState(dir);
  if (history.damaged > 0) warn(`Left out ${count(history.damaged, 'unreadable line')} of history.ndjson`);
  if (damaged > 0) warn('state.json is unreadable, so an alert may be repeated');
  const reported = async (): Promise<number[]> =>
    (await readdir(dir)).flatMap((name) => RUN_FOLDER.exec(name)?.[1] ?? []).map(Number);
  const reportDirOf = (run: number): string => join(dir, `run-${String(run).padStart(6, '0')}`);
  // No number is used twice, whichever of the files someone has deleted.
  state.lastRun = Math.max(state.lastRun, history.runs.at(-1)?.number ?? 0, ...(await reported()));

  async function writing(work: () => Promise<void>): Promise<void> {
    try {
      await mkdir(dir, { recursive: true });
      await work();
    } catch (error) {
      warn(`Cannot write to ${dir} (${(error as NodeJS.ErrnoException).code}) [output-unwritable]`);
    }
  }

  async function prune(): Promise<void> {
    for (const run of await reported()) {
      const isOld = run <= state.lastRun - Math.min(keep, REPORTS_KEPT);
      if (isOld && !state.undelivered.some((one) => one.run === run)) await rm(reportDirOf(run), { recursive: true });
    }
  }

  return {
    runs: history.runs,
    state,
    reportDirOf,
    record: (run) => writing(() => history.add(run)),
    save: () => writing(save),
    prune: () => writing(prune),
  };
}

/** What a monitor must know after a restart, beside its history. */
export interface State {
  /** The number of the last run that was begun. */
  lastRun: number;
  /** The keys of what was failing at the last alert. */
  announced: string[];
  /** The alerts that the webhook has yet to take, the oldest first. */
  outbox: string[];
  undelivered: Undelivered[];
}

export interface Undelivered {
  run: number;
  reporters: string[];
  tries: number;
}

export async function openState(dir: string): Promise<{ state: State; damaged: number; save(): Promise<void> }> {
  const file = join(dir, 'state.json');
  const { entries, damaged } = await readStored<State>(
    file,
    ({ lastRun, announced, outbox, undelivered }) =>
      typeof lastRun === 'number' && [announced, outbox, undelivered].every(Array.isArray),
  );
  const state = entries[0] ?? { lastRun: 0, announced: [], outbox: [], undelivered: [] };
  return { state, damaged, save: () => writeFileAtomic(file, toLine(state)) };
}
