import { type Diagnostic, InputError } from '../core/index.js';
import type { Api, Operation } from '../openapi/index.js';
import { type Overrides, selectOperations } from '../overrides/index.js';
import { type Call, callsIn, makeCalls } from './calls/index.js';
import { type SafetyOptions, type Supply, settleSupply, traceVariables } from './dependencies/index.js';
import { invariantInputs, planInvariants } from './invariants.js';
import { arrange, groupCalls, withQueues } from './layout/index.js';
import { type ProbeOptions, createProber } from './probes/index.js';
import { scenarioSteps } from './request/index.js';
import type { Plan } from './types.js';

export interface PlanOptions extends SafetyOptions, ProbeOptions {
  /** Operation selectors or tags. What the chosen operations depend on comes along. */
  only?: string[];
  exclude?: string[];
  /** No operation gets a test of its own: only the scenarios are planned, with what they depend on. */
  scenariosOnly?: boolean;
}

export function makePlan(api: Api, overrides: Overrides, options: PlanOptions = {}): Plan {
  const calls = makeCalls(api, overrides);
  const variables = traceVariables(calls, overrides.variables);
  const supply = settleSupply(calls, variables, options);
  const { chosen, excluded } = chooseOperations(api, options);
  const { sent, ...layout } = arrange({
    calls,
    supply,
    variables,
    groups: groupCalls(api, calls, supply),
    isChosen: ({ operation }) => !options.scenariosOnly && chosen.has(operation as Operation),
    disposable: options.disposable ?? false,
    readOnly: options.readOnly ?? false,
    scenarios: calls.scenarios.filter(
      (parts) => !usesAny(callsIn(parts), excluded) && (!options.only?.length || usesAny(parts.steps, chosen)),
    ),
    addProbes: createProber(calls, supply, options),
  });
  // A fixture's step is sent for each scenario, and warned of once.
  const distinct = [...new Map(sent.map((call) => [call.step ?? call, call])).values()];
  const warnings = options.disposable ? [] : distinct.flatMap((call) => foreignRecordWarning(call, supply) ?? []);
  const inputs = variables.inputsOf(sent);
  inputs.push(...invariantInputs(overrides).filter(({ name }) => !inputs.some((input) => input.name === name)));
  const invariants = planInvariants(overrides, api);
  return withQueues({ variables: overrides.variables, inputs, ...layout, invariants, warnings });
}

function usesAny(calls: Call[], operations: Set<Operation>): boolean {
  return calls.some(({ operation }) => operation && operations.has(operation));
}

export const NO_API: Api = {
  title: '',
  version: '',
  specVersion: '',
  servers: [],
  tags: [],
  operations: [],
  schemas: {},
  securitySchemes: {},
};

/** The variables, steps and invariants of overrides, for a collection that exists. `api` serves the invariants alone. */
export function planUserSteps(overrides: Overrides, api?: Api): Plan {
  const { rules, setup, teardown, scenarios = [], invariants = [] } = overrides;
  const inScenarios = scenarios.flatMap((scenario) => scenarioSteps(scenario, overrides).map(({ step }) => step));
  const needsSpec = [...rules, ...setup, ...inScenarios, ...teardown, ...(api ? [] : invariants)].find(
    ({ operation }) => operation,
  );
  if (needsSpec) {
    throw new InputError({
      code: 'operation-needs-spec',
      message: 'An `operation` is looked up in a spec, and this run has a collection',
      place: needsSpec.placeOf('operation'),
      hint: 'Edit a collection with a `target` rule, and write a step as a `request`.',
    });
  }
  const everywhere = invariants.map((invariant) => ({ ...invariant, operation: undefined }));
  const plan = makePlan(NO_API, { ...overrides, invariants: everywhere });
  return { ...plan, invariants: planInvariants(overrides, api ?? NO_API) };
}

function chooseOperations(
  { operations }: Api,
  { only = [], exclude = [] }: PlanOptions,
): Record<'chosen' | 'excluded', Set<Operation>> {
  const select = (selectors: string[]): Operation[] =>
    selectors.flatMap((selector) => selectOperations(selector, operations, { tags: true }).operations);
  const excluded = new Set(select(exclude));
  const chosen = (only.length > 0 ? select(only) : operations).filter((operation) => !excluded.has(operation));
  if (chosen.length === 0 && operations.length > 0) {
    throw new InputError({
      code: 'nothing-to-run',
      message: '--only and --exclude leave no operation',
      hint: 'Widen one of them.',
    });
  }
  return { chosen: new Set(chosen), excluded };
}

/** Naming an operation lifts the safety rules, which is easy to do in passing, as with a `case:`. */
function foreignRecordWarning(call: Call, supply: Supply): Diagnostic | undefined {
  const { hazard, needs } = supply.of(call);
  const listed = hazard && needs.find(({ binding, via }) => binding === call.target?.binding && via === 'list');
  if (!listed || call.creates) return undefined;
  const { resource, slot } = listed.binding;
  return {
    code: 'foreign-record',
    message: `An override names ${call.operation?.key}, so it is sent, to the first ${resource.name} that the server lists`,
    place: call.step?.placeOf('operation'),
    hint: `Set "${slot.name}" in that override, or add \`skip\`.`,
  };
}
