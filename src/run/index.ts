export { cleanUp, recordsFor } from './clean-up.js';
export { checkFiles, readRows } from './files.js';
export { Leftovers } from './leftovers.js';
export { type StockRun, holdStockRun, recordStockRun } from './newman/index.js';
export { reasonOf } from './results.js';
export { Runner, type RunnerOptions } from './runner.js';
export { type Threads, createRateLimiter, runSuites, startThreads } from './schedule/index.js';
export { type VariableScopes, stateOf, withState } from './scopes.js';
export { type Test, listTests, selectTests } from './tests.js';
export {
  DEFAULT_TIMEOUT_MS,
  type DataRow,
  type LiveRun,
  type NewmanOptions,
  type RunSuitesOptions,
  type RunnableSuite,
  type SuiteVariable,
} from './types.js';
