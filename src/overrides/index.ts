export { shapeFault } from './collection-shape.js';
export { removePath, setPath, withValue, without } from './edit.js';
export { loadOverrides, repeatedNames } from './load.js';
export { managementUrl, splitContentType } from './messages.js';
export { selectOperations } from './select.js';
export { applyTarget } from './targets.js';
export { loadTestSpecs } from './test-specs/index.js';
export type { Edits, Fixture, Invariant, OperationRule, Overrides, Scenario, TargetRule, UserStep } from './types.js';
export { editsOf, unfilledReferences, writtenCredentials } from './warnings.js';
