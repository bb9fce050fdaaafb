export { type Candidate, MAX_HINTED_COST, type Situation, hasHint, propose } from './candidates.js';
export { optionSets } from './options.js';
export { type Subject, slotsOf } from './slots.js';
