import { printPlans } from '../../app/index.js';
import { choice, suiteOptions, toggle } from '../../config/index.js';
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
    writes: { kind: toggle, describe: 'List only the steps that may change the server' },
  },
  examples: ['--spec openapi.yaml', '--writes', '--only orders --format mermaid'],

  async handle({ apis, host }) {
    await printPlans(apis, apis[0], host);
  },
});
