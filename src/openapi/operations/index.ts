export { descriptionOf } from './context.js';
export { readOperations } from './operations.js';
export { readSecuritySchemes } from './security.js';
