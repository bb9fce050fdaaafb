import { appendFileSync, closeSync, openSync, readSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError, isObject, stringifyJson, tryParseJson } from '../core/index.js';
import { type Result, VERDICTS } from '../model/index.js';
import { folderLost } from './folder-error.js';
import { type RunFile, checkRunFile, withRunFile } from './run-file.js';
import {
  type Entry,
  JOURNAL_FILE,
  JOURNAL_VERSION,
  type Journal,
  type RunEnd,
  type RunStart,
  type Suite,
} from './types.js';

const CHUNK_BYTES = 1 << 20;
const RESULTS_AT_ONCE = 32;

/** The fields that readers rely on, with their JSON types. */
const SHAPES: Record<Entry['type'], Record<string, string>> = {
  start: { id: 'string', startedAt: 'number' },
  suite: { name: 'string', fingerprint: 'string' },
  result: {
    id: 'string',
    key: 'string',
    name: 'string',
    folders: 'array',
    order: 'number',
    iteration: 'number',
    checks: 'array',
    warnings: 'array',
    inputs: 'array',
    cases: 'object',
  },
  end: { endedAt: 'number', leftovers: 'array' },
};

const FIELDS = new Map<unknown, [string, string][]>(
  Object.entries(SHAPES).map(([type, shape]) => [type, Object.entries(shape)]),
);

/** Where a result stands in its file, with the few fields that counting and sorting need. */
export interface ResultRef extends Pick<Result, 'suite' | 'iteration' | 'order' | 'verdict'> {
  file: RunFile;
  offset: number;
  length: number;
  /** Added to its name and key, to tell it from the same test of another shard. */
  suffix?: string;
}

export interface IndexedRun {
  start: RunStart;
  suites: Suite[];
  refs: ResultRef[];
  end?: RunEnd;
}

export interface JournalFile extends IndexedRun {
  dir: string;
  file: RunFile;
}

/** The folder of a journal, which a user may name by its folder or by its file. Throws if there is none. */
export function locateJournal(location: string): string {
  const dir = basename(location) === JOURNAL_FILE ? dirname(location) : location;
  closeSync(openJournal(join(dir, JOURNAL_FILE)));
  return dir;
}

/** The start of the run whose journal is in the folder, if there is one. It reads only the first line. */
export function findRun(dir: string): RunStart | undefined {
  try {
    const [first] = linesOf(join(dir, JOURNAL_FILE));
    const entry = toEntry(tryParseJson(first?.bytes.toString().trim() ?? ''));
    return entry?.type === 'start' ? entry : undefined;
  } catch {
    return undefined;
  }
}

/** Checks every line of a folder's journal. Of a result it keeps only a `ResultRef`, so that memory stays flat. */
export function indexJournal(location: string): JournalFile {
  const dir = locateJournal(location);
  const file = join(dir, JOURNAL_FILE);
  let journal: JournalFile | undefined;
  let line = 0;
  for (const { bytes, offset, isEnded } of linesOf(file)) {
    line++;
    const text = bytes.toString().trim();
    if (text === '') continue;
    const value = tryParseJson(text);
    // A run that was killed in the middle of a write leaves half a line at the end.
    if (value === undefined && !isEnded) break;
    if (isObject(value) && typeof value.v === 'number' && value.v > JOURNAL_VERSION) {
      throw new InputError({
        code: 'journal-too-new',
        message: `This journal has version ${value.v}, and this waybill reads up to version ${JOURNAL_VERSION}.`,
        place: { file, line },
        hint: 'Report with the version of waybill that made the run.',
      });
    }
    const entry = toEntry(value);
    if (!entry) throw damaged(file, line, 'This line is no journal entry.');
    if (!journal) {
      if (entry.type !== 'start') throw damaged(file, line, 'The start of the run is missing.');
      const runFile = { path: file, start: { bytes: Buffer.from(bytes), offset } };
      journal = { dir, file: runFile, start: entry, suites: [], refs: [] };
    } else if (entry.type === 'start' || journal.end) throw damaged(file, line, 'A second run begins here.');
    else if (entry.type === 'suite') journal.suites.push(entry);
    else if (entry.type === 'end') journal.end = entry;
    else {
      const { iteration, order, verdict } = entry;
      const suite = journal.suites.find(({ name }) => name === entry.suite)?.name;
      if (suite === undefined) throw damaged(file, line, 'The suite of this result is missing.');
      journal.refs.push({ suite, iteration, order, verdict, file: journal.file, offset, length: bytes.length });
    }
  }
  if (!journal) throw damaged(file, 1, 'The journal is empty.');
  return journal;
}

