import { type Place, cached, segmentsOf, splitUrl } from '../core/index.js';
import { isWrite } from '../model/index.js';
import { type Api, type Operation, type Sampler, createSampler } from '../openapi/index.js';
import type { Overrides, Scenario, UserStep } from '../overrides/index.js';
import {
  type Binding,
  type Inference,
  type RequestField,
  type Resource,
  bodyFields,
  hasFixedValues,
  isIdName,
  parameterFields,
  saysMove,
  sharedLength,
} from './infer/index.js';
import { inferWithLearnedKeys } from './learned-keys.js';
import {
  type AppliedEdits,
  type EditedRequest,
  LEARNED,
  type StepSettings,
  capturedBy,
  editRequest,
  expectsRefusal,
  isSentIn,
  matchRules,
  onlyOperation,
  overlaps,
  sampleRequest,
  scenarioSteps,
  stepSettingsOf,
  uniqueRecipeOf,
  valueIn,
  variablesSentBy,
  writtenRequest,
} from './request/index.js';

/** A request with its overrides applied. It has no place in the plan yet, and no values from other requests. */
export interface Call extends EditedRequest {
  name: string;
  operation?: Operation;
  userStep?: UserStep;
  settings: StepSettings;
  writes: boolean;
  /** An override names it exactly, which lifts the safety rules. */
  named: boolean;
  /** The fields that no override sets or removes, and what inference found for them. */
  fields: RequestField[];
  /** The fields that an override makes anew for each request, with `{{$unique}}`. */
  uniqueFields: RequestField[];
  /** The fields that only a learned rule sets. */
  learnedFields: RequestField[];
  bindings: Binding[];
  target?: TargetRecord;
  creates?: Resource;
  /** Set only for a step of a scenario: the steps before it. */
  earlierInScenario?: Call[];
}

/** The record that a request acts on or lies below. It has no `binding` if nothing in the spec makes it. */
interface TargetRecord {
  field: RequestField;
  binding?: Binding;
}

/** A value that a call takes from the create or the list of a resource. */
export interface Need {
  binding: Binding;
  via: 'create' | 'list';
  producer: Call;
}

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
  all: Call[];
  of(operation: Operation): Call;
  /** The call that the clean-up deletes a record with. The user's `skip` holds for the clean-up too. */
  removerOf(resource: Resource): Call | undefined;
  /** The resource whose remover deletes this one's records: `POST /orgs/{org}/repos` makes what `POST /repos` does. */
  deletedAs(resource: Resource): Resource | undefined;
}

/** The calls of the operations that no rule applies to, which are the same in each plan of an API. */
const plainCalls = new WeakMap<Inference, Map<Operation, Call>>();

