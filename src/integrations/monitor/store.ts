import { appendFile, mkdir, readFile, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { InputError, type JsonObject, count, isObject, tryParseJson } from '../../core/index.js';
import { hasRecords } from '../../journal/index.js';
import type { RunRecord } from './types.js';

/** The format of history.ndjson and state.json. Each line of both carries it as `v`. */
const FORMAT_VERSION = 1;
const FAILURES_KEPT = 20;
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
  dir: string;
  /** The latest runs, the oldest first. */
  runs: RunRecord[];
  state: MonitorState;
  /** Where a run has its journal and reports. */
  reportDirOf(run: number): string;
  /** Those that exist, the oldest first. */
  reportDirs(): Promise<string[]>;
  /** If the write fails, the next call writes this run too. */
  record(run: RunRecord): Promise<void>;
  save(): Promise<void>;
  /** Removes the reports of old runs, unless they are still to be delivered or list what a run has left. */
  prune(): Promise<void>;
}

export async function openStore(dir: string, keep: number, warn: (message: string) => void): Promise<MonitorStore> {
  const historyFile = join(dir, 'history.ndjson');
  const history = await readStored<RunRecord>(historyFile, isRecord);
  const runs = history.records.slice(-keep);
  const stateFile = join(dir, 'state.json');
  const { records, damaged } = await readStored<MonitorState>(stateFile, isState);
  const state = records[0] ?? { lastRun: 0, announced: [], outbox: [], undelivered: [] };
  if (history.damaged > 0) warn(`Left out ${count(history.damaged, 'unreadable line')} of history.ndjson`);
  if (damaged > 0) warn('state.json is unreadable, so an alert may be repeated');
  const runsWithReports = async (): Promise<number[]> =>
    (await readdir(dir)).flatMap((name) => RUN_FOLDER.exec(name)?.[1] ?? []).map(Number);
  const reportDirOf = (run: number): string => join(dir, `run-${String(run).padStart(6, '0')}`);
  // A run number is never used twice, even if the state, the history or the reports were deleted.
  state.lastRun = Math.max(state.lastRun, runs.at(-1)?.number ?? 0, ...(await runsWithReports()));

  async function tryWriting(work: () => Promise<void>): Promise<void> {
    try {
      await mkdir(dir, { recursive: true });
      await work();
    } catch (error) {
      warn(`Cannot write to ${dir} (${(error as NodeJS.ErrnoException).code}) [output-unwritable]`);
    }
  }

  // Infinity forces a rewrite, at first and after a failed write: the file may end in half a line, which would spoil the next.
  let linesOnDisk = Infinity;

  /** The history is only ever appended to or replaced whole, so a kill at any moment loses no earlier run. */
  async function record(run: RunRecord): Promise<void> {
    const kept = { ...run, failures: run.failures.slice(0, FAILURES_KEPT) };
    runs.push(kept);
    if (runs.length > keep) runs.shift();
    const lines = linesOnDisk + 1;
    const fits = lines <= keep * 1.1;
    linesOnDisk = Infinity;
    if (fits) await appendFile(historyFile, toLine(kept), { flush: true });
    else await writeFileAtomic(historyFile, runs.map(toLine).join(''));
    linesOnDisk = fits ? lines : runs.length;
  }

  async function prune(): Promise<void> {
    for (const run of await runsWithReports()) {
      const isOld = run <= state.lastRun - Math.min(keep, REPORTS_KEPT);
      const isNeeded = state.undelivered.some((one) => one.run === run) || hasRecords(reportDirOf(run));
      if (isOld && !isNeeded) await rm(reportDirOf(run), { recursive: true });
    }
  }

  return {
    dir,
    runs,
    state,
    reportDirOf,
    reportDirs: async () => (await runsWithReports()).sort((one, other) => one - other).map(reportDirOf),
    record: (run) => tryWriting(() => record(run)),
    save: () => tryWriting(() => writeFileAtomic(stateFile, toLine(state))),
    prune: () => tryWriting(prune),
  };
}

function isRecord({ number, startedAt, durationMs, passed, counts, failures }: JsonObject): boolean {
  const hasNumbers = [number, startedAt, durationMs].every((field) => typeof field === 'number');
  return hasNumbers && typeof passed === 'boolean' && isObject(counts) && Array.isArray(failures);
}

function isState({ lastRun, announced, outbox, undelivered }: JsonObject): boolean {
  return typeof lastRun === 'number' && [announced, outbox, undelivered].every(Array.isArray);
}

/** Reads a file that has a JSON object on each line. A line that `isValid` refuses is counted as damaged. */
async function readStored<T>(
  file: string,
  isValid: (record: JsonObject) => boolean,
): Promise<{ records: T[]; damaged: number }> {
  const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT') return '';
    const hint = 'Mend its permissions, or choose another --report-dir.';
    throw new InputError({
      code: 'history-unreadable',
      message: `Cannot read this (${error.code})`,
      place: { file },
      hint,
    });
  });
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const records = lines.flatMap((line) => {
    const value = tryParseJson(line.trim());
    if (!isObject(value)) return [];
    const { v: version, ...record } = value;
    if (typeof version === 'number' && version > FORMAT_VERSION) {
      throw new InputError({
        code: 'history-too-new',
        message: `This file has version ${version}, and this waybill reads up to version ${FORMAT_VERSION}`,
        place: { file },
        hint: 'Upgrade waybill, or choose another --report-dir.',
      });
    }
    return version === FORMAT_VERSION && isValid(record) ? [record as T] : [];
  });
  return { records, damaged: lines.length - records.length };
}

export function toLine(record: object): string {
  return `${JSON.stringify({ v: FORMAT_VERSION, ...record })}\n`;
}
