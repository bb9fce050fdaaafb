export { checkCapture, findValue, secretsIn } from './captures.js';
export { type Outcome, checkReply, checkStatus, describes, isPassing, passingStatuses } from './contract.js';
export { rememberDrift, withoutEchoes } from './echoes.js';
export { type Evidence, checkExpectation } from './expectations.js';
export { checkInvariants } from './invariants.js';
export { enter, giveUp, identify, isGone, nextToClean, strike } from './ledger.js';
export { type Received, isRefusal, isSuccess, receive, show, toFinding } from './received.js';
export { afterFailure, afterRefusal, afterThrottling } from './repeat.js';
export { checkTestSpec } from './test-spec.js';