export function makeCalls(api: Api, overrides: Overrides): Calls {
  const { inference, rules: allRules } = inferWithLearnedKeys(api, overrides.rules);
  const sampler = createSampler(api.schemas);
  const { rulesFor, onMatch, assertAllMatched } = matchRules(allRules, api.operations);

  function operationCall(operation: Operation, userStep?: UserStep, capturedLater: string[] = []): Call {
    const rules = rulesFor(operation);
    const settings = stepSettingsOf(userStep ? [userStep] : rules.map(({ edits }) => edits));
    const applied: AppliedEdits[] = userStep ? [...rules, { edits: userStep, exact: true }] : rules;
    const unavailable = [...capturedLater, ...settings.captures.map(({ variable }) => variable)];
    const sample = sampleRequest(operation, sampler, inference);
    const edited = editRequest(sample, applied, { operation, sampler, unavailable, onMatch });
    const isUntouched = (field: RequestField): boolean => !edited.touched.some((other) => overlaps(field, other));
    const parameters = parameterFields(operation, api.schemas);
    const inBody = bodyFields(operation, edited.request.body?.value, api.schemas);
    const fields = [...parameters.filter((field) => isSentIn(sample, field)), ...inBody];
    const learned = edited.sources.filter(({ rule }) => rule === LEARNED);
    const bindings = [
      ...inference.parameterBindings(operation),
      ...inBody.flatMap((field) => inference.bind(operation, field) ?? []),
    ];
    const resource = inference.resources.of(operation);
    const creates = resource?.create === operation ? resource : undefined;
    const addressing = parameters.filter((field) => !isChosenKey(field, creates));
    return {
      ...edited,
      name: userStep?.name ?? (operation.summary || operation.id || operation.key),
      operation,
      userStep,
      settings,
      writes: isWrite(operation),
      named: applied.some(({ exact, edits }) => exact && !edits.learned),
      fields: fields.filter(isUntouched),
      uniqueFields: fields.filter((field) => uniqueRecipeOf(valueIn(edited.request, field))),
      learnedFields: fields.filter((field) => learned.some(({ location }) => overlaps(field, location))),
      bindings: bindings.filter(({ field }) => isUntouched(field) && !isChosenKey(field, creates)),
      target: targetOf(operation, addressing, bindings, creates),
      creates,
    };
  }

  function userCall(userStep: UserStep, capturedLater: string[]): Call {
    if (userStep.operation !== undefined) return operationCall(onlyOperation(userStep, api), userStep, capturedLater);
    const written = writtenRequest(userStep.request ?? { method: 'GET', url: '/' });
    const edited = editRequest(written, [{ edits: userStep, exact: true }], { sampler, unavailable: [], onMatch });
    const usedAt = new Map([
      ...variablesSentBy(written).map((name): [string, Place] => [name, userStep.placeOf('request')]),
      ...edited.usedAt,
    ]);
    const { command, testSpec } = userStep;
    const defaultName = command ? 'Local command' : `${written.method} ${written.url}`;
    const name = userStep.name ?? defaultName;
    const settings = stepSettingsOf([userStep]);
    for (const variable of testSpec?.variables ?? []) settings.usedAt.set(variable, userStep.placeOf('expected'));
    const writes = command !== undefined || isWrite({ method: written.method, path: splitUrl(written.url).path });
    const uninferred = { fields: [], uniqueFields: [], learnedFields: [], bindings: [] };
    return { ...edited, usedAt, name, userStep, settings, writes, named: true, ...uninferred };
  }

  const userCalls = (steps: UserStep[]): Call[] =>
    steps.map((step, index) => userCall(step, capturedBy(steps.slice(index))));

  function scenarioCalls(scenario: Scenario): ScenarioCalls {
    const parts: ScenarioCalls = { scenario, setup: [], steps: [], teardown: [] };
    for (const { step, part, capturedLater } of scenarioSteps(scenario, overrides)) {
      const call = { ...userCall(step, capturedLater), earlierInScenario: callsIn(parts) };
      // The captures of the operation's rules are taken here too, so that later steps use the scenario's own records.
      if (call.operation && !expectsRefusal(call.settings)) {
        const { captures } = stepSettingsOf([...rulesFor(call.operation).map(({ edits }) => edits), step]);
        call.settings = { ...call.settings, captures };
      }
      parts[part].push(call);
    }
    return parts;
  }

  const plain = cached(plainCalls, inference, () => new Map<Operation, Call>());
  const usualCall = (operation: Operation): Call =>
    rulesFor(operation).length > 0
      ? operationCall(operation)
      : cached(plain, operation, () => operationCall(operation));
  const byOperation = new Map(api.operations.map((operation) => [operation, usualCall(operation)]));
  const setup = userCalls(overrides.setup);
  const teardown = userCalls(overrides.teardown);
  const scenarios = (overrides.scenarios ?? []).map(scenarioCalls);
  const ofOperations = [...byOperation.values()];
  const all = [...setup, ...ofOperations, ...scenarios.flatMap(callsIn), ...teardown];
  assertAllMatched(all.flatMap(({ userStep, operation }) => (userStep ? [{ edits: userStep, operation }] : [])));
  const of = (operation: Operation): Call => byOperation.get(operation) as Call;
  const removerOf = (resource: Resource): Call | undefined =>
    inference
      .removersOf(resource)
      .map(of)
      .find((call) => !call.settings.skip);
  const deletedAs = (resource: Resource): Resource | undefined =>
    [resource, inference.equivalentOf(resource)].find((one) => one && removerOf(one));
  return { inference, sampler, ofOperations, setup, teardown, scenarios, all, of, removerOf, deletedAs };
}

/** A read that only learned rules take values from. It is sent again where one is needed, so that the value is current. */
export function isLookUp({ writes, settings }: Call): boolean {
  return !writes && settings.capturesAreLearned;
}

export function callsIn({ setup, steps, teardown }: ScenarioCalls): Call[] {
  return [...setup, ...steps, ...teardown];
}

/** The path parameter in which a create names its new record: the run chooses it. */
export function isChosenKey(field: RequestField, creates: Resource | undefined): boolean {
  return field.in === 'path' && field.name === creates?.chosenKey;
}

function targetOf(
  operation: Operation,
  parameters: RequestField[],
  bindings: Binding[],
  creates?: Resource,
): TargetRecord | undefined {
  const segments = segmentsOf(operation.path);
  const inPath = parameters.filter(
    (field) => field.in === 'path' && !hasFixedValues(field) && field.schema.default === undefined,
  );
  const position = ({ name }: RequestField): number => segments.indexOf(`{${name}}`);
  const [last] = inPath.sort((one, other) => position(other) - position(one));
  // `POST /orders/cancel { orderId }` acts on an order, though its path names none.
  const outside = bindings.find(
    ({ field, resource, rule }) =>
      field.in !== 'path' &&
      !creates &&
      resource.list !== operation &&
      (field.required || rule === 'own-key') &&
      (rule === 'link' || sharedLength(resource.segments, segments) === resource.segments.length) &&
      resource.segments.length > (last ? position(last) : 0),
  );
  if (outside) return { field: outside.field, binding: outside };
  return (
    last && { field: last, binding: bindings.find(({ field }) => field.in === 'path' && field.name === last.name) }
  );
}

export function targetResource({ target }: Call): Resource | undefined {
  return target?.binding?.resource;
}

/** Whether it renames or transfers a record that is addressed by name, so that its old address is void. */
export function movesRecord({ operation, target, writes }: Call): boolean {
  if (!operation || !writes || !target?.binding) return false;
  return saysMove(operation) && !isIdName(target.binding.key.name);
}

/** The need that gives a call the record that it acts on. */
export function targetNeed({ target }: Call, needs: Need[]): Need | undefined {
  return needs.find(({ binding }) => binding === target?.binding);
}
