import { lazily } from '../../../core/index.js';

export { checkOptions } from './options.js';

export const checkPacts = lazily(() => import('./check.js'), 'checkPacts');
