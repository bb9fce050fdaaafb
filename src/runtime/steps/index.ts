export { type Broker, type ChecksOrWait, type RetryState, type RuntimeSession, isRepeat } from './attempt.js';
export { judge } from './judge.js';
export { observe } from './observe.js';
export { prepare } from './prepare.js';
export { afterFailure } from './repeat.js';
