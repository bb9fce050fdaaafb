import { lazily } from '../../core/index.js';

export { applyRules, checkRules } from './rules.js';
export type { Answer, Job } from './types.js';

export const buildWithPortman = lazily(() => import('./build.js'), 'buildWithPortman');
