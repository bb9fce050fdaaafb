export { type Authentication, addCredential, chooseCredentials } from './credentials.js';
export { type Draft, draftRequest, fillBaseUrl, joinPairs, splitPairs, toFilledRequest } from './draft.js';
export {
  type Escape,
  escapeCookie,
  escapeDots,
  escapeHeader,
  escapePartName,
  escapeUnreserved,
  escapeXml,
  toBase64,
} from './escape.js';
export { makeFresh } from './fresh.js';
export { type HiddenVariables, hideVariables, restoreVariables } from './hidden-variables.js';
export { grantFor, logIn } from './oauth.js';
export { type JudgedRequest, judgeSent } from './sent.js';
export { stripCredentials } from './strip-credentials.js';
export { FORM, SIMPLE, toEntries, toPhrase } from './styles.js';
