export { type Found, type Search, runSearches } from './rounds.js';
export { searchOptions } from './options.js';
export { searchRepair } from './repair.js';
