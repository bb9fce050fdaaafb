// A scenario's folder: its fixtures, the records that it needs, its steps in the order written, and its clean-up.
import { cached, claim, variablesIn } from '../../core/index.js';
import { type HttpStep, type Role, type Skip, type Step, capturesOf, isHttp, sendsRequest } from '../../model/index.js';
import { withItsNeeded } from '../call.js';
import { type ScenarioCalls, callsIn } from '../calls.js';
import type { PlanContext } from '../dependencies.js';
import { expectsRefusal, variablesSentBy } from '../request/index.js';
import type { Folder } from '../types.js';
import { type Cleanup, limitedTo, stepsOfCleanup } from './cleanup.js';
import { mustBeDone } from './message-queues.js';
import { addConditions, stepsOfPlaced } from './needed.js';
import type { IdentifyStep } from './placer.js';
import { placeScenario } from './scenario-records.js';
import type { LayoutContext } from './setup.js';
import { StepKeys, titleOf } from './step-keys.js';

export function scenarioFolder(parts: ScenarioCalls, name: string, layout: LayoutContext): Folder {
  const { description } = parts.scenario;
  const identify = createIdentifier(parts, name);
  const skip = skipOf(parts, layout);
  if (skip !== undefined) {
    // Nothing is sent, so each is a bare request that reports its skip: a message needs no queue.
    const steps = parts.steps.map((call): Step => {
      const { operation, request, writes } = call;
      const base = {
        ...identify(call, 'test'),
        writes,
        request,
        skip: layout.dependencies.of(call).skip ?? skip,
        sources: [],
      };
      return { kind: 'http', origin: 'user', operation: operation?.key, ...base };
    });
    return { name, description, steps };
  }
  const steps = stepsOfPlaced(placeScenario(parts, layout, identify));
  chainSteps(steps);
  // A scenario checks the server's state, so no other folder may run at the same time.
  return { name, description, steps, last: true };
}

/** Half a scenario proves nothing, so it runs whole, fixtures included, or not at all. */
function skipOf(parts: ScenarioCalls, { dependencies, readOnly }: PlanContext): Skip | undefined {
  if (parts.scenario.skip !== undefined) return { kind: 'override', reason: parts.scenario.skip };
  const skips = parts.steps.map((call) => dependencies.of(call).skip);
  if (skips[0] && !skips.includes(undefined)) return skips[0];
  const writes = callsIn(parts)
    .flatMap(withItsNeeded)
    .some((call) => call.writes && !dependencies.of(call).skip);
  return readOnly && writes ? { kind: 'read-only' } : undefined;
}

/** Names are numbered within each role, so a test keeps its key when a fixture changes. */
function createIdentifier({ scenario }: ScenarioCalls, folder: string): IdentifyStep {
  const takenByRole = new Map<Role, Set<string>>();
  const keys = new StepKeys();
  return (call, role) => {
    const taken = cached(takenByRole, role, () => new Set<string>());
    const name = claim(taken, call.name, ' #');
    const { cases } = call.settings;
    const prefix = role === 'test' ? `${folder} › ` : `${folder} › ${role}: `;
    const identity = { ...keys.claim(prefix + titleOf(call), prefix + call.name), name, role };
    if (role === 'test') return { ...identity, cases: cases ?? scenario.case };
    return { ...identity, cases: call.userStep && cases };
  };
}

/** A step is sent only if those before it were done. One that undoes an earlier step is sent whatever happened. */
export function chainSteps(steps: Step[]): void {
  const sent = steps.filter(({ skip, role }) => !skip && role !== 'teardown');
  let awaited: Step[] = [];
  for (const [index, step] of sent.entries()) {
    if (sent.slice(0, index).some((earlier) => undoes(step, earlier))) {
      awaited.push(step);
      continue;
    }
    addConditions(step, awaited.map(mustBeDone));
    awaited = [step];
  }
}

/**
 * Whether a `request` step deletes by a value that an earlier POST or PUT captured. No clean-up knows of such a record.
 */
function undoes(step: Step, earlier: Step): boolean {
  if (!isHttp(step) || step.operation || step.request.method !== 'DELETE' || expectsRefusal(step)) return false;
  if (!sendsRequest(earlier) || !['POST', 'PUT'].includes(earlier.request.method)) return false;
  const inUrl = variablesIn(step.request.url);
  return capturesOf(earlier).some(({ variable }) => inUrl.includes(variable));
}

/**
 * Adds copies of Teardown's `cleanups`, so that the next scenario finds the server as this one did. They come before
 * the fixtures' teardown, except for the records that this teardown uses, which are deleted after it.
 */
export function withCleanups(folder: Folder, cleanups: Cleanup[]): Folder {
  const start = folder.steps.findIndex(({ role }) => role === 'teardown');
  const others = start < 0 ? folder.steps : folder.steps.slice(0, start);
  const teardown = folder.steps.slice(others.length);
  const used = new Set(teardown.filter(sendsRequest).flatMap(({ request }) => variablesSentBy(request)));
  const requests = others.filter(isHttp);
  const late: HttpStep[] = [];
  for (const step of requests.toReversed()) {
    if (!step.creates || !step.captures?.some(({ variable }) => used.has(variable))) continue;
    late.push(step);
    // The parents of such a record must stay as long.
    for (const name of variablesSentBy(step.request)) used.add(name);
  }

  const cleanupsFor = (creators: HttpStep[], suffix = ''): Step[] =>
    cleanups
      .flatMap((cleanup) => limitedTo(cleanup, creators, (key) => `${folder.name} › ${key}${suffix}`) ?? [])
      .flatMap(stepsOfCleanup);
  const early = requests.filter((step) => !late.includes(step));
  return { ...folder, steps: [...others, ...cleanupsFor(early), ...teardown, ...cleanupsFor(late, ' #2')] };
}
