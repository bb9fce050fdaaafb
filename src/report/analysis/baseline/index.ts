export { EMPTY_BASELINE } from './file.js';
export { type BaselineSettings, openBaseline } from './gate.js';
