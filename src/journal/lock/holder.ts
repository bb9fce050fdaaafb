// Who holds a lock, and whether the system can tell that they are alive.
import { readFileSync, readlinkSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { kill, pid, platform } from 'node:process';
import { isObject, tryParseJson } from '../../core/index.js';

/** What a lock file holds. */
export interface Holder {
  pid: number;
  host: string;
  /** Names the set of processes in which `pid` has its meaning: one container, until the machine restarts. */
  processSpace?: string;
  /** Only on Linux. A worker thread can end while its process lives on, and an id is used again after its end. */
  thread?: Thread;
  /** Tells a lock from a copy that was made with its folder. */
  folderInode: number;
}

interface Thread {
  id: number;
  /** In clock ticks since the machine started. */
  startedAt: string;
}

export function ownHolder(dir: string): Holder {
  const holder = { pid, host: hostname(), folderInode: statSync(dir).ino };
  if (platform !== 'linux') return { ...holder, processSpace: holder.host };
  try {
    const [shownPid, , threadId] = readlinkSync('/proc/thread-self').split('/').map(Number);
    // A sandbox may show the /proc of the system around it, where ids have another meaning.
    if (shownPid !== pid) return holder;
    const bootId = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    const processSpace = `${bootId} ${readlinkSync('/proc/self/ns/pid')}`;
    return { ...holder, processSpace, thread: findThread(pid, threadId as number) };
  } catch {
    return holder;
  }
}

/** Gives nothing for a lock that names no holder, such as that of an earlier release. */
export function readHolder(file: string): Holder | undefined {
  const value = tryParseJson(readOrEmpty(file));
  const isHolder = isObject(value) && Number.isInteger(value.pid) && typeof value.host === 'string';
  return isHolder ? (value as unknown as Holder) : undefined;
}

/** A holder that is busy or suspended is alive. */
export function livenessOf(holder: Holder | undefined, self: Holder): 'alive' | 'dead' | 'unknown' {
  if (!holder?.processSpace || holder.processSpace !== self.processSpace) return 'unknown';
  if (!processExists(holder.pid)) return 'dead';
  if (!holder.thread || holder.folderInode !== self.folderInode) return 'unknown';
  // /proc may hide the processes of other users.
  if (readOrEmpty(`/proc/${holder.pid}/stat`) === '') return 'unknown';
  return findThread(holder.pid, holder.thread.id)?.startedAt === holder.thread.startedAt ? 'alive' : 'dead';
}

function processExists(id: number): boolean {
  try {
    // Signal 0 only asks, and sends nothing.
    return kill(id, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

function findThread(processId: number, id: number): Thread | undefined {
  const line = readOrEmpty(`/proc/${processId}/task/${id}/stat`);
  // The program's name stands in brackets and may hold spaces. After it come the fields from the 3rd on: see proc(5).
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  const [state, startedAt] = [fields[0], fields[19]];
  // A zombie is a killed process whose parent has not yet collected its exit code.
  return startedAt === undefined || state === 'Z' ? undefined : { id, startedAt };
}

function readOrEmpty(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
