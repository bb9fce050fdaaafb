// Teardown: a clean-up step for each resource that the run creates, and the user's own steps.
import { cached } from '../../core/index.js';
import { type Step, isHttp } from '../../model/index.js';
import { type Call, withItsNeeded } from '../call.js';
import type { Dependencies } from '../dependencies.js';
import type { Resource } from '../infer/index.js';
import { type Cleanup, ResourceCleanups, limitedTo, stepsOfCleanup } from './cleanup.js';
import { markEffects } from './effects.js';
import { stepsOfPlaced } from './needed.js';
import type { FindProducer } from './placer.js';
import { RecordTracker } from './records.js';
import type { LayoutContext } from './setup.js';
import { isPlacedHttp } from './step-variables.js';

/** `cleans` names resources that get a clean-up even if no step creates one. */
export function planTeardown(
  layout: LayoutContext,
  { cleans = [] }: { cleans?: string[] },
): { cleanups: Cleanup[]; steps: Step[] } {
  const { calls, dependencies, placer } = layout;
  const ofUser = calls.teardown.map((call) => placer.place(call, 'teardown', finderFor(layout)));

  const records = new RecordTracker(layout);
  const cleanups = new Map<Resource, ResourceCleanups>();
  const cleanupsOf = (resource: Resource): ResourceCleanups =>
    cached(cleanups, resource, () => new ResourceCleanups(resource, records, layout, finderFor(layout)));
  const cleanedAs = ({ creates }: Call): Resource | undefined => creates && calls.deletedAs(creates);
  const asked = calls.ofOperations.filter((call) => cleans.includes(cleanedAs(call)?.name ?? ''));
  for (const call of asked) cleanupsOf(cleanedAs(call) as Resource);
  // A clean-up may add a step to Setup, so the list can grow during the loop.
  for (const placed of placer.placed) {
    const resource = isPlacedHttp(placed) && !placed.step.skip ? markEffects(placed, records, layout) : undefined;
    if (resource) cleanupsOf(resource).addCreator(placed);
  }

  const placedCalls = placer.placed.map(({ call }) => call);
  const resources = childrenFirst([...placedCalls, ...asked], dependencies, cleanedAs);
  const inOrder = resources.flatMap((resource) => cleanups.get(resource)?.inOrder() ?? []);
  // The user's steps come after the clean-ups, so what their `needs` make takes a second round.
  const needed = stepsOfPlaced(ofUser.flatMap((one) => one.needed ?? [])).filter(isHttp);
  const late = inOrder.flatMap((cleanup) => limitedTo(cleanup, needed, (key) => `${key} › after the teardown`) ?? []);
  const steps = [...inOrder.flatMap(stepsOfCleanup), ...stepsOfPlaced(ofUser), ...late.flatMap(stepsOfCleanup)];
  return { cleanups: inOrder, steps };
}

/** Teardown runs after all folders. So a folder's step shares what it captures, and is not sent again in Setup. */
function finderFor({ calls, placer, setup }: LayoutContext): FindProducer {
  return (producer, need) => {
    if (need) return setup.share(producer, need);
    const placed = placer.placed.find(({ call }) => call === producer);
    if (!placed) return calls.teardown.includes(producer) ? undefined : setup.share(producer);
    const wanted = withItsNeeded(producer).flatMap(({ settings }) => settings.captures.map(({ variable }) => variable));
    for (const step of stepsOfPlaced([placed])) {
      if (!('captures' in step)) continue;
      step.captures = step.captures?.map((one) => (wanted.includes(one.variable) ? { ...one, shared: true } : one));
    }
    return placed;
  };
}

/**
 * The resources that these calls create, each before all that its records refer to. Several calls may create one
 * resource, each below other parents, so the order of the calls is not enough.
 */
function childrenFirst(
  calls: Call[],
  dependencies: Dependencies,
  resourceOf: (call: Call) => Resource | undefined,
): Resource[] {
  const creators = new Map<Resource, Call[]>();
  for (const call of calls) {
    const resource = resourceOf(call);
    if (resource) cached(creators, resource, () => []).push(call);
  }

  const parentsFirst = new Set<Resource>();
  const seen = new Set<Call>();
  function visit(call: Call): void {
    if (seen.has(call)) return;
    const resource = resourceOf(call);
    const together = [call, ...((resource && creators.get(resource)) ?? [])];
    for (const one of together) seen.add(one);
    for (const { producer } of together.flatMap(dependencies.before)) visit(producer);
    if (resource) parentsFirst.add(resource);
  }
  calls.forEach(visit);
  return [...parentsFirst].reverse();
}
