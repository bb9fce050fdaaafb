import { printDiagnostic } from '../../core/index.js';
import { publishPacts, publishPactsOptions } from '../../integrations/pact/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'pact publish',
  describe: "Publish a consumer's pacts to the Pact Broker",
  argument: { name: 'pact', describe: 'The same as --pact', many: true, option: 'pact' },
  options: publishPactsOptions,
  examples: ['pacts', 'pacts --app-version 1.4.0 --branch main'],

  async handle({ apis: [settings], host, interrupts }) {
    const { pacts } = await publishPacts(settings, host, interrupts.defer());
    const failed = pacts.filter(({ failure }) => failure !== undefined);
    for (const { consumer, provider, failure } of failed) {
      const message = `${consumer} → ${provider} was not published. ${failure}`;
      const hint = 'Publishing the same pact again is safe. A pact that has changed needs a new version.';
      printDiagnostic(host.err, 'error', { code: 'pact-not-published', message, hint });
    }
    return { undelivered: failed.length > 0 };
  },
});
