export { compareOperation } from './operation.js';
export { matchRoutes } from './routes.js';
export { type Findings, scopeOf, useOf } from './scope.js';
export { compareServers } from './servers.js';
export { compareWebhooks } from './webhooks.js';
