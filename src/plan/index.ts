export { guessedIn } from './guesses.js';
export { NO_API, makePlan, planUserSteps } from './plan.js';
export {
  onlyWrites,
  planAsJson,
  planAsMermaid,
  planAsText,
  starterOverrides,
  summarise,
  yamlScalar,
} from './show/index.js';
export { setupForTests } from './setup-for-tests.js';
export { type Folder, type Plan, stepsOf } from './types.js';
export { commandWarnings } from './warnings.js';
