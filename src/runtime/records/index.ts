export { aimAtNextRecord, chooseRecord } from './choose.js';
export type { RecordContext } from './context.js';
export { noteIntent } from './intent.js';
export { Reader, type Signing, signingOf } from './reader.js';
export { settle } from './settle.js';
export { giveUp, isRefusedToSender, waitBeforeCleaningAgain } from './settle-delete.js';
export { addressedBy, nextToClean } from './tracking.js';
export { resolveVersions } from './versions.js';
export {
  type IsCredential,
  capturesToClean,
  credentialsToTry,
  hasSwitchedUser,
  noteCreator,
  noteRefusal,
} from './creators.js';
