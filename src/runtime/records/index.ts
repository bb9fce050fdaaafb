export type { RecordContext } from './context.js';
export { findLost } from './find-lost.js';
export { noteIntent } from './intent.js';
export { Reader, type Signing, fillUrl, signingOf } from './reader.js';
export { settle } from './settle.js';
export { giveUp, waitBeforeCleaningAgain } from './settle-delete.js';
export { addressedBy, nextToClean } from './tracking.js';
export { versionsIn } from './versions.js';
