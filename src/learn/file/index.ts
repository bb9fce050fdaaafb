export { readEarlier } from './earlier.js';
export { inMemory, toRules, toWritten } from './rules.js';
