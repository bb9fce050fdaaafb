import { lazily } from '../core/index.js';

export type { BuiltCollection } from './build.js';
export { type Outcome, type ReportSettings, deliver, openReporters } from './report.js';
export type { Extras } from './reporters.js';
export type { RunHooks, RunOutcome, RunSettings } from './run.js';
export { type PlannedSuite, readOverrides, toRunnable } from './suites/index.js';
export { printUndelivered } from './undelivered.js';

export const buildCollections = lazily(() => import('./build.js'), 'buildCollections');
export const initProject = lazily(() => import('./init.js'), 'initProject');
export const planSuite = lazily(() => import('./suites/index.js'), 'planSuite');
export const publishAll = lazily(() => import('./publish.js'), 'publishAll');
export const reportAgain = lazily(() => import('./report.js'), 'reportAgain');
export const runAndReport = lazily(() => import('./run.js'), 'runAndReport');
