export { secretPartOf, variablesInCredentials, withDeclaredHeaders } from './actors.js';
export { captureSourceOf } from './capture-source.js';
export { shapeFault } from './collection-shape.js';
export { removePath, setPath, withValue, without } from './edit.js';
export { isLearned } from './convert.js';
export { requestDriftOf } from './drift.js';
export { filesAt, learnedFirst, loadOverrides, repeatedNames } from './load.js';
export { managementUrl, splitContentType } from './messages.js';
export { withTheirNeeds } from './needs.js';
export { filesByPortableName } from './portable.js';
export { selectOperations } from './select.js';
export { targetApplier } from './targets.js';
export { loadTestSpecs } from './test-specs/index.js';
export {
  type AccessRow,
  type Edits,
  type Fixture,
  type Invariant,
  type NamedActor,
  type OperationRule,
  type Overrides,
  PARAMETER_KEYS,
  type Positioned,
  type Scenario,
  type TargetRule,
  type UserStep,
  WHOLE_BODY,
} from './types.js';
export { editsOf, unfilledReferences, writtenCredentials } from './warnings.js';
export { SCHEMA_COMMENT, type WrittenRule, commentAt, learnedFileText, yamlScalar } from './write.js';
