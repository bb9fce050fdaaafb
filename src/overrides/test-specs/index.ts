import { lazily } from '../../core/index.js';

export const loadTestSpecs = lazily(() => import('./load.js'), 'loadTestSpecs');
