// The files on disk that overrides name: uploads and scripts.
import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { isUrl } from '../config/index.js';
import { type Keys, mayHoldVariable, toText } from '../core/index.js';
import type { LocalFile } from '../model/index.js';
import type { EntryReader, OverridesSource } from './entry-reader.js';
import { portablePath } from './portable.js';
import type { Edits, ValueFault } from './types.js';

/** Absolute. A path is written from the folder of its overrides file, and may come from a teammate on Windows. */
export function pathBeside({ name, cwd = '' }: OverridesSource, written: string): string {
  return resolve(cwd, dirname(name), written.replaceAll('\\', '/'));
}

export function fileFault(source: OverridesSource, written: string): ValueFault {
  if (isUrl(source.name)) {
    const hint = 'Save the overrides, read them, and pass the copy.';
    return { code: 'remote-file', message: 'A file that is fetched from a URL cannot name a file on disk.', hint };
  }
  if (mayHoldVariable(written)) {
    return { code: 'invalid-value', message: `The path "${written}" cannot hold a variable.` };
  }
  const path = pathBeside(source, written);
  try {
    accessSync(path, constants.R_OK);
    if (statSync(path).isFile()) return undefined;
    return { code: 'not-a-file', message: `"${written}" is not a file.`, hint: 'Name the file itself.' };
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code;
    if (reason === 'ENOENT' || reason === 'ENOTDIR') {
      if (source.mayLackFiles) return undefined;
      const hint = `A path starts at the folder of the overrides file. Looked for ${path}.`;
      return { code: 'file-not-found', message: `There is no file "${written}".`, hint };
    }
    const message = `"${written}" cannot be read (${reason}).`;
    return { code: 'file-unreadable', message, hint: 'Check its permissions.' };
  }
}

export function toFiles({ source, text, placeOf }: EntryReader): Edits['files'] {
  function toFile(...keys: Keys): LocalFile {
    const path = pathBeside(source, toText(text('files', ...keys) ?? ''));
    const place = placeOf('files', ...keys);
    return {
      path: portablePath(source.workingDir ?? '', path),
      name: basename(path),
      mediaType: mediaTypeOf(path),
      place,
    };
  }
  const written = text('files');
  const parts = Object.entries(written ?? {}).map(([part, paths]) => [
    part,
    Array.isArray(paths) ? paths.map((_, index) => toFile(part, index)) : toFile(part),
  ]);
  return written && Object.fromEntries(parts);
}

/** The table of types is large, and few runs need it. */
function mediaTypeOf(path: string): string {
  const { lookup } = createRequire(import.meta.url)('mime-types') as { lookup(path: string): string | false };
  return lookup(path) || 'application/octet-stream';
}
