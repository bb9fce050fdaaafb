// Makes room for a new run. A journal that was not delivered moves to a folder of its own, where `report` can read it.
import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, rmdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { shortDigest } from '../../core/index.js';
import { deliveryStatesIn } from '../../integrations/tms/index.js';
import { JOURNAL_FILE, type RunStart, countResults, findRun, hasLock } from '../../journal/index.js';
import type { KeptRun } from '../undelivered.js';
import { type NextRun, removeOldReports } from './old-reports.js';
import { PENDING_FILE, pendingIn } from './pending.js';

const KEPT_FOLDER = 'undelivered';
const KEPT_RUN = /^\d{8}T\d{6}Z-[\da-f]{8}$/;

/** A kill at any point loses nothing that is undelivered. */
export function clearLastRun(dir: string, next: NextRun): void {
  const run = findRun(dir);
  const isUndelivered = pendingIn(dir).length > 0 && countResults(dir) !== 0;
  if (run && isUndelivered) keepRun(dir, join(dir, KEPT_FOLDER, folderNameOf(run)));
  removeRun(dir, run, next);
}

/** Gives the runs that still wait, the oldest first, and removes those that have been delivered since. */
export function reviewKeptRuns(dir: string, { overlays }: NextRun): KeptRun[] {
  const parent = join(dir, KEPT_FOLDER);
  const waiting: KeptRun[] = [];
  for (const kept of keptFolders(parent)) {
    const run = findRun(kept);
    if (!run) continue;
    const pending = pendingIn(kept);
    if (pending.length > 0) waiting.push({ dir: kept, pending });
    else if (!hasLock(kept)) removeDelivered(kept, run, overlays);
  }
  return waiting;
}

function keepRun(dir: string, kept: string): void {
  mkdirSync(kept, { recursive: true });
  const beside = [join(dir, PENDING_FILE), ...deliveryStatesIn(dir).map(({ file }) => file)];
  for (const file of beside.filter((one) => existsSync(one))) copyFileSync(file, join(kept, basename(file)));
  renameSync(join(dir, JOURNAL_FILE), join(kept, JOURNAL_FILE));
}

function removeRun(dir: string, run: RunStart | undefined, next: NextRun): void {
  removeOldReports(dir, next);
  rmSync(join(dir, JOURNAL_FILE), { force: true });
  rmSync(join(dir, PENDING_FILE), { force: true });
  for (const { file, state } of deliveryStatesIn(dir)) {
    // An open delivery of another journal is that of merged shards, or of a folder that could not be written.
    if (state.journal === run?.id || state.completed) rmSync(file);
  }
}

function removeDelivered(kept: string, run: RunStart, overlays: string[]): void {
  try {
    removeRun(kept, run, { files: [], overlays });
    rmdirSync(kept);
    rmdirSync(dirname(kept));
  } catch {
    // A folder stays if it holds other files, or belongs to another user. That is no reason to refuse the new run.
  }
}

function keptFolders(parent: string): string[] {
  try {
    const names = readdirSync(parent).filter((name) => KEPT_RUN.test(name));
    return names.sort().map((name) => join(parent, name));
  } catch {
    return [];
  }
}

/** `20260302T091500Z-5be1c07a` */
function folderNameOf({ startedAt, id }: RunStart): string {
  const time = new Date(startedAt).toISOString().replace(/[-:]|\.\d+/g, '');
  return `${time}-${shortDigest(id).slice(0, 8)}`;
}
