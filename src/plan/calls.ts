// All calls of a plan.
import { type Template, cached } from '../core/index.js';
import { type Api, type Operation, type Sampler, createSampler } from '../openapi/index.js';
import type { NamedActor, Overrides, Scenario, UserStep } from '../overrides/index.js';
import { accessEntries } from './access.js';
import { Actors } from './actors.js';
import { CallMaker } from './call-maker.js';
import { type Call, isOfSession, outermost, withItsNeeded } from './call.js';
import { type Inference, type Resource, saysEndSession } from './infer/index.js';
import { inferWithLearnedKeys } from './learned-keys.js';
import { type Sender, capturedBy, matchRules, scenarioSteps } from './request/index.js';

export interface ScenarioCalls {
  scenario: Scenario;
  /** `setup` and `teardown` come from its fixtures. */
  setup: Call[];
  steps: Call[];
  teardown: Call[];
}

export interface Calls {
  inference: Inference;
  sampler: Sampler;
  /** One call for each operation of the spec. */
  ofOperations: Call[];
  setup: Call[];
  teardown: Call[];
  scenarios: ScenarioCalls[];
  /** The steps of all actors' logins. */
  logins: Call[];
  all: Call[];
  /** The default values of the user's variables. */
  defaults: Record<string, Template>;
  of(operation: Operation): Call;
  /** The call of an operation as another actor would send it. */
  sentBy(operation: Operation, sender: Sender | undefined): Call;
  accessTestsOf(operation: Operation): Call[];
  /** The login steps that a call waits for: the last of its actor's, and for a login step the one before it. */
  loginsBefore(call: Call): Call[];
  /** The call that the clean-up deletes a record with. The user's `skip` holds for the clean-up too. */
  removerOf(resource: Resource): Call | undefined;
  /** The resource whose remover deletes this one's records: `POST /orgs/{org}/repos` makes what `POST /repos` does. */
  deletedAs(resource: Resource): Resource | undefined;
}

/** The calls of the operations that no rule applies to, which are the same in each plan of an API. */
const plainCalls = new WeakMap<Inference, Map<Operation, Call>>();

export function makeCalls(api: Api, overrides: Overrides): Calls {
  const { inference, rules } = inferWithLearnedKeys(api, overrides.rules);
  const sampler = createSampler(api.schemas);
  const matches = matchRules(rules, api.operations);
  const actors = new Actors(overrides, api);
  const maker = new CallMaker(api, inference, sampler, matches, actors);

  const userCalls = (steps: UserStep[], loginOf?: NamedActor): Call[] =>
    steps.map((step, index) => maker.userStep(step, { capturedLater: capturedBy(steps.slice(index)), loginOf }));

  function scenarioCalls(scenario: Scenario): ScenarioCalls {
    const parts: ScenarioCalls = { scenario, setup: [], steps: [], teardown: [] };
    for (const { step, part, capturedLater } of scenarioSteps(scenario, overrides)) {
      parts[part].push(maker.userStep(step, { capturedLater, earlierInScenario: callsIn(parts) }));
    }
    return parts;
  }

  const plain = cached(plainCalls, inference, () => new Map<Operation, Call>());
  const usualCall = (operation: Operation): Call =>
    matches.rulesFor(operation).length > 0
      ? maker.usual(operation)
      : cached(plain, operation, () => maker.usual(operation));
  const byOperation = new Map(api.operations.map((operation) => [operation, usualCall(operation)]));
  const setup = userCalls(overrides.setup);
  const logins = actors.all.flatMap((actor) => userCalls(actor.login, actor));
  const teardown = userCalls(overrides.teardown);
  const scenarios = (overrides.scenarios ?? []).map(scenarioCalls);

  // A glob is not meant for the login, which anyone may try, nor for a logout, which would end the actor's session.
  const isLoginOrLogout = (operation: Operation): boolean =>
    saysEndSession(operation) ||
    [...setup, ...logins].some((call) => call.operation === operation && isOfSession(call));
  const accessTests = new Map<Operation, Call[]>();
  for (const [operation, entries] of accessEntries(overrides.access ?? [], actors, api.operations)) {
    const meant = entries.filter(({ exact }) => exact || !isLoginOrLogout(operation));
    accessTests.set(
      operation,
      meant.map((entry) => maker.accessTest(operation, entry)),
    );
  }

  const ofOperations = [...byOperation.values()];
  const sections = [setup, logins, ofOperations, ...accessTests.values(), ...scenarios.map(callsIn), teardown];
  const all = sections.flat().flatMap(withItsNeeded);
  matches.assertAllMatched(
    all.flatMap(({ userStep, accessRow, operation }) => {
      const edits = userStep ?? accessRow;
      return edits ? [{ edits, operation }] : [];
    }),
  );

  function loginsBefore(call: Call): Call[] {
    const { sender, loginOf } = call;
    const earlier = loginOf ? logins.slice(0, logins.indexOf(call)) : [];
    const previous = earlier.findLast((one) => one.loginOf === loginOf && !one.settings.skip);
    const others = logins.filter((one) => one.loginOf !== outermost(call).loginOf);
    const last = others.findLast((one) => one.loginOf?.name === sender?.name && !one.settings.skip);
    return [previous, last].filter((one) => one !== undefined);
  }

  const of = (operation: Operation): Call => byOperation.get(operation) as Call;
  const removerOf = (resource: Resource): Call | undefined =>
    inference
      .removersOf(resource)
      .map(of)
      .find((call) => !call.settings.skip);
  const deletedAs = (resource: Resource): Resource | undefined =>
    [resource, inference.equivalentOf(resource)].find((one) => one && removerOf(one));
  return {
    inference,
    sampler,
    ofOperations,
    setup,
    teardown,
    scenarios,
    logins,
    all,
    defaults: actors.variables,
    of,
    sentBy: (operation, sender) => maker.sentBy(operation, sender),
    accessTestsOf: (operation) => accessTests.get(operation) ?? [],
    loginsBefore,
    removerOf,
    deletedAs,
  };
}

export function callsIn({ setup, steps, teardown }: Omit<ScenarioCalls, 'scenario'>): Call[] {
  return [...setup, ...steps, ...teardown];
}
