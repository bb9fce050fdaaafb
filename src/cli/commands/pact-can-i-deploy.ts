import { canIDeploy, canIDeployOptions } from '../../integrations/pact/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'pact can-i-deploy',
  describe: 'Ask the Pact Broker whether this version is safe to deploy',
  options: canIDeployOptions,
  examples: ['--pacticipant Web --to-environment production --retry-while-unknown 30'],

  async handle({ apis: [settings], host, interrupts }) {
    const { answer } = await canIDeploy(settings, host, interrupts.defer());
    return { failed: answer !== 'yes' && answer !== 'skipped' };
  },
});
