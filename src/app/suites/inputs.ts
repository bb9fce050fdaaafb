// What a collection needs from outside: variables, a base URL and credentials.
import { buildOf } from '../../collection/index.js';
import { assignmentsIn, stringifyJson, variable } from '../../core/index.js';
import { capturedVariables, expectationsOf, sendsRequest, variablesSetByScripts } from '../../model/index.js';
import { editsOf } from '../../overrides/index.js';
import { type Plan, setsBaseUrl, stepsOf } from '../../plan/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import type { PreparedSuite } from './types.js';

/** The variables that the collection uses and does not set, the base URL first. */
export function inputsOf(suite: PreparedSuite): Plan['inputs'] {
  const { collection, plan, readFrom } = suite;
  const others = [...plan.inputs, ...readByExpressions(suite)].filter(({ name }) => name !== BASE_URL_VARIABLE);
  const hasBaseUrl = setsBaseUrl(plan) || buildOf(collection)?.discovery !== undefined;
  const baseUrl = hasBaseUrl ? [] : [{ name: BASE_URL_VARIABLE }];
  const sent = stepsOf(plan).filter((step) => sendsRequest(step) && !step.skip);
  const isAllMessages = sent.length > 0 && sent.every(({ kind }) => kind === 'message');
  if (readFrom === undefined) return [...(isAllMessages ? [] : baseUrl), ...others];

  const text = stringifyJson(collection);
  const setByScripts = assignmentsIn(text).map(({ name }) => name);
  const defaults = (collection.variable ?? []).filter(({ value, disabled }) => !disabled && (value ?? '') !== '');
  const own = new Set([...setByScripts, ...defaults.map(({ key }) => key)]);
  const captured = capturedVariables(plan.setup);
  const listed = (buildOf(collection)?.inputs ?? [])
    .filter((name) => !captured.includes(name))
    .map((name) => ({ name, place: { file: readFrom } }));
  const needed = [...(text.includes(variable(BASE_URL_VARIABLE)) ? baseUrl : []), ...listed, ...others];
  return needed.filter(({ name }) => !own.has(name));
}

/** The variables that `that` expressions need, and that neither the overrides nor a step set. */
function readByExpressions({ plan, overrides }: PreparedSuite): Plan['inputs'] {
  const steps = stepsOf(plan);
  const known = new Set([
    ...Object.keys(plan.variables),
    ...plan.inputs.map(({ name }) => name),
    ...capturedVariables(steps),
    ...variablesSetByScripts(steps),
    ...steps.filter(sendsRequest).flatMap(({ fresh = {} }) => Object.keys(fresh)),
  ]);
  const checked = steps.filter(({ skip }) => !skip).flatMap(expectationsOf);
  const inUse = new Set(checked.flatMap((one) => ('that' in one ? [one.that.source] : [])));
  const written = [
    // A fixture's variables may be the parameters of a Pact state, which only the run knows.
    ...editsOf({ ...overrides, fixtures: {} }).flatMap(({ expect, placeOf }) =>
      (expect?.that ?? [])
        .filter((that) => inUse.has(that.source))
        .map((that) => ({ that, at: () => placeOf('expect', 'that') })),
    ),
    ...(overrides.invariants ?? []).flatMap(({ that = [], placeOf }) =>
      that.map((one) => ({ that: one, at: () => placeOf('that') })),
    ),
  ];
  const inputs: Plan['inputs'] = [];
  for (const { that, at } of written) {
    for (const name of that.requiredVariables) {
      if (known.has(name)) continue;
      known.add(name);
      inputs.push({ name, place: at() });
    }
  }
  return inputs;
}
