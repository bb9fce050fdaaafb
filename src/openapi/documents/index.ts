export { SpecFiles } from './files.js';
export { Findings } from './findings.js';
export { Node } from './node.js';
export { isMethod, openSpec } from './references.js';
