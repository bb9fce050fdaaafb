export { type AppliedEdits, type EditedRequest, PARAMETER_KEYS, editRequest } from './edits.js';
export { confirmedBy } from './confirmations.js';
export { isFreeText } from './optional-fields.js';
export { matchRules } from './rule-matches.js';
export { sampleField, sampleRequest } from './sample.js';
export { type StepSettings, expectsRefusal, stepSettingsOf } from './step-settings.js';
export { capturedBy, onlyOperation, scenarioSteps, writtenRequest } from './user-steps.js';
export { isAt, isSentIn, overlaps, sourceAt, valueIn, variablesSentBy, withValueIn } from './values.js';
