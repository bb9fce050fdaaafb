export { type Source, parseSource, readSource } from './source.js';
