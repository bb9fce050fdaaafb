export { fillIn, usesBaseUrl } from './hosts.js';
export { VARIABLE_BEFORE_PATH, withJudge } from './judged.js';
export { type Consumer, type Redirected, checkOwnHosts, impliedBaseUrl, redirectTo } from './provider.js';
export { holdsCheck, isBlueprint, readsCollectionVariable } from './scripts.js';
export { callsMostly, serversOf } from './servers.js';
export { withCapturesInOwnScope, withStepsIsolated, withUserSteps } from './user-steps.js';
export { weakRunWarnings } from './weak-runs.js';
