import { cached, printable } from '../../core/index.js';
import { type HttpStep, isHttp } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { PARAMETER_KEYS, SCHEMA_COMMENT, yamlScalar } from '../../overrides/index.js';
import { UNSETTLED } from '../layout/index.js';
import { valueIn } from '../request/index.js';
import { type Plan, stepsOf } from '../types.js';

/** A commented line for each key of a rule, such as `path: { id: 1 }`, with the step's unsettled values. */
function unsettledLines(step: HttpStep): string[] {
  const entries = new Map<string, string[]>();
  for (const { location, place, rule } of step.sources) {
    if (rule !== UNSETTLED) continue;
    const name = location.in === 'body' ? place : String(location.keys[0]);
    const value = valueIn(step.request, location) ?? null;
    const key = location.in === 'body' ? 'body' : PARAMETER_KEYS[location.in];
    cached(entries, key, () => []).push(`${yamlScalar(name)}: ${yamlScalar(value)}`);
  }
  return [...entries].map(([key, pairs]) => `  #   ${key}: { ${pairs.join(', ')} }`);
}

/**
 * An overrides file with what inference could not settle. Its rules are comments: the values are placeholders, and a
 * rule that names an operation lifts the safety rules for it.
 */
export function starterOverrides(plan: Plan, api: Api): { text: string; unsettled: number; unsafe: number } {
  const ids = new Map(api.operations.map(({ key, id }) => [key, id ?? key]));
  const steps = stepsOf(plan).filter(isHttp);
  const byOperation = [...new Map(steps.map((step) => [step.operation, step])).values()];
  const rule = (step: HttpStep): string => `  # - operation: ${yamlScalar(ids.get(step.operation ?? '') ?? step.name)}`;

  const unsettled = byOperation.flatMap((step) => {
    const lines = unsettledLines(step);
    return lines.length > 0 ? [[rule(step), ...lines]] : [];
  });
  const unsafe = byOperation.flatMap((step) =>
    step.skip?.kind === 'unsafe' ? [`${rule(step)} # ${printable(step.skip.hazard.reason)}`] : [],
  );

  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? [`  # ${heading}`, ...lines, ''] : [];
  const body = [
    ...section('Nothing in the spec makes these values. Put in ones that your server knows.', unsettled.flat()),
    ...section('These are skipped, to keep a shared server safe. A rule that names one sends it.', unsafe),
  ];
  const text = [
    SCHEMA_COMMENT,
    '# Order, ids and clean-up come from the spec: `waybill plan` shows them. This file is for the rest.',
    '',
    'overrides:',
    ...(body.length > 0 ? body : ['  # Nothing is left to settle.', '']),
  ].join('\n');
  return { text, unsettled: unsettled.length, unsafe: unsafe.length };
}
