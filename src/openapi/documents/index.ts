export { SpecFiles } from './files.js';
export { Node } from './node.js';
export { idOf, isMethod, readSpec, scopeOf } from './references.js';
