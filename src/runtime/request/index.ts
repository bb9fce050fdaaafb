export { type Authentication, addCredential, chooseCredentials } from './credentials.js';
export { type Draft, applyDraft, draftRequest, joinPairs, splitPairs } from './draft.js';
export {
  type Escape,
  escapeComponent,
  escapeCookie,
  escapeDots,
  escapeHeader,
  escapeUnreserved,
  escapeXml,
  toBase64,
} from './escape.js';
export { joinParts } from './fill-body.js';
export { grantFor, logIn } from './oauth.js';
export { type Shadows, shadow, unshadow } from './shadow.js';
export { stripCredentials } from './strip-credentials.js';
export { type Entry, FORM, SIMPLE, toEntries, toPhrase } from './styles.js';
