export { declaredType, entitiesIn, isListed, isScalar, mergedShape, pathTo, replyEntities } from './entities.js';
export { formatLocation } from '../../model/index.js';
export { type RequestField, bodyFields, chooseMedia, parameterFields } from './fields.js';
export { type Inference, hasFixedValues, infer } from './infer.js';
export { type Key, type KeySource, type SentSource, typesAgree } from './keys.js';
export { isReference } from './references.js';
export type { Resource } from './resources.js';
export {
  isDestructive,
  isRead,
  routePattern,
  says,
  saysAct,
  saysCopy,
  saysCreate,
  saysDelete,
  saysEndSession,
  saysLookUp,
  saysMove,
  saysUpdate,
  saysWipe,
  sharedLength,
} from './routes.js';
export type { Binding } from './rule.js';
export {
  ID_WORDS,
  KEY_WORDS,
  camel,
  isIdName,
  normalName,
  nounOf,
  singular,
  splitIdentifier,
  wordsOf,
} from './words.js';
