export { SpecFiles } from './files.js';
export { Node } from './node.js';
export { isMethod, readSpec } from './references.js';
