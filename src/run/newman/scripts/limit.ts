// How long a script may hold its thread. Newman's own limit is one for all scripts of a sandbox, so it is switched off.
import { Script, createContext } from 'node:vm';
import { MEGABYTE } from '../../../config/index.js';

/** Newman's default. */
const DEFAULT_MS = 30_000;
const MS_PER_MEGABYTE = 3000;

const CALL = new Script('work()');
let context: { work?: () => void } | undefined;

/** In milliseconds; 0 for no limit. Unless the user has set one, it grows with the reply that the script reads. */
export function busyLimit(timeoutScript: number | undefined, replyBytes = 0): number {
  return timeoutScript ?? DEFAULT_MS + Math.floor(replyBytes / MEGABYTE) * MS_PER_MEGABYTE;
}

/** Stops `work` and throws if it has not returned in time. */
export function runWithin(ms: number, work: () => void): void {
  if (ms === 0) return work();
  context ??= createContext();
  context.work = work;
  try {
    CALL.runInContext(context, { timeout: ms });
  } finally {
    context.work = undefined;
  }
}
