export { type AppliedEdits, type EditedRequest, editRequest } from './edits.js';
export { matchRules } from './rule-matches.js';
export { type Samples, isFreeText, sampleField, sampleRequest } from './sample.js';
export { capturedBy, scenarioSteps } from './scenario-steps.js';
export { type Outcome, expectsRefusal, outcomeOf } from './step-settings.js';
export { onlyOperation, writtenRequest } from './user-step.js';
export { type Spot, isAt, overlaps, valueIn, variablesSentBy, withValueIn } from './values.js';
