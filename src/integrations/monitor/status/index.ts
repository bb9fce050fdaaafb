import { lazily } from '../../../core/index.js';

export type { StatusServer } from './server.js';

export const serveStatus = lazily(() => import('./server.js'), 'serveStatus');
