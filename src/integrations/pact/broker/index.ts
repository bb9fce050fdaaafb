import { lazily } from '../../../core/index.js';

export type { Deployability } from './can-i-deploy.js';
export { type BrokerClient, asCredentialsError, connectBroker, linkOf } from './client.js';
export type { RecordedDeployment } from './deployment.js';
export type { PublishedPacts } from './publish.js';
export { brokerOf, requireBroker } from './settings.js';

export const publishPacts = lazily(() => import('./publish.js'), 'publishPacts');
export const canIDeploy = lazily(() => import('./can-i-deploy.js'), 'canIDeploy');
export const recordDeployment = lazily(() => import('./deployment.js'), 'recordDeployment');
