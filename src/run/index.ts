export { withPlaces } from './attempt.js';
export { commandsOf } from './command.js';
export { reasonOf } from './exchange.js';
export { checkFiles, readRows } from './files.js';
export type { Lane } from './lane-types.js';
export { openLane } from './lane.js';
export { Leftovers } from './leftovers.js';
export { type Memory, stateOf, withState } from './memory.js';
export { runSuites } from './run.js';
export { type StockRun, recordStockRun } from './stock.js';
export { type Test, listTests } from './tests.js';
export { type Threads, startThreads } from './threads.js';
export {
  DEFAULT_TIMEOUT_MS,
  type LiveRun,
  type NewmanOptions,
  type RunOptions,
  type RunnableSuite,
  type SuiteVariable,
} from './types.js';
