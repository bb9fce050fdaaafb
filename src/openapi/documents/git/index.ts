export type { GitObject } from './objects.js';
export { Revision } from './revision.js';
