// `after`: an order that no value gives. Lanes keep an order only within a folder, and after Setup.
import { InputError } from '../../core/index.js';
import type { Call } from '../call.js';
import type { PlanContext } from '../dependencies.js';

/** The call in whose folder this one stands. One that has to do with a record stays in the folder of that record. */
export function leaderOf(call: Call, context: PlanContext, trail: Call[] = []): Call {
  const { calls, dependencies } = context;
  if (call.target || call.creates || trail.includes(call)) return call;
  const leader = call.after.map(calls.of).findLast((one) => !dependencies.of(one).skip);
  return leader ? leaderOf(leader, context, [...trail, call]) : call;
}

/** Puts each call off until those of its `after` have come. The others keep their order. */
export function withAfterKept(inOrder: Call[]): Call[] {
  if (inOrder.every(({ after }) => after.length === 0)) return inOrder;
  const waiting = [...inOrder];
  const ordered: Call[] = [];
  const isReady = ({ after }: Call): boolean =>
    !waiting.some(({ operation }) => operation && after.includes(operation));
  // In a cycle none is ready. The placer reports it.
  while (waiting.length > 0) ordered.push(...waiting.splice(Math.max(waiting.findIndex(isReady), 0), 1));
  return ordered;
}

/** For a call that would have to come after the delete of a record which all folders share. */
export function deletesSharedError(call: Call, remover: Call): InputError {
  return new InputError({
    code: 'after-needs-scenario',
    message: `"${call.name}" cannot come after "${remover.name}", which would delete a record that other tests need`,
    place: call.afterPlace,
    hint: 'Write the two as the steps of a scenario.',
  });
}
