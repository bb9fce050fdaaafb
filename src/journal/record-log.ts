import type { Result } from '../model/index.js';
import { toFolderError } from './folder-error.js';
import { redactRecord, toLeftover } from './leftovers.js';
import { type StoredRecord, appendRecords, readRecords, saveRecords, toServer } from './records.js';
import { createRedactor } from './redact.js';
import type { RunLeftover } from './types.js';
import type { JournalWriter } from './writer.js';

/** Stands in for the journal in a clean-up and in learning, which keep the folder's records up to date and write no result. */
export interface RecordLog extends Pick<JournalWriter, 'addSecret' | 'learn' | 'noteRecords'> {
  dir: string;
  /** What the folder held when the log was opened. */
  earlier: StoredRecord[];
  isOn(record: StoredRecord, baseUrl: string | undefined): boolean;
  redact(result: Result): Result;
  mask(text: string): string;
  toLeftover(record: StoredRecord): RunLeftover;
  /** Replaces the folder's records. */
  close(left: StoredRecord[]): void;
}

export function openRecordLog(dir: string, secrets: string[]): RecordLog {
  const redactor = createRedactor(secrets.filter(Boolean));
  const redactAll = (records: StoredRecord[]): StoredRecord[] => records.map((one) => redactRecord(one, redactor));
  return {
    dir,
    earlier: readRecords(dir),
    addSecret: redactor.add,
    learn: redactor.learn,
    redact: redactor.result,
    mask: redactor.text,
    toLeftover: (record) => toLeftover(redactRecord(record, redactor)),
    isOn: ({ server }, baseUrl) => baseUrl !== undefined && server === redactor.text(toServer(baseUrl)),
    noteRecords({ made, gone }) {
      try {
        appendRecords(dir, { made: redactAll(made), gone });
      } catch {
        // The deletes must go on. `close` writes all of it again, and fails if the disk still does.
      }
    },
    close(left) {
      try {
        saveRecords(dir, redactAll(left));
      } catch (error) {
        throw toFolderError(dir, error);
      }
    },
  };
}
