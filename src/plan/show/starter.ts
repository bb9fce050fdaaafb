import { type Json, plainKeys, printable, stringifyJson } from '../../core/index.js';
import { type HttpStep, isHttp } from '../../model/index.js';
import type { Api } from '../../openapi/index.js';
import { UNSETTLED } from '../layout/index.js';
import { valueIn } from '../request/index.js';
import { stepsOf } from '../sections.js';
import type { Plan } from '../types.js';

const RULE_KEYS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const;

/** JSON is YAML, and keeps a spec's text on its one line. */
export function yamlScalar(value: Json): string {
  const isPlain =
    typeof value === 'string' && /^[A-Za-z$][\w./$-]*$/.test(value) && !/^(true|false|null)$/i.test(value);
  return isPlain ? value : printable(stringifyJson(value));
}

function editFor(step: HttpStep, place: string): { key: string; entry: string } {
  const [, part, name = place] = /^(path|query|header|cookie)\.(.*)/s.exec(place) ?? [];
  const where = part as keyof typeof RULE_KEYS | undefined;
  const value = valueIn(
    step.request,
    where ? { in: where, keys: [name] } : { in: 'body', keys: plainKeys(place) ?? [] },
  );
  return { key: where ? RULE_KEYS[where] : 'body', entry: `${yamlScalar(name)}: ${yamlScalar(value ?? null)}` };
}

/**
 * An overrides file with what inference could not settle. Its rules are comments: the values are placeholders, and a
 * rule that names an operation lifts the safety rules for it.
 */
export function starterOverrides(plan: Plan, api: Api): { text: string; unsettled: number; guarded: number } {
  const ids = new Map(api.operations.map(({ key, id }) => [key, id ?? key]));
  const steps = stepsOf(plan).filter(isHttp);
  const byOperation = [...new Map(steps.map((step) => [step.operation, step])).values()];
  const rule = (step: HttpStep): string => `  # - operation: ${yamlScalar(ids.get(step.operation ?? '') ?? step.name)}`;

  const unsettled = byOperation.flatMap((step) => {
    const edits = step.sources.filter(({ rule: name }) => name === UNSETTLED).map(({ place }) => editFor(step, place));
    const lines = [...new Set(edits.map(({ key }) => key))].map(
      (key) =>
        `  #   ${key}: { ${edits
          .filter((edit) => edit.key === key)
          .map(({ entry }) => entry)
          .join(', ')} }`,
    );
    return lines.length > 0 ? [[rule(step), ...lines]] : [];
  });
  const guarded = byOperation.flatMap((step) =>
    step.skip?.kind === 'unsafe' ? [`${rule(step)} # ${printable(step.skip.hazard)}`] : [],
  );

  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? [`  # ${heading}`, ...lines, ''] : [];
  const body = [
    ...section('Nothing in the spec makes these values. Put in ones that your server knows.', unsettled.flat()),
    ...section('These are skipped, to keep a shared server safe. A rule that names one sends it.', guarded),
  ];
  const text = [
    '# yaml-language-server: $schema=./node_modules/waybill/schemas/overrides.schema.json',
    '# Order, ids and clean-up come from the spec: `waybill plan` shows them. This file is for the rest.',
    '',
    'overrides:',
    ...(body.length > 0 ? body : ['  # Nothing is left to settle.', '']),
  ].join('\n');
  return { text, unsettled: unsettled.length, guarded: guarded.length };
}
