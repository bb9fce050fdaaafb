// A run changes only what it created.
import { isVariable } from '../../core/index.js';
import type { Operation } from '../../openapi/index.js';
import { type Call, type Calls, type Need, isChosenKey, mustBeUnique } from '../calls/index.js';
import {
  type Slot,
  isIdName,
  isListed,
  isRead,
  replyEntities,
  saysAct,
  saysDelete,
  saysEndSession,
  saysLookUp,
  saysMove,
  saysUpdate,
  saysWipe,
} from '../infer/index.js';
import { overlaps, valueIn } from '../request/index.js';

export function isDestructive(operation: Operation): boolean {
  if (isRead(operation)) return false;
  return operation.method === 'DELETE' || [saysDelete, saysWipe, saysEndSession].some((says) => says(operation));
}

/** Why a call could change something that the run did not create, if it could. */
export function hazardOf(call: Call, needs: Need[], { inference, samples }: Calls): string | undefined {
  const { operation, target, creates } = call;
  if (!operation || isRead(operation)) return undefined;
  const isOwned = ({ via, binding }: Need): boolean => via === 'create' && !binding.borrowed;
  const ownsTarget = needs.some((need) => need.binding === target?.binding && isOwned(need));
  const foreign = `the run did not create the ${target?.binding?.resource.name ?? 'record'} that it would change`;

  if (creates) {
    const isFresh = (slot: Slot): boolean => {
      const value = valueIn(call.request, slot);
      return value !== undefined && Boolean(samples.sampler.fresh(slot.schema, value));
    };
    const keys = call.slots.filter((slot) =>
      creates.chosenKey ? isChosenKey(slot, creates) : slot.in === 'body' && mustBeUnique(slot, call, inference),
    );
    if ((operation.method === 'PUT' || creates.chosenKey) && !keys.some(isFresh))
      return 'it could overwrite a record that the run did not create';
    const isParentGiven = !call.slots.some((slot) => slot === target?.slot);
    return ownsTarget || isParentGiven || inference.removersOf(creates).length > 0 ? undefined : foreign;
  }
  if (operation.method === 'POST' && saysLookUp(operation) && !isDestructive(operation)) return undefined;

  if (target?.binding && ownsTarget) {
    // A reply that lists records, or a filter, shows that `PUT /pets { id }` is no update of that one pet.
    const isBulk =
      !target.slot.required &&
      (operation.parameters.some((parameter) => parameter.in === 'query') ||
        replyEntities(operation, [], samples.schemas).some(isListed));
    if (isBulk) return 'it looks like a change to many records at once';
    if (saysMove(operation) && !isIdName(target.binding.key.name))
      return 'it could move the record to where the run cannot delete it';
    const parents = target.binding.resource.segments.filter(isVariable).length;
    const borrowed = needs.filter((need) => need.binding.slot.in === 'path' && !isOwned(need));
    return borrowed.length > parents
      ? `the run did not create the ${borrowed[0]?.binding.resource.name} that it would change`
      : undefined;
  }
  if (target) return foreign;
  if (isDestructive(operation)) return 'it looks global and destructive';
  if (operation.method !== 'POST' || saysUpdate(operation))
    return 'it would change something that the run did not create';
  // `POST /refund { paymentId }` with the spec's example may meet a real payment.
  const isMadeUp = (slot: Slot): boolean =>
    slot.required &&
    isIdName(slot.name) &&
    slot.in !== 'header' &&
    !needs.some(({ binding }) => overlaps(binding.slot, slot));
  if (saysAct(operation) && call.slots.some(isMadeUp)) return foreign;
  const borrowed = needs.find((need) => !isOwned(need));
  return borrowed && `the run did not create the ${borrowed.binding.resource.name} that it acts on`;
}
