import { closeSync, constants, openSync, readSync } from 'node:fs';
import { dirname } from 'node:path';
import { folderLost } from './folder-error.js';

/** The journal of one run. Its path alone does not say that, since the next run puts its own journal there. */
export interface RunFile {
  path: string;
  /** The line that starts the run, which holds its id. */
  start: { bytes: Buffer; offset: number };
}

// Neither creates the file.
const MODES = { read: constants.O_RDONLY, append: constants.O_RDWR | constants.O_APPEND };

/** Opens the file for `work`. Throws a `ReportFolderError` if it is gone, or has become another run's. */
export function withRunFile<T>({ path, start }: RunFile, mode: keyof typeof MODES, work: (descriptor: number) => T): T {
  const descriptor = openExisting(path, MODES[mode]);
  try {
    const found = Buffer.alloc(start.bytes.length);
    readSync(descriptor, found, 0, found.length, start.offset);
    if (!found.equals(start.bytes)) throw folderLost(dirname(path));
    return work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function checkRunFile(file: RunFile): void {
  withRunFile(file, 'read', () => undefined);
}

function openExisting(path: string, flags: number): number {
  try {
    return openSync(path, flags);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'ENOENT' || code === 'ENOTDIR' ? folderLost(dirname(path)) : error;
  }
}
