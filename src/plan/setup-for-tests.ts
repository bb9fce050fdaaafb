import { isAuthVariable } from '../auth/index.js';
import { variablesIn } from '../core/index.js';
import { type Step, capturesOf, sendsRequest } from '../model/index.js';
import { variablesSentBy } from './request/index.js';
import type { Plan } from './types.js';

/** The steps of Setup that neither Teardown nor the user's own setup, such as a login, depends on. */
export function setupForTests({ setup, teardown, variables }: Plan): Set<Step> {
  const sentBy = (step: Step): string[] => (sendsRequest(step) ? variablesSentBy(step.request) : []);
  const needed = new Set([...teardown.flatMap(sentBy), ...variablesIn(variables)]);
  const others = new Set<Step>();
  for (const step of setup.toReversed()) {
    // A credential is sent without a request naming its variable.
    const givesValue = capturesOf(step).some(({ variable }) => needed.has(variable) || isAuthVariable(variable));
    const isNeeded = step.origin === 'user' || givesValue;
    if (!isNeeded) others.add(step);
    else for (const name of sentBy(step)) needed.add(name);
  }
  return others;
}
