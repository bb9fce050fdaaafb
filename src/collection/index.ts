export { toCollection, withUserSteps, withValues } from './build.js';
export { withEditsJudged } from './edited.js';
export { type FiledCollection, isFolder, readCollectionFolder } from './folder.js';
export { type Target, fillIn, targetsOf, withUrls } from './hosts.js';
export { digest } from './ids.js';
export { withJudge } from './judged.js';
export { toLiteral } from './literal.js';
export { type Answer, type Job, applyRules, buildWithPortman, checkRules } from './portman/index.js';
export { collectionOf, readCollection } from './read.js';
export { withStepsApart } from './steps-apart.js';
export type { Collection, Item, Pair, Request, SavedReply, ScriptEvent, Url, Variable } from './types.js';
export {
  SHARED_HEADING,
  isBuilt,
  isLastFolder,
  isSharedCode,
  originOf,
  requestsOf,
  scriptText,
  stepOf,
} from './walk.js';
export { toXml } from './xml.js';
