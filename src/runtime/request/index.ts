export { type Authentication, addCredential, chooseCredentials } from './credentials.js';
export { type StandIns, holdsStandIn, makeStandIns, reveal, revealText, standInValues } from './deferred.js';
export { type Draft, draftRequest, fillBaseUrl, joinPairs, splitPairs, toFilledRequest } from './draft.js';
export {
  type Escape,
  cookieEscape,
  escapeDots,
  escapeHeader,
  escapePartName,
  escapeSegments,
  escapeUnreserved,
  escapeXml,
  queryStringEscape,
  toBase64,
} from './escape.js';
export { escapeInPath, idInName } from './fill-path.js';
export { makeFresh } from './fresh.js';
export { hideVariables, lendVariables, restoreVariables, textsOf } from './hidden-variables.js';
export { grantFor, logIn } from './oauth.js';
export { type JudgedRequest, judgeSent } from './sent.js';
export { stripCredentials, withoutUser } from './strip-credentials.js';
export { FORM, SIMPLE, toEntries, toPhrase } from './styles.js';
