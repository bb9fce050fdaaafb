import { InputError } from '../core/index.js';
import { variablesSetByScripts } from '../model/index.js';
import type { Api, Operation } from '../openapi/index.js';
import { type Overrides, editsOf, selectOperations } from '../overrides/index.js';
import { type Call, withItsNeeded } from './call.js';
import { callsIn, makeCalls } from './calls.js';
import { type PlanContext, type SafetyOptions, resolveDependencies } from './dependencies.js';
import { invariantInputs, planInvariants } from './invariants.js';
import { arrange, groupCalls, withQueues } from './layout/index.js';
import { type ProbeOptions, createProber } from './probes/index.js';
import { scenarioSteps } from './request/index.js';
import { type Plan, stepsOf } from './types.js';
import { traceVariables } from './user-variables.js';
import { foreignRecordWarnings } from './warnings.js';

export interface PlanOptions extends SafetyOptions, ProbeOptions {
  /** Operation selectors or tags. What the chosen operations depend on comes along. */
  only?: string[];
  exclude?: string[];
  /** No operation gets a test of its own: only the scenarios are planned, with what they depend on. */
  scenariosOnly?: boolean;
  /** The names of resources that Teardown can delete even if this plan makes none. */
  cleans?: string[];
}

/** What is known of each call before the calls are put in order. */
export function makeContext(api: Api, overrides: Overrides, options: SafetyOptions): PlanContext {
  const { readOnly, disposable, reversible } = options;
  const calls = makeCalls(api, overrides);
  const variables = traceVariables(calls);
  const dependencies = resolveDependencies(calls, variables, options);
  return { calls, variables, dependencies, readOnly, disposable, reversible };
}

export function makePlan(api: Api, overrides: Overrides, options: PlanOptions = {}): Plan {
  const { disposable, only = [], exclude = [], scenariosOnly } = options;
  const context = makeContext(api, overrides, options);
  const { calls, variables, dependencies } = context;

  const { chosen, excluded } = chooseOperations(api, options);
  const scenarios = calls.scenarios.filter(
    (parts) => !usesAny(callsIn(parts), excluded) && (only.length === 0 || usesAny(parts.steps, chosen)),
  );
  const { sent, ...sections } = arrange(context, {
    groups: groupCalls(api, context),
    isChosen: ({ operation }) => !scenariosOnly && chosen.has(operation as Operation),
    scenarios,
    addProbes: createProber(context, options),
    cleans: options.cleans,
  });

  const inputs = variables.inputsOf(sent);
  inputs.push(...invariantInputs(overrides).filter(({ name }) => !inputs.some((input) => input.name === name)));
  const invariants = planInvariants(overrides, api);
  const warnings = disposable ? [] : foreignRecordWarnings(sent, dependencies);
  const plan = withQueues({ variables: calls.defaults, inputs, ...sections, invariants, warnings });
  if (only.length + exclude.length > 0) {
    const otherScenarios = calls.scenarios.filter((one) => !scenarios.includes(one)).map((one) => one.scenario.name);
    plan.chosen = { operations: [...chosen].map(({ key }) => key), otherScenarios };
  }
  const scripted = variablesSetByScripts(stepsOf(plan));
  return { ...plan, inputs: plan.inputs.filter(({ name }) => !scripted.includes(name)) };
}

function usesAny(calls: Call[], operations: Set<Operation>): boolean {
  return calls.flatMap(withItsNeeded).some(({ operation }) => operation && operations.has(operation));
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

/**
 * Plans the overrides' own steps, to go around an existing collection. Only invariants may name operations of `api`.
 */
export function planUserSteps(overrides: Overrides, api?: Api): Plan {
  const { scenarios = [], invariants = [], fixtures = {} } = overrides;
  const inUse = scenarios.flatMap((scenario) => scenarioSteps(scenario, overrides).map(({ step }) => step));
  const ofFixtures = Object.values(fixtures).flatMap(({ setup, teardown }) => [...setup, ...teardown]);
  const edits = editsOf(overrides).filter((one) => inUse.includes(one) || !ofFixtures.includes(one));
  const needsSpec = [...edits, ...(api ? [] : invariants)].find((one) => 'operation' in one && one.operation);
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

export function chooseOperations(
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
