import { rmSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { USUAL_REPORTS, removeReport } from '../../report/index.js';
import type { Reporters } from '../reporters.js';
import { readNote, writeNote } from './notes.js';

/** Lists the reports that an `export` option put into the folder under names of the user's choice. */
const EXPORTS_FILE = 'waybill-exports.json';

export type NextRun = Pick<Reporters, 'files' | 'overlays'>;

/** Remembers those of `files` that `removeOldReports` would not find by itself. */
export function noteExports(dir: string, files: string[]): void {
  const names = files.filter((file) => isInside(dir, file)).map((file) => relative(dir, file));
  const unusual = names.filter((name) => !USUAL_REPORTS.includes(name));
  if (unusual.length > 0) writeNote(join(dir, EXPORTS_FILE), { files: [...new Set([...exportsIn(dir), ...unusual])] });
}

/** Removes the reports in the folder, and those where the next run will write its own. That run's overlays stay. */
export function removeOldReports(dir: string, { files, overlays }: NextRun): void {
  const inFolder = [...USUAL_REPORTS, ...exportsIn(dir)].map((name) => resolve(dir, name));
  for (const file of new Set([...inFolder, ...files])) removeReport(file, overlays);
  rmSync(join(dir, EXPORTS_FILE), { force: true });
}

function exportsIn(dir: string): string[] {
  const { files } = readNote(join(dir, EXPORTS_FILE));
  const names = Array.isArray(files) ? files.map(String) : [];
  return names.filter((name) => isInside(dir, resolve(dir, name)));
}

function isInside(dir: string, file: string): boolean {
  const path = relative(dir, file);
  return !isAbsolute(path) && path.split(sep)[0] !== '..';
}
