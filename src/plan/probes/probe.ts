import { successStatuses } from '../../core/index.js';
import type { Condition, HttpStep } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import type { Validator } from '../../schema/index.js';
import type { Calls } from '../calls.js';
import type { PlacedHttp } from '../layout/index.js';

/** What a probe is made from: an operation's usual request, with its ids in place. */
export interface ProbeSubject extends PlacedHttp {
  operation: Operation;
  calls: Calls;
  validator: Validator;
}

/** How a probe differs from the usual request. */
export interface Probe extends Partial<HttpStep> {
  /** Ends the probe's name and key, so it must not change from build to build. */
  label: string;
}

export const REFUSAL = ['4XX'];

/** The statuses that pass for a valid probe. A 409 does, since the usual request has sent the same values before. */
export function acceptedStatuses({ replies }: Operation): string[] {
  const declared = successStatuses(Object.keys(replies)).filter((status) => status !== 'default');
  return [...(declared.length > 0 ? declared : ['2XX', '3XX']), '409'];
}

export function probeKey(step: HttpStep, label: string): string {
  return `${step.operation} [${label}]`;
}

/** After a request that was not accepted, a probe would prove nothing. */
export function ifAccepted({ key }: HttpStep): Condition[] {
  return [{ step: key, was: 'accepted', otherwise: 'skip' }];
}
