export { NO_API, makePlan, planUserSteps } from './plan.js';
export { stepsOf } from './sections.js';
export { planAsJson, planAsMermaid, planAsText, starterOverrides, yamlScalar } from './show/index.js';
export type { Folder, Plan } from './types.js';
export { commandWarnings } from './warnings.js';
