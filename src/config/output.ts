import { constants } from 'node:fs';
import { access, mkdir, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../core/index.js';

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  EEXIST: 'a file is in the way',
  ENOTDIR: 'a file is in the way',
  EISDIR: 'a folder is in the way',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  ENOENT: 'a folder on its path is missing',
  EIO: 'the disk reports an error',
};

/** The cause in plain words, if the error is one of the file system. */
export function whyUnwritable(error: unknown): string | undefined {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return code === undefined || syscall === undefined ? undefined : (CAUSES[code] ?? code);
}

function unwritable(file: string, cause: string): InputError {
  return new InputError({
    code: 'output-unwritable',
    message: `Cannot write here: ${CAUSES[cause] ?? cause}`,
    place: { file },
  });
}

/** Turns an error of the file system into bad input. */
export async function writing(file: string, write: () => Promise<unknown>): Promise<void> {
  try {
    await write();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : unwritable(file, code);
  }
}

/** Finds out whether a file or a folder can be written, and makes or changes nothing. */
export async function checkWritable(location: string, kind: 'file' | 'folder', cwd: string): Promise<void> {
  const target = resolve(cwd, location);
  const found = kind === 'file' ? await stat(target).catch(() => undefined) : undefined;
  if (found?.isDirectory()) throw unwritable(location, 'EISDIR');
  // An atomic write would replace a device or a pipe with a plain file.
  if (found && !found.isFile()) throw unwritable(location, 'it is not a plain file');
  let folder = kind === 'file' ? dirname(target) : target;
  while (!(await stat(folder).catch(() => false)) && folder !== dirname(folder)) folder = dirname(folder);
  await writing(location, async () => {
    // The path exists, so `mkdir` makes nothing. It fails if the path is a file.
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK | constants.X_OK);
  });
}
