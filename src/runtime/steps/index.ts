export { type ChecksOrWait, type MessageBroker, type RetryState, type RuntimeSession, isRepeat } from './attempt.js';
export { judgeStep } from './judge.js';
export { observe } from './observe.js';
export { prepareStep } from './prepare.js';
export { afterFailure } from './repeat.js';
export { afterReply, beforeRequest, confirmRequest } from './user-scripts.js';
