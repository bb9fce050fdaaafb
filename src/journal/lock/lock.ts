// Whoever wants a folder writes a lock file under a name of its own, and has the folder if it then finds no other.
// With one name for all, two that take over a stale lock at once could each remove the other's new one.
//
// Where the system cannot tell whether a holder is alive, as for another container, its heartbeat does: it touches its
// file every second. The file's age would not do, since clocks on a shared disk may differ.
import { randomBytes, randomInt } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  rmSync,
  rmdirSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../core/index.js';
import { folderLost, refuseUnwritable } from '../folder-error.js';
import { type Holder, livenessOf, ownHolder, readHolder } from './holder.js';

const BEAT_MS = 1000;
const STALE_AFTER_MS = 5000;
const POLL_MS = 100;

/**
 * `waybill` guards a journal and its reports. `monitor` guards a monitor's history, which may share a folder with them.
 * An earlier release has its lock in `monitor.lock`.
 */
const LOCK_FILES = { waybill: /^waybill\.[\da-f]{16}\.lock$/, monitor: /^monitor\.([\da-f]{16}\.)?lock$/ };
type LockKind = keyof typeof LOCK_FILES;

export interface FolderLock {
  /** Aborts, with the error of `check`, within a second of the loss. */
  lost: AbortSignal;
  /** Throws if the folder was removed, or was taken over while this holder showed no sign of life. */
  check(): void;
  release(): void;
}

/**
 * Does `work` while nothing else may write to the report folders, which are absolute paths. Rejects with an
 * `InputError` if one is in use or cannot be written. Those of `ifWritable` are locked only if they can be written.
 */
export async function whileLocked<T>(
  dirs: string[],
  work: (lock: Omit<FolderLock, 'release'>) => Promise<T>,
  ifWritable: string[] = [],
): Promise<T> {
  const locks = new Map<string, FolderLock>();
  try {
    for (const dir of [...dirs, ...ifWritable]) {
      if (existsSync(dir) && locks.has(realpathSync(dir))) continue;
      const lock = await takeLock(dir, 'waybill').catch((error) => {
        if (error instanceof InputError || dirs.includes(dir)) refuseUnwritable(dir, error);
      });
      if (lock) locks.set(realpathSync(dir), lock);
    }
    const held = [...locks.values()];
    const lost = AbortSignal.any(held.map((lock) => lock.lost));
    return await work({ lost, check: () => held.forEach((lock) => lock.check()) });
  } finally {
    for (const lock of [...locks.values()].toReversed()) lock.release();
  }
}

/** Makes the folder if it is missing. Its release then removes it again, if it is still empty. */
export function lockFolder(dir: string, kind: LockKind): Promise<FolderLock> {
  return takeLock(dir, kind).catch((error) => refuseUnwritable(dir, error));
}

/** Whether someone is at work in a report folder, or was killed there. */
export function hasLock(dir: string): boolean {
  return lockFilesIn(dir, 'waybill').length > 0;
}

function lockFilesIn(dir: string, kind: LockKind): string[] {
  const names = readdirSync(dir).filter((name) => LOCK_FILES[kind].test(name));
  return names.map((name) => join(dir, name));
}

async function takeLock(dir: string, kind: LockKind): Promise<FolderLock> {
  const firstMade = mkdirSync(dir, { recursive: true });
  const file = join(dir, `${kind}.${randomBytes(8).toString('hex')}.lock`);
  const self = ownHolder(dir);
  const write = (): void => writeFileSync(file, `${JSON.stringify(self)}\n`);
  const others = (): string[] => lockFilesIn(dir, kind).filter((other) => other !== file);

  function remove(): void {
    attempt(() => rmSync(file));
    if (firstMade !== undefined) attempt(() => removeEmptyFolders(dir, firstMade));
  }

  try {
    for (;;) {
      for (const other of others()) {
        const state = await stateOf(other, self);
        if (state === 'alive') throw folderTaken(dir, kind, readHolder(other));
        if (state === 'dead') rmSync(other, { force: true });
      }
      write();
      if (others().length === 0) break;
      // Another came at the same moment, and may step back too. The one with the shorter pause gets the folder.
      rmSync(file);
      await sleep(randomInt(POLL_MS));
    }
  } catch (error) {
    remove();
    throw error;
  }

  const lost = new AbortController();
  function beat(): void {
    if (lost.signal.aborted) return;
    if (kind === 'monitor' && attempt(others)?.length) return lost.abort(folderTaken(dir, kind));
    if (existsSync(file)) attempt(() => utimesSync(file, new Date(), new Date()));
    // A monitor outlives the removal of its folder, since it can write its history again.
    else if (kind === 'monitor') attempt(write);
    else lost.abort(folderLost(dir));
  }
  const heartbeat = setInterval(beat, BEAT_MS).unref();
  return {
    lost: lost.signal,
    check() {
      beat();
      lost.signal.throwIfAborted();
    },
    release() {
      clearInterval(heartbeat);
      remove();
    },
  };
}

async function stateOf(file: string, self: Holder): Promise<'alive' | 'dead' | 'released'> {
  const liveness = livenessOf(readHolder(file), self);
  if (liveness !== 'unknown') return liveness;
  const first = touchedAt(file);
  for (let waited = 0; waited < STALE_AFTER_MS; waited += POLL_MS) {
    await sleep(POLL_MS);
    const latest = touchedAt(file);
    if (latest === undefined) return 'released';
    if (latest !== first) return 'alive';
  }
  return 'dead';
}

function touchedAt(file: string): number | undefined {
  // NFS answers from its cache, unless the file has just been opened.
  readHolder(file);
  return statSync(file, { throwIfNoEntry: false })?.mtimeMs;
}

/** From `dir` up to its ancestor `top`. Throws at the first that is not empty. */
function removeEmptyFolders(dir: string, top: string): void {
  rmdirSync(dir);
  if (dir !== top) removeEmptyFolders(dirname(dir), top);
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function folderTaken(dir: string, kind: LockKind, holder?: Holder): InputError {
  const who = holder ? ` (process ${holder.pid} on ${holder.host})` : '';
  const place = { file: dir };
  if (kind === 'monitor') {
    const hint = 'Stop it, or give each monitor a --report-dir of its own.';
    return new InputError({ code: 'monitor-running', message: `Another monitor uses this folder${who}`, place, hint });
  }
  const hint = 'Wait until it ends, or give each run a report folder of its own.';
  return new InputError({ code: 'report-dir-busy', message: `Another waybill uses this folder${who}`, place, hint });
}
