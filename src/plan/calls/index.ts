export {
  type Call,
  type Calls,
  type Need,
  type ScenarioCalls,
  callsIn,
  isChosenKey,
  makeCalls,
  targetNeed,
  targetResource,
} from './calls.js';
export { mustBeUnique } from './unique.js';
