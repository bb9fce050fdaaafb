// Teardown: a clean-up step for each resource that the run creates, and the user's own steps.
import { cached, variable } from '../../core/index.js';
import { type CleanupStep, type Step, isVersionVariable } from '../../model/index.js';
import type { Call } from '../calls.js';
import type { Dependencies } from '../dependencies.js';
import type { Resource } from '../infer/index.js';
import { overlaps, withUnique } from '../request/index.js';
import { markEffects, markReading } from './effects.js';
import type { FindProducer } from './placer.js';
import { RecordTracker } from './records.js';
import { noteNamesInPath } from './resource-names.js';
import type { LayoutContext } from './setup.js';
import { isPlacedHttp, setField } from './step-variables.js';
import { useOwnVersions } from './versions.js';

/** `cleans` names resources that get a clean-up even if no step creates one. */
export function planTeardown(
  layout: LayoutContext,
  { cleans = [] }: { cleans?: string[] },
): { cleanups: CleanupStep[]; userSteps: Step[] } {
  const { calls, dependencies, placer } = layout;
  const userSteps = calls.teardown.map((call) => placer.place(call, 'teardown', finderFor(layout)).step);

  const records = new RecordTracker(layout);
  const cleanups = new Map<Resource, CleanupStep>();
  const addCleanup = (resource: Resource): unknown =>
    cached(cleanups, resource, () => cleanupStep(resource, records, layout));
  const cleanedAs = ({ creates }: Call): Resource | undefined => creates && calls.deletedAs(creates);
  const asked = calls.ofOperations.filter((call) => cleans.includes(cleanedAs(call)?.name ?? ''));
  for (const call of asked) addCleanup(cleanedAs(call) as Resource);
  // A clean-up may add a step to Setup, so the list can grow during the loop.
  for (const placed of placer.placed) {
    const resource = isPlacedHttp(placed) && !placed.step.skip ? markEffects(placed, records, layout) : undefined;
    if (resource) addCleanup(resource);
  }

  const placedCalls = placer.placed.map(({ call }) => call);
  const resources = childrenFirst([...placedCalls, ...asked], dependencies, cleanedAs);
  return { cleanups: resources.flatMap((resource) => cleanups.get(resource) ?? []), userSteps };
}

/** Teardown runs after all folders. So a folder's step shares what it captures, and is not sent again in Setup. */
function finderFor({ calls, placer, setup }: LayoutContext): FindProducer {
  return (producer, need) => {
    if (need) return setup.share(producer, need);
    const placed = placer.placed.find(({ call }) => call === producer);
    if (!placed) return calls.teardown.includes(producer) ? undefined : setup.share(producer);
    const wanted = producer.settings.captures.map(({ variable: name }) => name);
    if ('captures' in placed.step) {
      placed.step.captures = placed.step.captures?.map((capture) =>
        wanted.includes(capture.variable) ? { ...capture, shared: true } : capture,
      );
    }
    return placed;
  };
}

/** The request of the resource's remover, with the variables of a record's identity in place of its keys and parents. */
function cleanupStep(resource: Resource, records: RecordTracker, layout: LayoutContext): CleanupStep {
  const { calls, dependencies, variables, placer } = layout;
  const remover = calls.removerOf(resource) as Call;
  const find = finderFor(layout);
  const keys = records.keysIn(remover, resource);
  const parents = records.parentsIn(remover, resource);
  const identity = [...keys.map(({ field }) => field), ...parents.map(([, location]) => location)];
  const fields = remover.fields.filter((field) => !identity.some((location) => overlaps(field, location)));
  const call = { ...remover, name: `Clean up: ${remover.name}`, fields, sources: [] };
  const placed = { call, step: placer.httpStep(call, 'cleanup') };

  const uses = variables.usesOf(remover);
  const replaced = useOwnVersions(
    placed,
    uses.map((use) => use.variable),
  );
  for (const { producer } of uses.filter((use) => !replaced.includes(use.variable))) {
    if (!dependencies.of(producer).skip && producer.creates !== resource) find(producer);
  }
  placer.fill(placed, dependencies.of(remover).needs, find);
  for (const binding of keys) {
    const value = variable(records.keyVariable(binding));
    setField(placed, binding.field, binding.field.many ? [value] : value);
  }
  for (const [name, location] of parents) setField(placed, location, variable(name));
  markReading(placed, layout);
  noteNamesInPath(placed, calls);
  placed.step.fresh = withUnique(placed.step.fresh, placed.step.request);

  const { key, name, origin, writes, operation, request, fresh, optional, sources, names, read, versions } =
    placed.step;
  // Any other fallback is an example from the spec, which must never become the id of a record to delete.
  const fallbacks = Object.entries(placed.step.fallbacks ?? {}).filter(([one]) => isVersionVariable(one));
  const deleting = {
    operation: operation as string,
    resource: resource.name,
    request,
    fresh,
    optional,
    names,
    read,
    versions,
  };
  return {
    kind: 'cleanup',
    key,
    name,
    role: 'cleanup',
    origin,
    writes,
    ...deleting,
    soleKey: identity.length === 1 ? keys.map((binding) => records.keyVariable(binding))[0] : undefined,
    ...(fallbacks.length > 0 && { fallbacks: Object.fromEntries(fallbacks) }),
    sources,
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
