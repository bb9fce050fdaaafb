export { asType, checkCapture, findValue, secretsIn } from './captures.js';
export { checkReply, checkStatus, describes, isPassing, passingStatuses } from './contract.js';
export { rememberDrift, withoutDuplicateFindings } from './drift.js';
export { type Evidence, checkExpectation } from './expectations.js';
export { checkInvariants } from './invariants.js';
export { readReply, readReplyAt } from './read.js';
export { type Received, isRefusal, isSuccess, retryAfter, show, toFinding, toReceived } from './received.js';
export { checkTestSpec } from './test-spec.js';
export { breachOf, whyInconclusive } from './access.js';
