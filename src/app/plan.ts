import { type Host, colorsFor, printWarnings, stringifyJson } from '../core/index.js';
import { onlyWrites, planAsJson, planAsMermaid, planAsText, summarise } from '../plan/index.js';
import { type SuiteSettings, planSuite } from './suites/index.js';

export async function printPlans(
  apis: SuiteSettings[],
  { format = 'text', writes }: { format?: 'text' | 'mermaid' | 'json'; writes?: boolean },
  host: Host,
): Promise<void> {
  const plans = [];
  for (const settings of apis) {
    const { plan: planned, withheld, loaded, warnings } = await planSuite(settings, host.cwd);
    const plan = { ...planned, inputs: planned.inputs.filter(({ name }) => !Object.hasOwn(withheld, name)) };
    printWarnings(host.err, warnings);
    const name = settings.apiName ?? `${loaded.api.title} ${loaded.api.version}`.trim();
    plans.push({ name, summary: summarise(plan, loaded.api.operations.length), ...(writes ? onlyWrites(plan) : plan) });
  }
  if (format === 'json') {
    host.out.write(`${stringifyJson({ plans: plans.map(planAsJson) }, 2)}\n`);
    return;
  }
  const colors = colorsFor(host, host.out);
  const texts = plans.map((plan) =>
    format === 'text' ? planAsText(plan, plan.name, plan.summary, colors) : planAsMermaid(plan),
  );
  host.out.write(`${texts.map((lines) => lines.join('\n')).join('\n\n')}\n`);
}
