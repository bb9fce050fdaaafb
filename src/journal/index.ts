export { readJournal, readOwnJournal } from './reader.js';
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
export { type JournalWriter, createJournal } from './writer.js';
