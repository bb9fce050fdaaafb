// Decides which record each step of a scenario means, and adds steps to create those that no step creates.
import { isAuthVariable } from '../../auth/index.js';
import { type Role, type Step, capturesOf, sendsRequest } from '../../model/index.js';
import { type Call, type Need, type ScenarioCalls, callsIn, targetResource } from '../calls.js';
import { expectsRefusal, variablesSentBy } from '../request/index.js';
import { type LayoutContext, meansAnotherRecord } from './setup.js';
import type { PlacedStep } from './step-variables.js';

export type IdentifyStep = (call: Call, role: Role) => Pick<Step, 'key' | 'formerKey' | 'name' | 'role' | 'cases'>;

export function placeScenario(
  parts: ScenarioCalls,
  { calls, placer, setup }: LayoutContext,
  identify: IdentifyStep,
): PlacedStep[] {
  const inOrder: PlacedStep[] = [];
  const deleted = new Set<PlacedStep>();
  const actedOn = new Set(callsIn(parts).map((call) => !call.creates && targetResource(call)));
  const hasFixture = parts.setup.length > 0;
  const isOfFixture = ({ call }: PlacedStep): boolean => parts.setup.includes(call);

  function place(call: Call, role: Role): PlacedStep {
    const placed = placer.place(call, role, (producer, need) => findProducer(call, producer, need));
    Object.assign(placed.step, identify(call, role));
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

  /** Setup's record is enough if the scenario only refers to it, unless there is a fixture, which may have wiped it. */
  function needsOwnStep(producer: Call, need?: Need): boolean {
    if (producer.userStep) return false;
    if (need?.via === 'list') return hasFixture;
    if (!producer.creates) return producer.target !== undefined;
    const isInUsersSetup = calls.setup.some(({ operation }) => operation === producer.operation);
    return actedOn.has(producer.creates) || (hasFixture && !isInUsersSetup);
  }

  /**
   * A record is made as early as it can be, so that it does not come between two steps that compare the server's state.
   */
  function insertProducer(producer: Call, need?: Need): PlacedStep {
    const placed = place(producer, 'setup');
    const sent = sendsRequest(placed.step) ? variablesSentBy(placed.step.request) : [];
    const mustPrecede = (other: PlacedStep): boolean =>
      isOfFixture(other) ||
      !other.call.userStep ||
      capturesOf(other.step).some(({ variable }) => sent.includes(variable) || isAuthVariable(variable));
    const index = need || producer.creates ? inOrder.findLastIndex(mustPrecede) + 1 : inOrder.length;
    inOrder.splice(index, 0, placed);
    return placed;
  }

  for (const call of parts.setup) inOrder.push(place(call, 'setup'));
  for (const call of parts.steps) inOrder.push(place(call, 'test'));
  for (const call of parts.teardown) inOrder.push(place(call, 'teardown'));
  return inOrder;
}
