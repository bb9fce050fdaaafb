import { type Colors, printable, variable } from '../../core/index.js';
import { type PlannedInvariant, type Step, type ValueSource, describeSkip, sendsRequest } from '../../model/index.js';
import { UNSETTLED } from '../layout/index.js';
import { type Plan, sectionsOf } from '../types.js';
import { additionLines } from './additions.js';
import { type PlanSummary, summaryLines } from './summary.js';

/** What a step does, in one line. */
export function actionLine(step: Step): string {
  if (sendsRequest(step)) return `${step.request.method} ${step.request.url}`;
  return `$ ${step.command.run.trim().replace(/\n.*/s, ' …')}`;
}

/** Who sends it, and what an `after` puts before it. */
function workflowLines(step: Step): string[] {
  const actor = sendsRequest(step) && step.actor !== undefined ? [`as ${step.actor}`] : [];
  return [...actor, ...(step.follows ?? []).map((name) => `after "${name}"`)];
}

/** A summary, then the order, the source of each value and what is skipped, as lines for a terminal. */
export function planAsText(plan: Plan, title: string, summary: PlanSummary, colors: Colors): string[] {
  const sections = sectionsOf(plan);
  let number = 0;

  function describeStep(step: Step, folder: string): string[] {
    const route = actionLine(step);
    const showsRole =
      step.role !== 'test' && step.role !== 'cleanup' && plan.folders.some((one) => one.name === folder);
    const title = step.name === route ? '' : `  ${printable(step.name)}`;
    const name = showsRole ? title + colors.dim(`  (${step.role})`) : title;
    if (step.skip)
      return [
        colors.dim(`    -  ${printable(route)}${name}`),
        `         ${colors.yellow('skipped')}: ${printable(describeSkip(step.skip))}`,
      ];
    number += 1;
    return [
      `${String(number).padStart(5)}  ${colors.bold(printable(route))}${name}`,
      ...workflowLines(step).map((line) => `         ${printable(line)}`),
      ...step.sources.map(describeSource),
      ...additionLines(step, colors),
    ];
  }

  function describeSource({ place, variable: name, step, rule, why }: ValueSource): string {
    const origin = [name && variable(name), step && `from "${step}"`].filter(Boolean).join(' ');
    const tint = rule === UNSETTLED ? colors.yellow : colors.dim;
    return `         ${printable(place)}${origin && ` ← ${printable(origin)}`}  ${tint(printable(`[${rule}] ${why}`))}`;
  }

  function describeInvariant({ name, operations }: PlannedInvariant): string {
    return `       ${printable(name)}  ${colors.dim(printable(`on ${operations?.join(', ') ?? 'every reply'}`))}`;
  }

  const inputs = plan.inputs.map(({ name }) => name);
  return [
    colors.bold(printable(title)),
    '',
    ...summaryLines(summary),
    ...(inputs.length > 0 ? [printable(`A run must supply: ${inputs.join(', ')}`)] : []),
    ...sections.flatMap(({ name, steps: own }) => [
      '',
      colors.cyan(printable(name)),
      ...own.flatMap((step) => describeStep(step, name)),
    ]),
    ...(plan.invariants.length > 0 ? ['', colors.cyan('Invariants'), ...plan.invariants.map(describeInvariant)] : []),
  ];
}
