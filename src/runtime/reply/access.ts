// What a reply says about an entry of the `access` table.
import { DEFAULT_ACTOR, type Finding } from '../../model/index.js';
import type { StepOutcome } from '../state.js';
import type { PrepareOptions } from '../types.js';
import { isRefusal } from './received.js';

/** These are about who asks. A 404 may be too, but is also what a wrong request gets. */
const DENIALS = [401, 403];

/** For a status that does not pass. Undefined unless it shows that the table is wrong about this actor. */
export function breachOf(
  { access, actor = DEFAULT_ACTOR, operation = '' }: PrepareOptions,
  status: number,
): Finding['breach'] {
  if (!access) return undefined;
  const isWrong = access.isForbidden ? status < 300 : [...DENIALS, 404].includes(status);
  return isWrong ? { actor, operation, could: access.isForbidden } : undefined;
}

/** A refusal of a request that the server does not take from its usual sender either tells nothing about the actor. */
export function whyInconclusive(status: number, control: StepOutcome | undefined): string | undefined {
  if (!control || control.was?.accepted || !isRefusal(status) || DENIALS.includes(status)) return undefined;
  return `its ${status} proves nothing, as "${control.step}" was not accepted either`;
}
