export { normalise } from './normalise.js';
export { SchemaTable } from './table.js';
export { dataOf, exampleValue } from './values.js';
export { SUBSCHEMA_KEYWORDS } from './subschemas.js';
