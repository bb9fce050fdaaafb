import { lazily } from '../core/index.js';

export { refuseTelemetry, silentHost } from './host.js';

export const main = lazily(() => import('./main.js'), 'main');
