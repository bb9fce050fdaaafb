// Apart from index.ts: an index with code of its own would make each command load all that it exports.
import { lazily } from '../core/index.js';

export const diffSpecs = lazily(() => import('./diff.js'), 'diffSpecs');
