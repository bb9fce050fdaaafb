export { blameRequest } from './checks.js';
export { type Field, isBuiltIn, isNamed } from './host.js';
export type { PmJar } from './postman-jar.js';
export { type Pm, type PmResponse, type PmScope, type Script, type Waybill, create } from './postman.js';
export {
  type AttemptReport,
  BASE_URL_VARIABLE,
  COMMAND_VARIABLE,
  CUT_HEADER,
  type CommandEnd,
  DEFAULT_MAX_WAIT_MS,
  LANE_VARIABLE,
  MAX_WAIT_VARIABLE,
  NOTE_VARIABLE,
  OWN_REQUEST_ID,
  SETUP_FOLDER,
  SKIP_VARIABLE,
  STATE_VARIABLE,
  STRICT_VARIABLE,
  TEARDOWN_FOLDER,
} from './protocol.js';
export { createBroker } from './rabbitmq/index.js';
export { show, toFinding } from './reply/index.js';
export {
  type Escape,
  FORM,
  SIMPLE,
  cookieEscape,
  escapeDots,
  escapeHeader,
  escapePartName,
  escapeSegments,
  escapeUnreserved,
  escapeXml,
  joinPairs,
  queryStringEscape,
  splitPairs,
  toEntries,
  toPhrase,
} from './request/index.js';
export {
  type CapturedValue,
  type FolderState,
  type State,
  emptyFolder,
  emptyState,
  findCapture,
  keepCapture,
  mergeStates,
  parseState,
  recordKey,
  visibleCaptures,
  withSessionChanges,
} from './state.js';
export type {
  Contract,
  JudgeOptions,
  ObserveOptions,
  PrepareOptions,
  ReplyContract,
  RoutedContract,
  RunnableInvariant,
  Scheme,
  ScriptOptions,
  Shared,
} from './types.js';
