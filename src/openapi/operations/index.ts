export { descriptionOf } from './context.js';
export { readOperations } from './operations.js';
export { withQueryFields } from './query-string.js';
export { readSecuritySchemes } from './security.js';
export { withResourceNames } from './resource-names.js';
export { readSerialisedExamples } from './serialised-examples.js';
export { readAllServers, readServers } from './servers.js';
