export { compare } from './compare.js';
export { type Baseline, EMPTY_BASELINE, idOf, readBaseline, writeBaseline } from './file.js';
export { markKnown } from './mark.js';
export { withCurrentKeys } from './rename.js';
