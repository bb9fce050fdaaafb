// A step's key names it in baselines and test management systems, so it holds no wording of the spec.
import { claim } from '../../core/index.js';
import type { Step } from '../../model/index.js';
import type { Call } from '../call.js';

/** What a key says of a call: what the user wrote for it, or else its route. */
export function titleOf({ userStep, operation, name }: Call): string {
  const written = userStep?.request && `${userStep.request.method} ${userStep.request.url}`;
  return userStep?.name ?? userStep?.operation ?? operation?.key ?? written ?? name;
}

/** Gives each step a key of its own, and the one that it had when keys were made from summaries. */
export class StepKeys {
  private readonly keys = new Set<string>();
  private readonly formerKeys = new Set<string>();

  claim(wanted: string, formerlyWanted: string): Pick<Step, 'key' | 'formerKey'> {
    const key = claim(this.keys, wanted, ' #');
    const formerKey = claim(this.formerKeys, formerlyWanted, ' #');
    return { key, formerKey: formerKey === key ? undefined : formerKey };
  }
}
