export { type Comparer, createComparer } from './comparer.js';
export { Comparison, type Notation } from './comparison.js';
export { rootPart } from './part.js';
