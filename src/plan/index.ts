export { type Call, isChosenKey } from './call.js';
export type { Calls } from './calls.js';
export { type PlanContext, isOptional } from './dependencies.js';
export { guessedIn } from './guesses.js';
export {
  type Binding,
  ID_WORDS,
  KEY_WORDS,
  type RequestField,
  camel,
  chooseMedia,
  declaredType,
  isDestructive,
  isIdName,
  mergedShape,
  normalName,
  nounOf,
  routePattern,
  sharedLength,
  singular,
  splitIdentifier,
  wordsOf,
} from './infer/index.js';
export { NO_API, type PlanOptions, chooseOperations, makeContext, makePlan, planUserSteps } from './plan.js';
export { DEFAULT_PROBE_LIMIT } from './probes/index.js';
export { LEARNED, isAt, overlaps, sampleField, valueIn } from './request/index.js';
export { createsInsideOwnRecord, toWrite } from './safety/index.js';
export { onlyWrites, planAsJson, planAsMermaid, planAsText, starterOverrides, summarise } from './show/index.js';
export { setupForTests } from './setup-for-tests.js';
export { type Folder, type Plan, stepsOf } from './types.js';
export { mustBeUnique, namesOf, refersToAnother } from './unique-fields.js';
export { type Supplied, createUnsetFinder, discoveryServer, lackingCredentials, setsBaseUrl } from './unset.js';
export { commandWarnings, uploadWarnings } from './warnings.js';
