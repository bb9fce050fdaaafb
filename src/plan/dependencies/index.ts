export {
  type Dependencies,
  type PlanContext,
  type SafetyOptions,
  isOptional,
  resolveDependencies,
} from './dependencies.js';
export { traceVariables } from './variables.js';
