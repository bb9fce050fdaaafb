import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '#package' with { type: 'json' };
import { claimTitle } from '../core/index.js';
import type { Result } from '../model/index.js';
import { draftOf, entryToLine, rewriteResults } from './file.js';
import { refuseUnwritable, toFolderError } from './folder-error.js';
import { redactRecord, toLeftover } from './leftovers.js';
import { type StoredChanges, type StoredRecord, appendRecords, readRecords, saveRecords } from './records.js';
import { type Exchange, createRedactor } from './redact.js';
import { type RunFile, withRunFile } from './run-file.js';
import { type Entry, JOURNAL_FILE, type RunEnd, type RunLeftover, type RunStart, type Suite } from './types.js';

export interface JournalOptions {
  secrets: string[];
  shard?: RunStart['shard'];
  /** Is called before each write, and throws if the folder is no longer this run's. */
  checkFolder?(): void;
}

export interface JournalWriter {
  runId: string;
  /**
   * Aborts with the error of the first write that fails. No call throws it, so that the run gets to its teardown.
   * Nothing more is written then: the file may end in half a line, and without its end it is an unfinished run.
   */
  broken: AbortSignal;
  addSecret(secret: string): void;
  /** From now on, masks the credentials of an exchange that is not itself a result, such as a token request. */
  learn(exchange: Exchange): void;
  suite(suite: Omit<Suite, 'type'>): void;
  /** Gives the result as it was written. */
  result(result: Result): Result;
  /** Keeps them in the folder's list of what is left, which outlives the journal. */
  noteRecords(changes: StoredChanges): void;
  redactLeftovers(leftovers: StoredRecord[]): RunLeftover[];
  end(end: Pick<RunEnd, 'stopped'> & { leftovers: StoredRecord[] }): void;
}

/** Starts a journal in place of the folder's old one. Each entry is on disk when its call returns. */
export function createJournal(dir: string, options: JournalOptions): JournalWriter {
  const runId = randomUUID();
  const { shard, checkFolder } = options;
  const file = startFile(dir, { type: 'start', id: runId, startedAt: Date.now(), waybill: manifest.version, shard });

  const broken = new AbortController();
  function write(work: () => void): void {
    if (broken.signal.aborted) return;
    try {
      checkFolder?.();
      work();
    } catch (error) {
      broken.abort(toFolderError(dir, error));
    }
  }
  const append = (entry: Entry): void =>
    write(() => withRunFile(file, 'append', (descriptor) => appendFileSync(descriptor, entryToLine(entry))));

  // A value may turn out to be a secret only when it is sent as one. By then the reply that gave it has been written,
  // so the journal is stale and must be redacted again.
  let written = 0;
  let writtenAtLastPass = 0;
  let isStale = false;
  const redactor = createRedactor(options.secrets, () => {
    isStale = written > 0;
  });
  function redactAgain(): void {
    write(() => rewriteResults(file, (result) => ({ ...redactor.result(result), suite: result.suite })));
    writtenAtLastPass = written;
    isStale = false;
  }

  // A suite keeps the name that it was written under, whatever becomes a secret later.
  const suiteNames = new Map<string, string>();
  const nameOf = (suite: string): string => suiteNames.get(suite) ?? redactor.labels(suite);
  const redactRecords = (records: StoredRecord[]): StoredRecord[] =>
    records.map((record) => ({ ...redactRecord(record, redactor), suite: nameOf(record.suite), run: runId }));
  const redactLeftovers = (records: StoredRecord[]): RunLeftover[] => redactRecords(records).map(toLeftover);

  return {
    runId,
    broken: broken.signal,
    addSecret: redactor.add,
    learn: redactor.learn,
    redactLeftovers,
    noteRecords: ({ made, gone }) => write(() => appendRecords(dir, { made: redactRecords(made), gone })),
    suite({ fingerprint, baseUrl, spec, ...rest }) {
      const labels = redactor.labels(rest);
      const name = claimTitle(new Set(suiteNames.values()), labels.name);
      suiteNames.set(rest.name, name);
      append({
        type: 'suite',
        name,
        fingerprint,
        baseUrl: baseUrl && redactor.text(baseUrl),
        spec: spec && {
          file: redactor.text(spec.file),
          version: redactor.labels(spec.version),
          overlays: spec.overlays?.length ? spec.overlays.map((name) => redactor.text(name)) : undefined,
        },
        operations: labels.operations,
        requestDrift: labels.requestDrift,
        selection: labels.selection,
        // Not redacted: it holds no secret, and a mask in a link or a version would send the verdict astray.
        pact: rest.pact,
      });
    },
    result(plain) {
      const result = { ...redactor.result(plain), suite: nameOf(plain.suite) };
      append(result);
      written += 1;
      // Only when the journal has doubled, since a run may send a new secret with each request.
      if (isStale && written >= 2 * writtenAtLastPass) redactAgain();
      return result;
    },
    end({ stopped, leftovers }) {
      if (isStale) redactAgain();
      append({ type: 'end', endedAt: Date.now(), stopped, leftovers: redactLeftovers(leftovers) });
      // The journal has named the other writes, and no clean-up could undo them.
      const records = redactRecords(leftovers.filter(({ kind }) => kind !== 'write'));
      write(() => saveRecords(dir, [...readRecords(dir).filter(({ run }) => run !== runId), ...records]));
    },
  };
}

function startFile(dir: string, start: RunStart): RunFile {
  const path = join(dir, JOURNAL_FILE);
  const bytes = Buffer.from(entryToLine(start));
  try {
    mkdirSync(dir, { recursive: true });
    for (const old of [path, draftOf(path)]) rmSync(old, { force: true });
    writeFileSync(path, bytes);
  } catch (error) {
    refuseUnwritable(dir, error);
  }
  return { path, start: { bytes, offset: 0 } };
}
