export { normalise } from './normalise.js';
export { SchemaTable } from './table.js';
export { exampleValue } from './values.js';
