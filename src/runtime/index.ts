export { isBuiltIn, isNamed } from './postman.js';
export {
  BASE_URL_VARIABLE,
  COMMAND_VARIABLE,
  type CommandEnd,
  LANE_VARIABLE,
  NOTE_VARIABLE,
  type Note,
  SETUP_FOLDER,
  SKIP_VARIABLE,
  STATE_VARIABLE,
  STRICT_VARIABLE,
  TEARDOWN_FOLDER,
} from './protocol.js';
export { show, toFinding } from './reply/index.js';
export {
  type Entry,
  type Escape,
  FORM,
  SIMPLE,
  escapeComponent,
  escapeCookie,
  escapeDots,
  escapeHeader,
  escapeUnreserved,
  escapeXml,
  joinPairs,
  joinParts,
  splitPairs,
  toEntries,
  toPhrase,
} from './request/index.js';
export { blameRequest } from './sides.js';
export { type State, emptyState, findSlot, mergeStates, parseState, recordKey } from './state.js';
export type {
  Contract,
  ObserveOptions,
  PrepareOptions,
  ReplyContract,
  RoutedContract,
  Scheme,
  Shared,
} from './types.js';
