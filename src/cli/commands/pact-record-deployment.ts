import { printDiagnostic } from '../../core/index.js';
import { recordDeployment, recordDeploymentOptions } from '../../integrations/pact/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'pact record-deployment',
  describe: 'Tell the Pact Broker that this version was deployed',
  options: recordDeploymentOptions,
  examples: ['--pacticipant Web --to-environment production'],

  async handle({ apis: [settings], host, interrupts }) {
    const { failure } = await recordDeployment(settings, host, interrupts.defer());
    if (failure === undefined) return {};
    printDiagnostic(host.err, 'error', {
      code: 'deployment-not-recorded',
      message: `The deployment was not recorded. ${failure}`,
      hint: 'The broker must know the environment, and the version from a published pact or verification.',
    });
    return { undelivered: true };
  },
});
