export { MAX_DEPTH } from './outline.js';
export { type Source, parseSource, readSource } from './source.js';
