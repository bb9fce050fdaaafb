import { lazily } from '../../../core/index.js';

export type { PactHandlers } from './provider/index.js';
export type { PactVerdict } from './publish.js';
export type { VerifyOutcome } from './verify.js';

export const verifyPacts = lazily(() => import('./verify.js'), 'verifyPacts');
export const prepareVerdicts = lazily(() => import('./publish.js'), 'prepareVerdicts');
