// The tests of the `access` table. Each comes with records of its own, which are deleted right after it.
import { type HttpStep, type Step, isHttp } from '../../model/index.js';
import { type Call, actorOf } from '../call.js';
import { expectsRefusal } from '../request/index.js';
import { addConditions, stepsOfPlaced } from './needed.js';
import type { IdentifyStep } from './placer.js';
import { placeScenario } from './scenario-records.js';
import { chainSteps } from './scenarios.js';
import type { LayoutContext } from './setup.js';
import { StepKeys, titleOf } from './step-keys.js';
import { type PlacedStep, isPlacedHttp } from './step-variables.js';

export interface AccessTest {
  /** The key of the test itself. */
  name: string;
  steps: Step[];
}

/** `usualOf` gives the step that has sent a call's usual request by then, if one has. */
export function accessTest(
  call: Call,
  layout: LayoutContext,
  usualOf: (call: Call) => PlacedStep | undefined,
): AccessTest {
  const actor = actorOf(call);
  const route = titleOf(call);
  const key = `${route} [as ${actor}]`;
  const keys = new StepKeys();
  const identify: IdentifyStep = (one, role) => {
    const name = role === 'test' ? `${one.name}: as ${actor}` : `${one.name} (for ${actor})`;
    const wanted = role === 'test' ? key : `${key} › ${role}: ${titleOf(one)}`;
    return { ...keys.claim(wanted, wanted), name, role };
  };
  const placed = placeScenario({ setup: [], steps: [call], teardown: [] }, layout, identify);

  for (const { step, call: own } of placed.filter(isPlacedHttp)) {
    const usual = own.operation && usualOf(layout.calls.of(own.operation))?.step;
    if (usual && !usual.skip && isHttp(usual) && !expectsRefusal(usual)) step.control = usual.key;
    if (own === call) describe(step, `${actor} may`, route);
    // A create that the server has refused once would fail again for each test.
    else if (step.control !== undefined)
      addConditions(step, [{ step: step.control, was: 'accepted', otherwise: 'skip' }]);
  }
  const steps = stepsOfPlaced(placed);
  chainSteps(steps);
  return { name: key, steps };
}

function describe(step: HttpStep, subject: string, route: string): void {
  const isForbidden = expectsRefusal(step);
  step.access = { isForbidden, status: step.status ?? [] };
  step.claim = `${subject}${isForbidden ? ' not' : ''} ${route}`;
}
