export { guessedIn } from './guesses.js';
export { NO_API, makePlan, planUserSteps } from './plan.js';
export { planAsJson, planAsMermaid, planAsText, starterOverrides, yamlScalar } from './show/index.js';
export { setupForTests } from './setup-for-tests.js';
export { type Folder, type Plan, stepsOf } from './types.js';
export { commandWarnings } from './warnings.js';
