export { composed, spellOut } from './alternatives.js';
export { type Comparer, createComparer } from './comparer.js';
export { Comparison, type Notation } from './comparison.js';
export { type Part, branchPart, memberPart, plainPart, rootPart } from './part.js';
export { allowsAll } from './same.js';
