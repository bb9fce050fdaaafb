export { readSuites } from './collections.js';
export { schemesOf } from './credentials.js';
export { inputsOf } from './inputs.js';
export { readOverrides } from './overrides.js';
export { portmanSuite } from './portman.js';
export { prepareSuites, refuseReadOnly } from './prepare.js';
export { toRunnable } from './runnable.js';
export { buildSuite, planSuite } from './spec.js';
export type { PlannedSuite, PreparedSuite, SuiteSettings } from './types.js';
