export {
  SECTIONS,
  type SharedArguments,
  activeScripts,
  headersIn,
  sharedArguments,
  stepArguments,
  toCollection,
  toXml,
  withEditsDescribed,
  withEditsJudged,
  withValues,
} from './build/index.js';
export { type FiledCollection, isFolder, readCollectionFolder } from './folder.js';
export {
  type Consumer,
  type Redirected,
  VARIABLE_BEFORE_PATH,
  callsMostly,
  checkOwnHosts,
  fillIn,
  impliedBaseUrl,
  isBlueprint,
  readsCollectionVariable,
  redirectTo,
  serversOf,
  usesBaseUrl,
  weakRunWarnings,
  withCapturesInOwnScope,
  withJudge,
  withStepsIsolated,
  withUserSteps,
} from './handwritten/index.js';
export { buildOf, isBuilt, isSharedCode, manifestOf, scriptDigest, sectionOf, stepOf } from './manifest.js';
export { checkOwnScripts } from './own-scripts.js';
export { type Answer, type Job, applyRules, buildWithPortman, checkRules } from './portman/index.js';
export { collectionOf, readCollection } from './read.js';
export { fromLiteral, holdsCode } from './read-literal.js';
export { withTargets } from './targets.js';
export type { Collection, Item, Pair, Request, SavedReply, ScriptEvent, Url, Variable } from './types.js';
export { stepOfVersion1, upgradeVersion1 } from './version-1.js';
export { addressOf, originOf, requestsOf, scriptText, sendsWrite } from './walk.js';
