// Steps that are sent only if earlier ones went a certain way. A step's fate is kept like a captured value.
import { isObject } from '../core/index.js';
import type { Condition } from '../model/index.js';
import { isRefusal, isSuccess } from './reply/index.js';
import { type Slot, findSlot } from './state.js';

export interface Unmet {
  otherwise: Condition['otherwise'];
  reason: string;
  /** The name of the step at the root of it. */
  root: string;
}

const FELL_SHORT = { passed: 'did not pass', accepted: 'was not accepted', refused: 'was not refused' };
const PRECEDENCE = ['idle', 'block', 'skip'];

/** No template can name it, because of the braces. */
export function fateVariable(key: string): string {
  return `{${key}}`;
}

export function toFate(key: string, name: string, passed: boolean, status = 0): Slot {
  const value = { passed, accepted: isSuccess(status), refused: isRefusal(status) };
  return { variable: fateVariable(key), step: name, value };
}

export function findUnmet(conditions: Condition[], slots: Slot[]): Unmet | undefined {
  const unmet = conditions.flatMap(({ step: key, was, otherwise }): Unmet[] => {
    const fate = findSlot(slots, fateVariable(key));
    if (!fate) return [{ otherwise, root: key, reason: `"${key}" did not run` }];
    const { step: root, value, skipReason } = fate;
    if (isObject(value) && value[was]) return [];
    if (skipReason === undefined) return [{ otherwise, root, reason: `"${root}" ${FELL_SHORT[was]}` }];
    return [
      { otherwise: otherwise === 'idle' ? 'idle' : 'skip', root, reason: `"${root}" was skipped: ${skipReason}` },
    ];
  });
  return unmet.sort((one, other) => PRECEDENCE.indexOf(one.otherwise) - PRECEDENCE.indexOf(other.otherwise))[0];
}
