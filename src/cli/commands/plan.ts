import { planSuite } from '../../app/index.js';
import { choice, suiteOptions } from '../../config/index.js';
import { colorsFor, printWarnings, stringifyJson } from '../../core/index.js';
import { planAsJson, planAsMermaid, planAsText } from '../../plan/index.js';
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
    const [{ format = 'text' }] = apis;
    const plans = [];
    for (const settings of apis) {
      const { plan, loaded, warnings } = await planSuite(settings, host.cwd);
      printWarnings(host.err, warnings);
      plans.push({ name: settings.apiName ?? `${loaded.api.title} ${loaded.api.version}`.trim(), ...plan });
    }
    if (format === 'json') {
      host.out.write(`${stringifyJson({ plans: plans.map(planAsJson) }, 2)}\n`);
      return;
    }
    const colors = colorsFor(host, host.out);
    const texts = plans.map((plan) => (format === 'text' ? planAsText(plan, plan.name, colors) : planAsMermaid(plan)));
    host.out.write(`${texts.map((lines) => lines.join('\n')).join('\n\n')}\n`);
  },
});
