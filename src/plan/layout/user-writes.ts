// What becomes of the writes that the user wrote as steps: which later step of theirs undoes each.
import { variablesIn } from '../../core/index.js';
import type { Step } from '../../model/index.js';
import { type Call, changesNoData } from '../call.js';
import type { PlanContext } from '../dependencies.js';
import { expectsRefusal } from '../request/index.js';

export function isFixtureTeardown(call: Call, { role }: Step): boolean {
  return call.earlierInScenario !== undefined && role === 'teardown';
}

/** The writes that captured a value in this call's URL. It acts on what they made. */
export function makersOf(call: Call, { variables }: PlanContext): Call[] {
  const { url, parameters } = call.request;
  const inUrl = parameters.filter((parameter) => parameter.in === 'path' || parameter.in === 'query');
  const names = variablesIn([url, ...inUrl.map(({ value }) => value)]);
  const uses = variables.usesOf(call).filter(({ variable }) => names.includes(variable));
  return uses.map(({ producer }) => producer).filter((maker) => maker.writes && !changesNoData(maker));
}

/** The user's earlier calls that this one undoes. */
export function undoneBy(call: Call, context: PlanContext): Call[] {
  const { setup, logins, teardown, scenarios } = context.calls;
  if (!call.userStep || !call.writes || expectsRefusal(call.settings) || changesNoData(call)) return [];
  const earlier = call.earlierInScenario ?? [...setup, ...logins];
  if (call.request.method === 'DELETE') {
    const atSameUrl = earlier.filter((other) => !other.operation && other.request.url === call.request.url);
    const named = [...makersOf(call, context).slice(-1), ...atSameUrl];
    if (named.length > 0) return named;
  }
  // A teardown that names no record, such as a reset, is the user's way to undo all that came before it.
  const isTeardown = [teardown, ...scenarios.map((parts) => parts.teardown)].some((calls) => calls.includes(call));
  return isTeardown && call.target === undefined ? earlier : [];
}

/** Whether a DELETE in one of the user's teardowns has a value in its URL that this user's step captures. */
export function isDeletedByUser(call: Call, context: PlanContext): boolean {
  const { teardown, scenarios } = context.calls;
  if (!call.userStep) return false;
  return [...teardown, ...scenarios.flatMap((parts) => parts.teardown)]
    .filter(({ request }) => request.method === 'DELETE')
    .some((undo) => makersOf(undo, context).includes(call));
}
