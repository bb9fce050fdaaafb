import { printPlans } from '../../app/index.js';
import { choice, suiteOptions } from '../../config/index.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  name: 'plan',
  describe: 'Show the order, where each value comes from, and what is skipped',
  options: {
    ...suiteOptions,
    format: {
      kind: choice('text', 'mermaid', 'json'),
      value: 'text|mermaid|json',
      scope: 'none',
      describe: 'How to print the plan',
    },
  },
  examples: ['--spec openapi.yaml', '--only orders --format mermaid'],

  async handle({ apis, host }) {
    await printPlans(apis, apis[0].format ?? 'text', host);
  },
});
