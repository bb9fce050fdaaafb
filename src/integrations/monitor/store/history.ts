import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { type JsonObject, isObject } from '../../../core/index.js';
import type { RunRecord } from '../types.js';
import { readStored, toLine } from './lines.js';

const FAILURES_KEPT = 20;

interface History {
  /** The latest runs, the oldest first. */
  runs: RunRecord[];
  /** How many lines could not be read. */
  damaged: number;
  /** Throws if the write fails. The next call then writes this run too. */
  add(run: RunRecord): Promise<void>;
}

/** The file is only ever appended to or replaced whole, so a kill at any moment loses no earlier run. */
export async function openHistory(dir: string, keep: number): Promise<History> {
  const file = join(dir, 'history.ndjson');
  const { records, damaged } = await readStored<RunRecord>(file, isRecord);
  const runs = records.slice(-keep);
  // Infinity forces a rewrite, at first and after a failed write: the file may end in half a line, which would spoil the next.
  let linesOnDisk = Infinity;

  return {
    runs,
    damaged,
    async add(run) {
      const record = { ...run, failures: run.failures.slice(0, FAILURES_KEPT) };
      runs.push(record);
      if (runs.length > keep) runs.shift();
      const lines = linesOnDisk + 1;
      const fits = lines <= keep * 1.1;
      linesOnDisk = Infinity;
      if (fits) await appendFile(file, toLine(record), { flush: true });
      else await writeFileAtomic(file, runs.map(toLine).join(''));
      linesOnDisk = fits ? lines : runs.length;
    },
  };
}

function isRecord({ number, startedAt, durationMs, passed, counts, failures }: JsonObject): boolean {
  const hasNumbers = [number, startedAt, durationMs].every((field) => typeof field === 'number');
  return hasNumbers && typeof passed === 'boolean' && isObject(counts) && Array.isArray(failures);
}
