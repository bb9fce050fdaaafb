export { confirmedBy } from './confirmations.js';
export { type AppliedEdits, type EditedRequest, LEARNED, editRequest } from './edits.js';
export { isFreeText } from './optional-fields.js';
export { matchRules } from './rule-matches.js';
export { sampleField, sampleRequest } from './sample.js';
export { type StepSettings, expectsRefusal, stepSettingsOf } from './step-settings.js';
export { uniqueRecipeOf, withUnique } from './unique.js';
export { capturedBy, onlyOperation, scenarioSteps, writtenRequest } from './user-steps.js';
export { isAt, isSentIn, overlaps, sourceAt, valueIn, variablesSentBy, withValueIn } from './values.js';
