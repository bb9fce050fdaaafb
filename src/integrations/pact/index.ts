export {
  type Deployability,
  type PublishedPacts,
  type RecordedDeployment,
  canIDeploy,
  publishPacts,
  recordDeployment,
} from './broker/index.js';
export { checkPacts } from './check/index.js';
export { exampleOf } from './example.js';
export { readPacts } from './files.js';
export {
  canIDeployOptions,
  checkOptions,
  pactOption,
  publishPactsOptions,
  recordDeploymentOptions,
  verdictOptions,
  verifyOptions,
} from './options.js';
export type { Interaction, Pact } from './parse.js';
export {
  type PactHandlers,
  type PactVerdict,
  type VerifyOutcome,
  prepareVerdicts,
  verifyPacts,
} from './verify/index.js';
