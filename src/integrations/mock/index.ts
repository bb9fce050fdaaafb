import { lazily } from '../../core/index.js';

export const openSource = lazily(() => import('./source.js'), 'openSource');
export const startMock = lazily(() => import('./server.js'), 'startMock');
