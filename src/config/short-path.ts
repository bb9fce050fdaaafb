import { isAbsolute, relative } from 'node:path';

/** A path as it is shown: relative if it is inside `cwd`. */
export function shortPath(path: string, cwd: string): string {
  const short = relative(cwd, path) || '.';
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}
