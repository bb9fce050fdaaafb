export { type Needs, needsOfExpression, needsOfScript } from './needs.js';
export { readsOfSchema } from './schema.js';
