export { type AddProbes, arrange } from './arrange.js';
export { groupCalls } from './folders.js';
export type { Placed } from './step-variables.js';
export { UNSETTLED } from './steps.js';
