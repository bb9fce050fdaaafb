export { droppedFrom, readEarlier } from './earlier.js';
export { inMemory, toRules, toWritten } from './rules.js';
