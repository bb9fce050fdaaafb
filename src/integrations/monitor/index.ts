import { lazily } from '../../core/index.js';

export { monitorOptions } from './options.js';

export const monitor = lazily(() => import('./monitor.js'), 'monitor');
