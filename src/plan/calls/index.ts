export { type Call, type Calls, type Need, type ScenarioCalls, callsIn, isChosenKey, makeCalls } from './calls.js';
export { mustBeUnique } from './unique.js';
