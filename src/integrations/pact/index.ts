export {
  type Deployability,
  type PublishedPacts,
  type RecordedDeployment,
  canIDeploy,
  canIDeployOptions,
  publishPacts,
  publishPactsOptions,
  recordDeployment,
  recordDeploymentOptions,
} from './broker/index.js';
export { checkOptions, checkPacts } from './check/index.js';
export {
  type PactHandlers,
  type PactVerdict,
  type VerifyOutcome,
  prepareVerdicts,
  verdictOptions,
  verifyOptions,
  verifyPacts,
} from './verify/index.js';
