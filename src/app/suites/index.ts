export { readSuites } from './collections.js';
export { readOverrides } from './overrides.js';
export { portmanSuite } from './portman.js';
export { prepareSuites } from './prepare.js';
export { buildSuite, planSuite } from './spec.js';
export type { PlannedSuite, PreparedSuite, SuiteSettings } from './types.js';
