export { type AppliedEdits, type EditedRequest, PARAMETER_KEYS, editRequest } from './edits.js';
export { matchRules } from './rule-matches.js';
export { isFreeText, sampleField, sampleRequest } from './sample.js';
export { type StepSettings, expectsRefusal, stepSettingsOf } from './step-settings.js';
export { capturedBy, onlyOperation, scenarioSteps, writtenRequest } from './user-steps.js';
export { isAt, overlaps, sourceAt, valueIn, variablesSentBy, withValueIn } from './values.js';
