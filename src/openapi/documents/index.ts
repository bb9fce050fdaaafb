export { type SpecFile, SpecFiles } from './files.js';
export { Node } from './node.js';
export { placeOfFault } from './places.js';
export { type ReadSpec, idOf, isMethod, readSpec, scopeOf } from './references.js';
