import { type Place, splitUrl } from '../../core/index.js';
import { isWrite } from '../../model/index.js';
import { type Api, type Operation, createSampler } from '../../openapi/index.js';
import type { Overrides, Scenario, UserStep } from '../../overrides/index.js';
import {
  type Binding,
  type Inference,
  type Resource,
  type Slot,
  bodySlots,
  infer,
  parameterSlots,
} from '../infer/index.js';
import {
  type AppliedEdits,
  type EditedRequest,
  type Outcome,
  type Samples,
  capturedBy,
  editRequest,
  expectsRefusal,
  matchRules,
  onlyOperation,
  outcomeOf,
  overlaps,
  sampleRequest,
  scenarioSteps,
  variablesSentBy,
  writtenRequest,
} from '../request/index.js';
import { type Target, targetOf } from './target.js';

/** A request with its overrides applied, before it is known where it stands and who makes its values. */
export interface Call extends EditedRequest {
  name: string;
  operation?: Operation;
  /** Set for a step that the user wrote. */
  step?: UserStep;
  outcome: Outcome;
  writes: boolean;
  /** An override names it exactly, which lifts the safety rules. */
  named: boolean;
  /** The places that no override has touched, and what inference found for them. */
  slots: Slot[];
  bindings: Binding[];
  target?: Target;
  /** The resource that it creates. */
  creates?: Resource;
  /** For a step of a scenario: the steps before it. */
  earlier?: Call[];
}

/** A value that a call takes from another. */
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
  samples: Samples;
  all: Call[];
  setup: Call[];
  teardown: Call[];
  scenarios: ScenarioCalls[];
  /** Every call, those of the user's steps too. */
  every: Call[];
  of(operation: Operation): Call;
}

export function makeCalls(api: Api, overrides: Overrides): Calls {
  const inference = infer(api);
  const samples = { sampler: createSampler(api.schemas), schemas: api.schemas };
  const { rulesFor, onMatch, assertAllMatched } = matchRules(overrides.rules, api.operations);

  function operationCall(operation: Operation, step?: UserStep, later: string[] = []): Call {
    const rules = rulesFor(operation);
    const outcome = outcomeOf(step ? [step] : rules.map(({ edits }) => edits));
    const applied: AppliedEdits[] = step ? [...rules, { edits: step, exact: true }] : rules;
    const unavailable = [...later, ...outcome.captures.map(({ variable }) => variable)];
    const edited = editRequest(sampleRequest(operation, samples), applied, {
      operation,
      samples,
      unavailable,
      onMatch,
    });
    const isOpen = (slot: Slot): boolean => !edited.touched.some((spot) => overlaps(slot, spot));
    const parameters = parameterSlots(operation, api.schemas);
    const fields = bodySlots(operation, edited.request.body?.value, api.schemas);
    const bindings = [
      ...inference.parameterBindings(operation),
      ...fields.flatMap((slot) => inference.bind(operation, slot) ?? []),
    ];
    const resource = inference.resources.of(operation);
    const creates = resource?.create === operation ? resource : undefined;
    return {
      ...edited,
      name: step?.name ?? operation.summary ?? operation.id ?? operation.key,
      operation,
      step,
      outcome,
      writes: isWrite(operation),
      named: applied.some(({ exact }) => exact),
      slots: [...parameters, ...fields].filter(isOpen),
      bindings: bindings.filter(({ slot }) => isOpen(slot) && !isChosenKey(slot, creates)),
      target: targetOf(
        operation,
        parameters.filter((slot) => !isChosenKey(slot, creates)),
        bindings,
        creates,
      ),
      creates,
    };
  }

  function stepCall(step: UserStep, later: string[]): Call {
    if (step.operation !== undefined) return operationCall(onlyOperation(step, api), step, later);
    const start = writtenRequest(step.request ?? { method: 'GET', url: '/' });
    const edited = editRequest(start, [{ edits: step, exact: true }], { samples, unavailable: [], onMatch });
    const usedAt = new Map([
      ...variablesSentBy(start).map((name): [string, Place] => [name, step.placeOf('request')]),
      ...edited.usedAt,
    ]);
    const name = step.name ?? (step.command ? 'Local command' : `${start.method} ${start.url}`);
    const outcome = outcomeOf([step]);
    for (const variable of step.testSpec?.variables ?? []) outcome.usedAt.set(variable, step.placeOf('expected'));
    const writes = step.command !== undefined || isWrite({ method: start.method, path: splitUrl(start.url).path });
    return { ...edited, usedAt, name, step, outcome, writes, named: true, slots: [], bindings: [] };
  }

  const stepCalls = (steps: UserStep[]): Call[] =>
    steps.map((step, index) => stepCall(step, capturedBy(steps.slice(index))));

  function scenarioCalls(scenario: Scenario): ScenarioCalls {
    const parts: ScenarioCalls = { scenario, setup: [], steps: [], teardown: [] };
    for (const { step, part, later } of scenarioSteps(scenario, overrides)) {
      const call = { ...stepCall(step, later), earlier: callsIn(parts) };
      // Rules that pass values among operations do so inside a scenario too, with its own records.
      if (call.operation && !expectsRefusal(call.outcome)) {
        const { captures } = outcomeOf([...rulesFor(call.operation).map(({ edits }) => edits), step]);
        call.outcome = { ...call.outcome, captures };
      }
      parts[part].push(call);
    }
    return parts;
  }

  const byOperation = new Map(api.operations.map((operation) => [operation, operationCall(operation)]));
  const [setup, teardown] = [stepCalls(overrides.setup), stepCalls(overrides.teardown)];
  const scenarios = (overrides.scenarios ?? []).map(scenarioCalls);
  const all = [...byOperation.values()];
  const every = [...setup, ...all, ...scenarios.flatMap(callsIn), ...teardown];
  assertAllMatched(every.flatMap(({ step, operation }) => (step ? [{ edits: step, operation }] : [])));
  return {
    inference,
    samples,
    all,
    setup,
    teardown,
    scenarios,
    every,
    of: (operation) => byOperation.get(operation) as Call,
  };
}

export function callsIn({ setup, steps, teardown }: ScenarioCalls): Call[] {
  return [...setup, ...steps, ...teardown];
}

/** The path parameter in which a create names its new record: the run chooses it. */
export function isChosenKey(slot: Slot, creates: Resource | undefined): boolean {
  return slot.in === 'path' && slot.name === creates?.chosenKey;
}
