export { type Shape, isListed, isScalar, pathTo, replyEntities, shapeOf, typeOf } from './entities.js';
export { type Slot, bodySlots, chooseMedia, parameterSlots, placeOf } from './fields.js';
export { type Inference, infer, isSetting } from './infer.js';
export { type Key, type KeySource, typesAgree } from './keys.js';
export type { Resource } from './resources.js';
export {
  isRead,
  saysAct,
  saysCopy,
  saysDelete,
  saysEndSession,
  saysLookUp,
  saysMove,
  saysUpdate,
  saysWipe,
  sharedLength,
} from './routes.js';
export type { Binding } from './rule.js';
export { ID_WORDS, KEY_WORDS, camel, isIdName, nounOf, plain, splitIdentifier, words } from './words.js';
