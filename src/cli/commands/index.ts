import type { Command } from '../command.js';
import build from './build.js';
import init from './init.js';
import mock from './mock.js';
import monitor from './monitor.js';
import canIDeploy from './pact-can-i-deploy.js';
import pactCheck from './pact-check.js';
import pactPublish from './pact-publish.js';
import recordDeployment from './pact-record-deployment.js';
import pactVerify from './pact-verify.js';
import plan from './plan.js';
import publish from './publish.js';
import report from './report.js';
import run from './run.js';

/** In the order of the help. */
export const commands: Command[] = [
  init,
  plan,
  build,
  run,
  report,
  publish,
  monitor,
  mock,
  pactVerify,
  pactCheck,
  pactPublish,
  canIDeploy,
  recordDeployment,
];
