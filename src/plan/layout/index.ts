export { type AddProbes, arrange } from './arrange.js';
export { groupCalls } from './groups.js';
export { withQueues } from './message-queues.js';
export type { Placed } from './step-variables.js';
export { UNSETTLED } from './steps.js';
