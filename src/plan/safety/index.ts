export { hazardOf } from './hazard.js';
export { canOverwrite } from './rules.js';
