import { lazily } from '../core/index.js';

export { refuseTelemetry, silentHost } from './host.js';
export { type ReportOutcome, reportAndPublish } from './report-again.js';

export const main = lazily(() => import('./main.js'), 'main');
