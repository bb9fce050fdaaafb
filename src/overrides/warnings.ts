import { type Diagnostic, type Place, isObject, mayHoldVariable, stringifyJson, variable } from '../core/index.js';
import { secretsInCode, variableSecrets } from '../secrets/index.js';
import { withTheirNeeds } from './needs.js';
import type { Overrides, UserStep } from './types.js';

/** Every operation rule, every row of `access` and every step, wherever it stands. */
export function editsOf(overrides: Overrides): Omit<UserStep, 'operation'>[] {
  const { setup, rules, teardown, scenarios = [], fixtures = {}, actors = [], access = [] } = overrides;
  return withTheirNeeds([
    ...setup,
    ...actors.flatMap(({ login }) => login),
    ...rules,
    ...access,
    ...teardown,
    ...scenarios.flatMap(({ steps }) => steps),
    ...Object.values(fixtures).flatMap((fixture) => [...fixture.setup, ...fixture.teardown]),
  ]);
}

/** A warning for each request that holds a credential as plain text, which a built collection then holds too. */
export function writtenCredentials(overrides: Overrides): Diagnostic[] {
  return editsOf(overrides).flatMap(({ headers, query, cookies, request, expect, scripts = {}, placeOf }) => {
    // A request that expects a 4xx holds a wrong credential, which is no secret.
    if (expect?.status?.every((status) => status.startsWith('4'))) return [];
    const written = request && [request.headers ?? null, request.body ?? null];
    const equalHeaders = Object.entries(expect?.headers ?? {}).filter(([, value]) => !isObject(value));
    const parts = { headers, query, cookies, request: written, expect: Object.fromEntries(equalHeaders) };
    const found = [
      ...Object.entries(parts).map(([key, part]) => ({ keys: [key], secrets: part ? variableSecrets({ part }) : [] })),
      ...Object.entries(scripts).map(([key, { code }]) => ({ keys: ['scripts', key], secrets: secretsInCode(code) })),
    ];
    return found.flatMap(({ keys, secrets }) => {
      if (secrets.every((secret) => secret === '' || mayHoldVariable(secret))) return [];
      return {
        code: 'credential-in-collection',
        message: 'This looks like a credential, and it is written into the collection',
        place: placeOf(...keys),
        hint: 'Write a {{variable}} here, and pass its value with --env-var or an environment.',
      };
    });
  });
}

/** waybill.yaml fills in `${NAME}`, so people write it here too, where it would be sent as it stands. */
export function unfilledReferences(overrides: Overrides): Diagnostic[] {
  const warn = (values: unknown, placeOf?: () => Place): Diagnostic[] => {
    const name = /\$\{([A-Z_][A-Z\d_]*)\}/.exec(stringifyJson(values))?.[1];
    if (name === undefined) return [];
    const hint = `Write ${variable(name)}, and pass --env-var ${name}="$${name}".`;
    const message = `\${${name}} is sent as it is: only waybill.yaml fills it in`;
    return [{ code: 'reference-not-filled', message, place: placeOf?.(), hint }];
  };
  return [
    ...warn(overrides.variables),
    ...editsOf(overrides).flatMap(({ path, query, headers, cookies, body, request, placeOf }) =>
      warn([path, query, headers, cookies, body, request], () => placeOf()),
    ),
  ];
}
