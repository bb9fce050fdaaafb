// The small files in which a report folder tells the next run what it holds.
import { readFileSync } from 'node:fs';
import writeFileAtomic from 'write-file-atomic';
import { type JsonObject, isObject, tryParseJson } from '../../core/index.js';

const FORMAT_VERSION = 1;

/** A note that is missing or damaged says nothing. */
export function readNote(file: string): JsonObject {
  try {
    const note = tryParseJson(readFileSync(file, 'utf8'));
    return isObject(note) ? note : {};
  } catch {
    return {};
  }
}

export function writeNote(file: string, note: object): void {
  writeFileAtomic.sync(file, `${JSON.stringify({ v: FORMAT_VERSION, ...note })}\n`, { fsync: false });
}
