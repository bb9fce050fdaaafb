// What the proposals for one place start from, and what they give.
import type { Lent } from '../borrow/index.js';
import type { Refusal } from '../refusal/index.js';
import type { Change } from '../types.js';
import type { Slot, Subject } from './slots.js';

export interface Evidence {
  subject: Subject;
  refusal?: Refusal;
  /** What the replies of other operations hold. */
  pool: Lent[];
  /** All places of the request. */
  slots: Slot[];
  /** The server took the same request once before in the run. */
  isSecond?: boolean;
}

export interface Option {
  change: Change;
  /** The lower, the sooner. */
  cost: number;
}

export function locationOf({ in: part, keys }: Slot): Change['location'] {
  return { in: part, keys };
}

/** The server has that value already, so it would have a borrowed one too. */
export function isConflict({ refusal, isSecond }: Evidence): boolean {
  return (
    isSecond ||
    refusal?.status === 409 ||
    /already|duplicate|unique|taken|been used|in use/i.test(refusal?.message.text ?? '')
  );
}
