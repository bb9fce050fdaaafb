// The files that the reporters write. A user's own file may have the same name, so only its start proves a report.
import { closeSync, existsSync, openSync, readSync, readdirSync, realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { ReporterContext } from '../types.js';
import { isDraftOf, locationOf } from './file.js';

const OPENING_BYTES = 4096;

/** By reporter. Each `opening` fits the reports of every release. */
const REPORTS = new Map([
  ['json', { name: 'report.json', opening: /^\{"version":\d+,"run":\{"id":"[^"]*","waybill":/ }],
  ['junit', { name: 'junit.xml', opening: /^<\?xml [^>]*>\n<testsuites name="waybill"/ }],
  ['html', { name: 'index.html', opening: /^<!doctype html>\n.*<title>waybill report<\/title>/s }],
  ['markdown', { name: 'summary.md', opening: /^## waybill: / }],
  ['drift', { name: 'drift.overlay.yaml', opening: /^overlay: .*\ninfo:\n {2}title: ['"]?What the server sent, / }],
]);

export const USUAL_REPORTS: readonly string[] = [...REPORTS.values()].map(({ name }) => name);

/** Where a reporter will write, if it writes a file. */
export function reportFileOf(reporter: string, context: ReporterContext): string | undefined {
  const report = REPORTS.get(reporter);
  return report && locationOf(report.name, context);
}

/**
 * Removes the file if it is a report, with the drafts that a kill left and the further overlays of `drift`. Those among
 * `kept` stay.
 */
export function removeReport(file: string, kept: string[]): void {
  const remove = (report: string): void => {
    if (!isAmongFiles(report, kept)) rmSync(report, { force: true });
  };
  const dir = dirname(file);
  for (const other of namesIn(dir).map((name) => join(dir, name))) {
    if (isDraftOf(file, other)) rmSync(other, { force: true });
    else if (isNumberedAfter(file, other) && reporterOf(other) === 'drift') remove(other);
  }
  if (reporterOf(file) !== undefined) remove(file);
}

/** Also if it is named through a symbolic link. */
export function isAmongFiles(file: string, files: string[]): boolean {
  return existsSync(file) && files.some((other) => existsSync(other) && realpathSync(other) === realpathSync(file));
}

/** `drift.overlay.2.yaml` comes after `drift.overlay.yaml`. */
function isNumberedAfter(file: string, other: string): boolean {
  const { dir, name, ext } = parse(file);
  const stem = join(dir, name);
  const between = other.slice(stem.length, other.length - ext.length);
  return other === stem + between + ext && /^\.\d+$/.test(between);
}

function reporterOf(file: string): string | undefined {
  const text = readOpening(file);
  return [...REPORTS].find(([, { opening }]) => opening.test(text))?.[0];
}

function readOpening(file: string): string {
  let descriptor: number | undefined;
  try {
    // Opening a named pipe would wait for ever.
    if (!statSync(file).isFile()) return '';
    descriptor = openSync(file, 'r');
    const bytes = Buffer.alloc(OPENING_BYTES);
    return bytes.toString('utf8', 0, readSync(descriptor, bytes));
  } catch {
    return '';
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function namesIn(dir: string): string[] {
  try {
    return readdirSync(dir);
  } catch {
    return [];
  }
}
