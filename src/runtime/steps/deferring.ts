import type { RuntimeHost } from '../host.js';
import { BASE_URL_VARIABLE } from '../protocol.js';
import { makeStandIns, standInValues } from '../request/index.js';
import { type State, findCapture, visibleCaptures } from '../state.js';
import type { Attempt, RuntimeSession } from './attempt.js';

/** Gives a stand-in to each variable that the step's own scripts set. A value that waybill has made or captured wins. */
export function deferVariables(session: RuntimeSession, host: RuntimeHost, state: State): void {
  const attempt = session.attempt as Attempt;
  const { step, resolved } = attempt;
  if (!step.deferred) return;
  const captures = visibleCaptures(state);
  const isFree = (name: string): boolean =>
    name !== BASE_URL_VARIABLE && !resolved.has(name) && !findCapture(captures, name);
  attempt.standIns = makeStandIns(step.deferred.filter(isFree), () => host.random());
  for (const [name, value] of standInValues(attempt.standIns, session.typed)) resolved.set(name, value);
}
