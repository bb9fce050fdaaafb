// What a step of a scenario rests on.
import { type Step, capturesOf, isHttp, sendsRequest } from '../../model/index.js';
import { expectsRefusal, variablesSentBy } from '../request/index.js';
import type { Placed } from './step-variables.js';

/** A step is sent only if those before it passed. What undoes their work is sent whatever happened. */
export function chainSteps(placed: Placed[]): void {
  const sent = placed.map(({ step }) => step).filter(({ skip, role }) => !skip && role !== 'teardown');
  let awaited: Step[] = [];
  for (const [index, step] of sent.entries()) {
    if (sent.slice(0, index).some((earlier) => undoes(step, earlier))) awaited.push(step);
    else {
      if (awaited.length > 0) step.after = awaited.map(({ key }) => ({ step: key, was: 'passed', otherwise: 'block' }));
      awaited = [step];
    }
  }
}

/** Whether a plain DELETE names what an earlier POST or PUT gave. No clean-up knows of such a record. */
function undoes(step: Step, earlier: Step): boolean {
  if (!isHttp(step) || !sendsRequest(earlier)) return false;
  if (step.operation || step.request.method !== 'DELETE' || expectsRefusal(step)) return false;
  const named = variablesSentBy({ ...step.request, parameters: [], body: undefined });
  return (
    /^(POST|PUT)$/.test(earlier.request.method) && capturesOf(earlier).some(({ variable }) => named.includes(variable))
  );
}
