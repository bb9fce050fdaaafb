export { acorn } from './acorn.js';
export {
  type DecodedForm,
  type GraphqlBody,
  decodeBody,
  decodeFields,
  decodeMultipart,
  encodeGraphql,
  encodeMultipart,
  formDataHead,
  isFormType,
} from './body.js';
export { cached, remembered } from './cache.js';
export {
  type Diagnostic,
  InputError,
  type Place,
  didYouMean,
  formatDiagnostic,
  formatPlace,
  messageOf,
} from './diagnostic.js';
export { digestOf, sha256, shortDigest, stableId, uuidOf } from './digest.js';
export { LONGEST_TIMER_MS, parseDuration } from './duration.js';
export { assignmentsIn, variablesReadIn } from './script.js';
export { type Expression, parseExpression } from './expression.js';
export { SUBJECT_NAMES } from './expression-subjects.js';
export { HEADER_NAME } from './header.js';
export type { Host, Terminal } from './host.js';
export { Markup, html } from './html.js';
export { type Client, type ClientOptions, type ServiceCall, ServiceError, createHttpClient } from './http.js';
export {
  type Json,
  type JsonObject,
  isObject,
  copyJson,
  mapStrings,
  parseJson,
  stringifyJson,
  toNumber,
  toText,
  tryParseJson,
} from './json.js';
export { QUOTED, holdsFilter, parsePath, unquote } from './jsonpath-syntax.js';
export { pathProblem, plainKey, plainKeys, queryPath, querySegments } from './jsonpath.js';
export { type Query, indexedQuery } from './jsonpath-indexed.js';
export { lazily } from './lazy.js';
export { listenOn } from './listen.js';
export {
  type BodyKind,
  type StreamKind,
  baseMediaType,
  bodyKind,
  boundaryOf,
  isJsonLines,
  isXml,
  matchMediaType,
  streamKind,
} from './media-type.js';
export { namesIn, plainName, repeatsValue, withoutValues } from './mentions.js';
export {
  type Decode,
  type TextPair,
  cookieEntries,
  decodeForm,
  decodePairs,
  decodeCookie,
  decodePercent,
  encodeForm,
  formEntries,
  mapEscapes,
} from './pairs.js';
export { percentOf, percentile } from './percentile.js';
export { type Keys, appendPointer, leavesOf, pointerKeys, toJsonPath, valueAt } from './pointer.js';
export { print, printDiagnostic, printWarnings } from './print.js';
export { isVariable, lastLiteral, segmentsOf } from './route.js';
export { type ServerMessage, serverMessage } from './server-message.js';
export { declarationOf, matchStatus, statusMatches, successStatuses } from './status.js';
export {
  type ServerEvent,
  RECORD_SEPARATOR,
  decodeEvents,
  decodeItems,
  decodeLines,
  jsonOrText,
  valueOfLine,
  withParsedData,
} from './streams.js';
export {
  BRACE,
  type Template,
  UNIQUE,
  VARIABLE,
  VARIABLE_PATTERN,
  allVariablesIn,
  isDynamicVariable,
  literal,
  literalText,
  mapLiteralText,
  mayHoldDynamicVariable,
  mayHoldVariable,
  soleVariable,
  startsWithVariable,
  variable,
  variablesIn,
} from './template.js';
export { type Colors, NO_COLORS, colorsFor, printable, shellWord, shorten } from './terminal.js';
export { escapeComponent, isAbsolute, resolveUrl, splitUrl, unescapeComponent } from './url.js';
export { capitalise, claim, claimTitle, count } from './words.js';
export { type XmlAttribute, type XmlElement, type XmlName, parseXml } from './xml.js';
