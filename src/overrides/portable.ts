// A collection names files without the folders of the machine that built it.
import { dirname, relative, resolve, sep } from 'node:path';
import { isUrl } from '../config/index.js';
import type { Overrides } from './types.js';
import { editsOf } from './warnings.js';

/** With `/` on every system. */
export function portablePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

/** A file's path from the innermost folder that holds all of `files`. A URL stays as it is. */
export function portableName(file: string, files: string[], cwd: string): string {
  if (isUrl(file)) return file;
  const path = resolve(cwd, file);
  const others = files.filter((other) => !isUrl(other)).map((other) => resolve(cwd, other));
  const holdsAll = (folder: string): boolean => others.every((other) => !portablePath(folder, other).startsWith('../'));
  let root = dirname(path);
  while (!holdsAll(root)) root = dirname(root);
  return portablePath(root, path);
}

/** The way back from `portableName`. */
export function filesByPortableName(overrides: Overrides): Map<string, string> {
  const entries = [...editsOf(overrides), ...(overrides.invariants ?? [])];
  const byName = new Map(entries.map((entry) => [entry.portableFile, entry]));
  return new Map([...byName].flatMap(([name, { placeOf }]) => (name === undefined ? [] : [[name, placeOf().file]])));
}
