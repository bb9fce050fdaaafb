export { diffSpecs } from './command.js';
export type { DiffOutcome } from './diff.js';
export { diffOptions } from './options.js';
export type { SpecChange } from './types.js';
