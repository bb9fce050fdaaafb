// The tests of the `access` table. Each comes with records of its own, which are deleted right after it.
import { type Template, claim, stringifyJson, variablesIn } from '../../core/index.js';
import { type HttpStep, type Skip, type Step, capturesOf, isHttp } from '../../model/index.js';
import { type Call, actorOf, targetResource } from '../call.js';
import { expectsNoSuccess, expectsRefusal, valueIn } from '../request/index.js';
import { addConditions, stepsOfPlaced } from './needed.js';
import type { IdentifyStep } from './placer.js';
import { placeScenario } from './scenario-records.js';
import { chainSteps } from './scenarios.js';
import type { LayoutContext } from './setup.js';
import { titleOf } from './step-keys.js';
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
  const keys = new Set<string>();
  const identify: IdentifyStep = (one, role) => {
    const name = role === 'test' ? `${one.name} (as ${actor})` : `${one.name} (for ${actor})`;
    const wanted = role === 'test' ? key : `${key} › ${role}: ${titleOf(one)}`;
    return { key: claim(keys, wanted, ' #'), formerKey: undefined, name, role };
  };
  const placed = placeScenario({ setup: [], steps: [call], teardown: [] }, layout, identify);

  for (const { step, call: own } of placed.filter(isPlacedHttp)) {
    const control = own.operation && controlOf(usualOf(layout.calls.of(own.operation)));
    if (own === call) Object.assign(step, accessOf(step, actor, route), { control });
    // A create that the server has refused once would fail again for each test.
    else if (control !== undefined) addConditions(step, [{ step: control, was: 'accepted', otherwise: 'skip' }]);
  }
  const steps = stepsOfPlaced(placed);
  const resource = targetResource(call);
  const remover = resource && layout.calls.removerOf(resource);
  const test = steps.at(-1) as Step;
  test.skip ??= skipIfDeleted(call, steps, remover && usualOf(remover));
  for (const step of steps.filter(isHttp)) step.forAccess = true;
  chainSteps(steps);
  return { name: key, steps };
}

/** The key of a usual step that shows whether the server takes the request at all. */
function controlOf(usual: PlacedStep | undefined): string | undefined {
  if (!isPlacedHttp(usual) || usual.step.skip) return undefined;
  // An actor that is meant to be refused shows nothing about the request.
  return usual.call.sender && expectsRefusal(usual.step) ? undefined : usual.step.key;
}

/** An override may give the test the same record as the folder's delete. A 404 would then pass for a refusal. */
function skipIfDeleted(call: Call, steps: Step[], removal: PlacedStep | undefined): Skip | undefined {
  if (!isPlacedHttp(removal) || removal.step.skip || expectsRefusal(removal.step)) return undefined;
  const key = givenKey(call);
  if (key === undefined || stringifyJson(key) !== stringifyJson(givenKey(removal.call) ?? null)) return undefined;
  const isMadeAnew = steps.flatMap(capturesOf).some(({ variable }) => variablesIn(key).includes(variable));
  if (isMadeAnew) return undefined;
  return {
    kind: 'override',
    reason: `an override gives it the record that "${removal.step.name}" has deleted by then`,
  };
}

function givenKey({ request, target, bindings }: Call): Template | undefined {
  return target?.binding && !bindings.includes(target.binding) ? valueIn(request, target.field) : undefined;
}

function accessOf({ status = [] }: HttpStep, actor: string, route: string): Pick<HttpStep, 'access' | 'claim'> {
  const isForbidden = expectsNoSuccess({ status });
  return { access: { isForbidden, status }, claim: `${actor} may${isForbidden ? ' not' : ''} ${route}` };
}
