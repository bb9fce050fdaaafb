// Decides which record each step of a scenario means, and adds steps to create those that no step creates.
import { isAuthVariable } from '../../auth/index.js';
import { type Role, capturesOf, sendsRequest } from '../../model/index.js';
import { type Call, type Need, targetResource, withItsNeeded } from '../call.js';
import { type ScenarioCalls, callsIn } from '../calls.js';
import { expectsRefusal, variablesSentBy } from '../request/index.js';
import type { UserVariables, VariableUse } from '../user-variables.js';
import { stepsOfPlaced } from './needed.js';
import type { IdentifyStep } from './placer.js';
import { type LayoutContext, meansAnotherRecord } from './setup.js';
import type { PlacedStep } from './step-variables.js';

export function placeScenario(
  parts: Omit<ScenarioCalls, 'scenario'>,
  { calls, variables, placer, setup }: LayoutContext,
  identify: IdentifyStep,
): PlacedStep[] {
  const inOrder: PlacedStep[] = [];
  const deleted = new Set<PlacedStep>();
  const actedOn = new Set(
    callsIn(parts)
      .flatMap(withItsNeeded)
      .filter((call) => actsOnNewRecord(call, variables))
      .map(targetResource),
  );
  const hasFixture = parts.setup.length > 0;
  const isAccessTest = parts.steps.some(({ accessRow }) => accessRow);
  const isOfFixture = ({ call }: PlacedStep): boolean => parts.setup.includes(call);

  function place(call: Call, role: Role): PlacedStep {
    const placed = placer.place(call, role, (producer, need) => findProducer(call, producer, need), { identify });
    placed.occurrence = inOrder.filter((other) => other.call.operation === call.operation).length;
    return placed;
  }

  function findProducer(consumer: Call, producer: Call, need?: Need): PlacedStep | undefined {
    if (!need && producer.userStep) return inOrder.find(({ call }) => call === producer) ?? setup.share(producer);
    const candidates = inOrder.filter(
      ({ call, step }) => call.operation === producer.operation && !step.skip && !expectsRefusal(call.settings),
    );
    // The latest record is the one that the step acts on, so another record is the one before it.
    if (need && meansAnotherRecord(need) && need.binding.resource === targetResource(consumer)) {
      if (candidates.length > 1) return candidates.at(-2);
      return producer.earlierInScenario ? candidates[0] : setup.share(producer, need);
    }
    if (candidates.length > 0) return chooseRecord(candidates, consumer, need);
    return needsOwnStep(producer, need) ? insertProducer(producer, need) : setup.share(producer, need);
  }

  /** The latest record. A fixture's teardown prefers a fixture's record, and a delete one that is not deleted yet. */
  function chooseRecord(candidates: PlacedStep[], consumer: Call, need?: Need): PlacedStep {
    const prefersFixture = parts.teardown.includes(consumer) && candidates.some(isOfFixture);
    const meant = prefersFixture ? candidates.filter(isOfFixture) : candidates;
    const latest = meant.at(-1) as PlacedStep;
    const deletes =
      need && consumer.operation && calls.inference.removedBy(consumer.operation) === need.binding.resource;
    if (!deletes || expectsRefusal(consumer.settings)) return latest;
    const record = meant.findLast((one) => !deleted.has(one)) ?? latest;
    deleted.add(record);
    return record;
  }

  /**
   * Setup's record is enough if the scenario only refers to it. It is not if a fixture may have wiped it, if a hole may
   * harm it, or if it lies below another parent than the scenario's.
   */
  function needsOwnStep(producer: Call, need?: Need): boolean {
    if (producer.userStep) return false;
    if (need?.via === 'list') return hasFixture;
    if (!producer.creates) return producer.target !== undefined;
    const isInUsersSetup = calls.setup.some(({ operation }) => operation === producer.operation);
    const parent = targetResource(producer);
    const hasOwnParent =
      parent !== undefined && (actedOn.has(parent) || inOrder.some(({ call }) => call.creates === parent));
    return actedOn.has(producer.creates) || ((hasFixture || isAccessTest || hasOwnParent) && !isInUsersSetup);
  }

  /**
   * A record is made as early as it can be, so that it does not come between two steps that compare the server's state.
   */
  function insertProducer(producer: Call, need?: Need): PlacedStep {
    const placed = place(producer, 'setup');
    const sent = stepsOfPlaced([placed])
      .filter(sendsRequest)
      .flatMap(({ request }) => variablesSentBy(request));
    const mustPrecede = (other: PlacedStep): boolean =>
      isOfFixture(other) ||
      !other.call.userStep ||
      stepsOfPlaced([other])
        .flatMap(capturesOf)
        .some(({ variable }) => sent.includes(variable) || isAuthVariable(variable));
    const index = need || producer.creates ? inOrder.findLastIndex(mustPrecede) + 1 : inOrder.length;
    inOrder.splice(index, 0, placed);
    return placed;
  }

  for (const call of parts.setup) inOrder.push(place(call, 'setup'));
  for (const call of parts.steps) inOrder.push(place(call, 'test'));
  for (const call of parts.teardown) inOrder.push(place(call, 'teardown'));
  return inOrder;
}

/** A step whose path an override gives acts on that record and needs no other, unless a rule's create gives the id. */
function actsOnNewRecord(call: Call, variables: UserVariables): boolean {
  const { creates, target, bindings } = call;
  if (creates || !target?.binding) return false;
  const isFromCreate = ({ producer }: VariableUse): boolean =>
    !producer.userStep && producer.creates === targetResource(call);
  return bindings.includes(target.binding) || variables.usesOf(call).some(isFromCreate);
}
