export { compare } from './compare.js';
export { type Baseline, idOf, readBaseline, writeBaseline } from './file.js';
export { markKnown } from './mark.js';
export { withCurrentKeys } from './rename.js';
