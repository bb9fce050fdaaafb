// The file in which a report folder keeps what its runs have left on servers. Unlike the journal, it outlives later runs.
import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { InputError, isObject, stringifyJson, tryParseJson } from '../core/index.js';
import type { TrackedRecord } from '../model/index.js';

export const RECORDS_FILE = 'records.ndjson';
const FORMAT_VERSION = 1;

export interface StoredRecord extends TrackedRecord {
  suite: string;
  /** The base URL, without a login. Absent if the suite had none. */
  server?: string;
  /** The id of the run that made it. */
  run?: string;
  /** How often a later clean-up has failed to remove it. */
  tries?: number;
}

export interface StoredChanges {
  made: StoredRecord[];
  gone: string[];
}

/** Whether a clean-up may still remove it. */
export function isRemovable({ undeletable }: TrackedRecord): boolean {
  return undeletable !== true;
}

/** A base URL as records are filed under it. */
export function toServer(baseUrl: string): string {
  if (!/^https?:/i.test(baseUrl) || !URL.canParse(baseUrl)) return baseUrl;
  const { origin, pathname } = new URL(baseUrl);
  return origin + pathname.replace(/\/+$/, '');
}

export function hasRecords(dir: string): boolean {
  return existsSync(join(dir, RECORDS_FILE));
}

/** What is left, oldest first. */
export function readRecords(dir: string): StoredRecord[] {
  const file = join(dir, RECORDS_FILE);
  const records = new Map<string, StoredRecord>();
  for (const [index, text] of linesOf(file).entries()) {
    const entry = tryParseJson(text.trim());
    // A kill in the middle of a write leaves the start of a line. Its request was not sent.
    if (entry === undefined && /^(\{|$)/.test(text.trim())) continue;
    const { v: version, made, gone } = isObject(entry) ? entry : {};
    const place = { file, line: index + 1 };
    if (typeof version === 'number' && version > FORMAT_VERSION) {
      const message = `This file has version ${version}, and this waybill reads up to version ${FORMAT_VERSION}.`;
      throw new InputError({ code: 'records-damaged', message, place, hint: 'Upgrade waybill.' });
    }
    if (typeof gone === 'string') records.delete(gone);
    else if (isRecord(made)) records.set(made.id, made);
    else {
      const hint = 'Mend or remove the line. The file lists what earlier runs have left on servers.';
      throw new InputError({ code: 'records-damaged', message: 'This line is no record.', place, hint });
    }
  }
  return [...records.values()];
}

/** The changes are on disk when it returns. */
export function appendRecords(dir: string, { made, gone }: StoredChanges): void {
  const lines = [...made.map((record) => toLine({ made: record })), ...gone.map((id) => toLine({ gone: id }))];
  // The first line break ends what a killed run may have left of its last line.
  if (lines.length > 0) appendFileSync(join(dir, RECORDS_FILE), `\n${lines.join('')}`);
}

/** Replaces the file whole, so that a kill leaves the old one or the new one. */
export function saveRecords(dir: string, records: StoredRecord[]): void {
  const file = join(dir, RECORDS_FILE);
  if (records.length === 0) rmSync(file, { force: true });
  else writeFileAtomic.sync(file, records.map((record) => toLine({ made: record })).join(''));
}

function toLine(entry: object): string {
  return `${stringifyJson({ v: FORMAT_VERSION, ...entry })}\n`;
}

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split('\n');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT') return [];
    const message = `The list of what earlier runs have left cannot be read (${code}).`;
    throw new InputError({ code: 'records-damaged', message, place: { file }, hint: 'Mend its permissions.' });
  }
}

function isRecord(value: unknown): value is StoredRecord {
  if (!isObject(value)) return false;
  const { id, resource, step, suite, identity } = value;
  return [id, resource, step, suite].every((field) => typeof field === 'string') && isObject(identity);
}
