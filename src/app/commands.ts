// Apart from index.ts: an index with code of its own would make each command load all that it exports.
import { lazily } from '../core/index.js';

export const buildCollections = lazily(() => import('./build.js'), 'buildCollections');
export const cleanUpFolders = lazily(() => import('./cleanup.js'), 'cleanUpFolders');
export const initProject = lazily(() => import('./init.js'), 'initProject');
export const learnAndRun = lazily(() => import('./learn.js'), 'learnAndRun');
export const printPlans = lazily(() => import('./plan.js'), 'printPlans');
export const publishAll = lazily(() => import('./publish.js'), 'publishAll');
export const reportAgain = lazily(() => import('./report.js'), 'reportAgain');
export const runAndReport = lazily(() => import('./run.js'), 'runAndReport');