export function countVerdicts(results: Pick<Result, 'verdict'>[]): Journal['counts'] {
  const counts = { passed: 0, failed: 0, errored: 0, blocked: 0, skipped: 0 };
  for (const { verdict } of results) counts[verdict]++;
  return counts;
}

/** To open a file costs more than to read a result, so it reads several at a time. */
export function* readResults(refs: ResultRef[]): Generator<Result> {
  for (let start = 0; start < refs.length; start += RESULTS_AT_ONCE) {
    const some = refs.slice(start, start + RESULTS_AT_ONCE);
    const lines = new Map<ResultRef, string>();
    for (const file of new Set(some.map((ref) => ref.file))) {
      withRunFile(file, 'read', (descriptor) => {
        for (const ref of some) if (ref.file === file) lines.set(ref, readLine(descriptor, ref));
      });
    }
    for (const ref of some) yield toResult(lines.get(ref) ?? '', ref);
  }
}

function readLine(descriptor: number, { offset, length }: ResultRef): string {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, length, offset));
}

function toResult(line: string, { file, suffix }: ResultRef): Result {
  const result = toEntry(tryParseJson(line));
  // A run that is under way moves its lines when it redacts them again.
  if (result?.type !== 'result') throw folderLost(dirname(file.path));
  // The first release did not write this field. It keyed a hand-written request by its folders and its name.
  // A pact's result may be keyed so too, but has no operation.
  if (result.operation) {
    result.handWritten ??= result.key.startsWith([...result.folders, result.name].join(' / ')) || undefined;
  }
  if (suffix === undefined) return result;
  const { key, name } = result;
  return { ...result, name: name + suffix, key: key + suffix, original: { key, name } };
}

export function entryToLine(entry: Entry): string {
  return `${stringifyJson({ v: JOURNAL_VERSION, ...entry })}\n`;
}

/** Changes every result of a journal. It writes a copy and renames that, so a kill leaves a whole file. */
export function rewriteResults(file: RunFile, change: (result: Result) => Result): void {
  const draft = draftOf(file.path);
  const descriptor = openSync(draft, 'w');
  try {
    try {
      for (const { bytes } of linesOf(file.path)) {
        const entry = toEntry(tryParseJson(bytes.toString()));
        if (entry?.type === 'result') appendFileSync(descriptor, entryToLine(change(entry)));
        else if (entry) appendFileSync(descriptor, `${bytes}\n`);
      }
    } finally {
      closeSync(descriptor);
    }
    checkRunFile(file);
    renameSync(draft, file.path);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function draftOf(file: string): string {
  return `${file}.draft`;
}

function toEntry(value: unknown): Entry | undefined {
  if (!isObject(value)) return undefined;
  const { v: version, ...entry } = value;
  const shape = FIELDS.get(entry.type);
  if (typeof version !== 'number' || !shape) return undefined;
  const isWhole = shape.every(([name, type]) => jsonTypeOf(entry[name]) === type);
  const hasVerdict = entry.type !== 'result' || VERDICTS.some((verdict) => verdict === entry.verdict);
  return isWhole && hasVerdict ? (entry as unknown as Entry) : undefined;
}

function jsonTypeOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

function* linesOf(file: string): Generator<{ bytes: Buffer; offset: number; isEnded: boolean }> {
  const descriptor = openJournal(file);
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let rest = Buffer.alloc(0);
    let offset = 0;
    for (let read = readSync(descriptor, chunk); read > 0; read = readSync(descriptor, chunk)) {
      rest = Buffer.concat([rest, chunk.subarray(0, read)]);
      for (let end = rest.indexOf('\n'); end >= 0; end = rest.indexOf('\n')) {
        yield { bytes: rest.subarray(0, end), offset, isEnded: true };
        rest = rest.subarray(end + 1);
        offset += end + 1;
      }
    }
    yield { bytes: rest, offset, isEnded: false };
  } finally {
    closeSync(descriptor);
  }
}

function openJournal(file: string): number {
  let cause = 'not a file';
  try {
    if (statSync(file).isFile()) return openSync(file, 'r');
  } catch (error) {
    cause = String((error as NodeJS.ErrnoException).code);
  }
  throw new InputError({
    code: 'journal-missing',
    message: cause === 'ENOENT' ? 'There is no journal here.' : `The journal cannot be read (${cause}).`,
    place: { file },
    hint: 'Name the folder that a run had as its --report-dir.',
  });
}

function damaged(file: string, line: number, message: string): InputError {
  const hint = 'The file was changed after its run. Get the original, or run again.';
  return new InputError({ code: 'journal-damaged', message, place: { file, line }, hint });
}
