import { lazily } from '../../../core/index.js';

export type { PactHandlers } from './handlers.js';
export { verdictOptions, verifyOptions } from './options.js';
export type { PactVerdict } from './publish.js';
export type { VerifyOutcome } from './verify.js';

export const verifyPacts = lazily(() => import('./verify.js'), 'verifyPacts');
export const prepareVerdicts = lazily(() => import('./gateway-verdict.js'), 'prepareVerdicts');
