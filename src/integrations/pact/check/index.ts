import { lazily } from '../../../core/index.js';

export const checkPacts = lazily(() => import('./check.js'), 'checkPacts');
