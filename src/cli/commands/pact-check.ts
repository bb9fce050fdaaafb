import { checkOptions, checkPacts } from '../../integrations/pact/index.js';
import { defineCommand } from '../command.js';
import { conclude } from '../conclude.js';

export default defineCommand({
  name: 'pact check',
  describe: 'Compare pacts with the OpenAPI document; needs no server',
  argument: { name: 'pact', describe: 'The same as --pact', many: true, option: 'pact' },
  options: checkOptions,
  examples: ['pacts --spec openapi.yaml'],

  async handle({ apis, flags, host }) {
    const [settings] = apis;
    return conclude(await checkPacts(apis, host), { dirs: [settings.reportDir], settings, flags, host });
  },
});
