export { hazardOf, isSearch } from './hazard.js';
export { goesWithParent, isBelowOwnRecord, whyIrreversible } from './reversible.js';
export { toWrite } from './rule.js';
export { canOverwrite } from './rules.js';
