export { findRun, locateJournal } from './file.js';
export { ReportFolderError, folderLost, refuseUnwritable } from './folder-error.js';
export { toLeftover } from './leftovers.js';
export { type FolderLock, hasLock, lockFolder, whileLocked } from './lock/index.js';
export { countResults, leftoversOf, readJournal, readOwnJournal } from './reader.js';
export { type RecordLog, openRecordLog } from './record-log.js';
export {
  RECORDS_FILE,
  type StoredChanges,
  type StoredRecord,
  appendRecords,
  hasRecords,
  isRemovable,
  readRecords,
  saveRecords,
  toServer,
} from './records.js';
export type { Exchange } from './redact.js';
export {
  JOURNAL_FILE,
  JOURNAL_VERSION,
  type Journal,
  type RunEnd,
  type RunLeftover,
  type RunStart,
  type Selection,
  type Suite,
  type VerifiedPact,
} from './types.js';
export { type JournalOptions, type JournalWriter, createJournal } from './writer.js';
