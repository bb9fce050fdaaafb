export { descriptionOf } from './context.js';
export { readOperations } from './operations.js';
export { readSecuritySchemes } from './security.js';
export { withResourceNames } from './resource-names.js';
export { readServers } from './servers.js';
