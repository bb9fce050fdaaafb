import { lazily } from '../../../core/index.js';

export type { ObservedSettings } from './gate.js';

export const openObserved = lazily(() => import('./gate.js'), 'openObserved');
