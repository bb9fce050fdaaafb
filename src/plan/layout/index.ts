export { arrange } from './arrange.js';
export { UNSETTLED } from './fill-fields.js';
export { groupCalls } from './groups.js';
export { withQueues } from './message-queues.js';
export { withNeededOf } from './needed.js';
export type { AddProbes } from './resource-folder.js';
export type { PlacedHttp } from './step-variables.js';
