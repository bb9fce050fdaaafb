import { randomUUID } from 'node:crypto';
import { createWriteStream, statSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ReviewedJournal } from '../analysis/index.js';
import type { PrepareReporter, ReporterContext } from '../types.js';

/** As in Newman, `export` may name a folder. */
export function namesFolder(location: string, cwd: string): boolean {
  try {
    return /[/\\]$/.test(location) || statSync(resolve(cwd, location)).isDirectory();
  } catch {
    return false;
  }
}

/** The path of a report whose default file name is `name`. */
export function locationOf(name: string, { host, reportDir, options }: ReporterContext): string {
  const given = options.export;
  if (typeof given !== 'string') return join(reportDir, name);
  return namesFolder(given, host.cwd) ? join(given, name) : given;
}

/** Whether `other` is a file in which `fileReporter` prepares `file`. */
export function isDraftOf(file: string, other: string): boolean {
  return other.startsWith(file) && /^\.[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(other.slice(file.length));
}

/** The write is atomic. `check` may throw at the last moment, which leaves the file as it was. */
export async function writeReport(target: string, text: Iterable<string>, check?: () => void): Promise<void> {
  const draft = `${target}.${randomUUID()}`;
  await mkdir(dirname(target), { recursive: true });
  try {
    await pipeline(text, createWriteStream(draft));
    check?.();
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

/** A reporter that streams one file into the report folder, or to its `export` option. */
export function fileReporter(name: string, render: (journal: ReviewedJournal) => Iterable<string>): PrepareReporter {
  return (context) => ({
    async report(journal) {
      const file = locationOf(name, context);
      await writeReport(resolve(context.host.cwd, file), render(journal), () => journal.checkUnchanged?.());
      return { files: [file] };
    },
  });
}
