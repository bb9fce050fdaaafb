export { fillIn, usesBaseUrl } from './hosts.js';
export { withJudge } from './judged.js';
export { type Consumer, checkOwnHosts, impliedBaseUrl, redirectTo } from './provider.js';
export { assignmentsIn, isBlueprint } from './scripts.js';
export { withCapturesInOwnScope, withStepsIsolated, withUserSteps } from './user-steps.js';
export { weakRunWarnings } from './weak-runs.js';
