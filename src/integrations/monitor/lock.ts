// The holder of the lock touches its file every second, to show that it is alive. A process id would not do: it means
// nothing in another container or after a restart. Nor would the file's age, since clocks on a shared disk may differ.
import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../core/index.js';

const BEAT_MS = 1000;
const STALE_AFTER_BEATS = 5;

interface FolderLock {
  /** Aborts if another monitor took the folder while this one was suspended. */
  lost: AbortSignal;
  release(): void;
}

export async function lockFolder(dir: string): Promise<FolderLock> {
  const file = join(dir, 'monitor.lock');
  const token = randomUUID();
  const holder = (): string | undefined => attempt(() => readFileSync(file, 'utf8'));
  const touchedAt = (): number | undefined => attempt(() => statSync(file).mtimeMs);

  try {
    writeFileSync(file, token, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    const first = touchedAt();
    for (let beat = 0; beat < STALE_AFTER_BEATS && touchedAt() === first; beat++) await sleep(BEAT_MS);
    if (![first, undefined].includes(touchedAt())) throw folderTaken(dir);
    writeFileSync(file, token);
    // If two monitors take over a stale lock at once, the one that wrote last keeps it.
    await sleep(BEAT_MS / 4);
    if (holder() !== token) throw folderTaken(dir);
  }

  const lost = new AbortController();
  const heartbeat = setInterval(() => {
    const found = holder();
    if (found === token) attempt(() => utimesSync(file, new Date(), new Date()));
    else if (found) lost.abort(folderTaken(dir));
    else attempt(() => writeFileSync(file, token, { flag: 'wx' }));
  }, BEAT_MS);
  return {
    lost: lost.signal,
    release() {
      clearInterval(heartbeat);
      if (holder() === token) attempt(() => rmSync(file));
    },
  };
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function folderTaken(file: string): InputError {
  const hint = 'Stop it, or give each monitor a --report-dir of its own.';
  return new InputError({
    code: 'monitor-running',
    message: 'Another monitor uses this folder',
    place: { file },
    hint,
  });
}
