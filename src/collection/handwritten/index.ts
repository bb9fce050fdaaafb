export { fillIn } from './hosts.js';
export { withJudge } from './judged.js';
export { type Consumer, aimAt, impliedBaseUrl, ownHosts } from './provider.js';
export { assignmentsIn, hasCheck } from './scripts.js';
export { withCapturesBelow, withStepsApart, withUserSteps } from './user-steps.js';
export { weakRunWarnings } from './weak-runs.js';
