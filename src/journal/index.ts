export { findRun, locateJournal } from './file.js';
export { ReportFolderError, folderLost, refuseUnwritable } from './folder-error.js';
export { type FolderLock, hasLock, lockFolder, whileLocked } from './lock/index.js';
export { countResults, readJournal, readOwnJournal } from './reader.js';
export type { Exchange } from './redact.js';
export {
  JOURNAL_FILE,
  JOURNAL_VERSION,
  type Journal,
  type RunEnd,
  type RunStart,
  type Suite,
  type VerifiedPact,
} from './types.js';
export { type JournalOptions, type JournalWriter, createJournal } from './writer.js';
