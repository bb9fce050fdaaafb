export { hazardOf, isSearch } from './hazard.js';
export { createsInsideOwnRecord, goesWithParent, whyIrreversible } from './reversible.js';
export { toWrite } from './rule.js';
export { canOverwrite } from './rules.js';
