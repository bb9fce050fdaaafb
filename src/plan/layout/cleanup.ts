// The steps that delete the records of one resource: first as each actor that made some, and last as the default actor.
import { cached, variable } from '../../core/index.js';
import { type CleanupStep, type HttpStep, type Step, isVersionVariable } from '../../model/index.js';
import type { Operation } from '../../openapi/index.js';
import type { Call } from '../call.js';
import type { Resource } from '../infer/index.js';
import { type Sender, expectsRefusal, overlaps, withUnique } from '../request/index.js';
import { markReading } from './effects.js';
import { linkNeeded } from './needed.js';
import type { FindProducer } from './placer.js';
import type { RecordTracker } from './records.js';
import { noteNamesInPath } from './resource-names.js';
import type { LayoutContext } from './setup.js';
import { type PlacedHttp, type PlacedStep, setField } from './step-variables.js';
import { useOwnVersions } from './versions.js';

export interface Cleanup {
  step: CleanupStep;
  /** The steps of the remover's `needs`. */
  needed: HttpStep[];
}

export function stepsOfCleanup({ step, needed }: Cleanup): Step[] {
  const { resource, madeBy, actor } = step;
  const serving = needed.map((one) => ({ ...one, serves: { resource, madeBy, actor } }));
  return [...serving, step];
}

/** A copy for the records that these steps make. Undefined if it would delete none of them. */
export function limitedTo(
  { step, needed }: Cleanup,
  creators: HttpStep[],
  keyFor: (key: string) => string,
): Cleanup | undefined {
  const keys = creators.filter(({ creates }) => creates?.resource === step.resource).map(({ key }) => key);
  const madeBy = keys.filter((key) => step.madeBy?.includes(key) ?? true);
  if (madeBy.length === 0) return undefined;
  return {
    step: { ...step, key: keyFor(step.key), madeBy },
    needed: needed.map((one) => ({ ...one, key: keyFor(one.key) })),
  };
}

export class ResourceCleanups {
  private readonly remover: Call;
  private readonly ofCreators = new Map<string, Cleanup>();
  /** These take all that is left. A rule's `as` comes first. */
  private readonly general: Cleanup[];

  constructor(
    private readonly resource: Resource,
    private readonly records: RecordTracker,
    private readonly layout: LayoutContext,
    private readonly find: FindProducer,
  ) {
    this.remover = layout.calls.removerOf(resource) as Call;
    const { sender, settings } = this.remover;
    const senders = sender && !expectsRefusal(settings) ? [sender, undefined] : [undefined];
    this.general = senders.map((one) => this.cleanupAs(one));
  }

  addCreator({ step, call: { sender } }: PlacedStep): void {
    if (!sender || this.general.some((one) => one.step.actor === sender.name)) return;
    // A scenario may have given the actor a credential that it lacks elsewhere.
    const id = JSON.stringify([sender.name, sender.variables]);
    const cleanup = cached(this.ofCreators, id, () => this.cleanupAs(sender)).step;
    cleanup.madeBy = [...(cleanup.madeBy ?? []), step.key];
  }

  inOrder(): Cleanup[] {
    return [...this.ofCreators.values(), ...this.general];
  }

  private cleanupAs(sender: Sender | undefined): Cleanup {
    const { calls, placer } = this.layout;
    const remover =
      sender === this.remover.sender ? this.remover : calls.sentBy(this.remover.operation as Operation, sender);
    const name = `Clean up: ${remover.name}${sender ? ` (as ${sender.name})` : ''}`;
    const byCall = new Map<Call, PlacedHttp>();
    const find: FindProducer = (producer, need) =>
      producer.neededBy ? byCall.get(producer) : this.find(producer, need);
    for (const call of remover.needed.filter((one) => this.canServe(one, remover))) {
      byCall.set(call, { ...this.aim(call, find), scope: 'needed' });
    }
    const needed = [...byCall.values()];
    const placed = this.aim(remover, find, { name, sources: [] });
    linkNeeded({ ...placed, needed });
    placer.placed.push(...needed);
    return { step: this.toCleanupStep(placed), needed: needed.map(({ step }) => step) };
  }

  /** A step of `needs` must be able to name any record of the resource, by what the clean-up knows of it. */
  private canServe(call: Call, remover: Call): boolean {
    const { records, resource, layout } = this;
    if (layout.dependencies.of(call).skip || call.userStep?.rabbit || call.creates === resource) return false;
    const keysOf = (one: Call): string[] => records.keysIn(one, resource).map((key) => records.keyVariable(key));
    const namesOneRecord = layout.variables.usesOf(call).some(({ producer }) => producer.creates === resource);
    return !namesOneRecord && keysOf(call).every((name) => keysOf(remover).includes(name));
  }

  /** The request of a call, with the variables of a record's identity in place of its keys and parents. */
  private aim(original: Call, find: FindProducer, changes: Partial<Call> = {}): PlacedHttp {
    const { records, resource, layout } = this;
    const { calls, dependencies, variables, placer } = layout;
    const keys = records.keysIn(original, resource);
    const parents = records.parentsIn(original, resource);
    const identity = [...keys.map(({ field }) => field), ...parents.map(([, location]) => location)];
    const fields = original.fields.filter((field) => !identity.some((location) => overlaps(field, location)));
    const call = { ...original, fields, ...changes };
    const placed = { call, step: placer.httpStep(call, 'cleanup') };

    const uses = variables.usesOf(original);
    const replaced = useOwnVersions(
      placed,
      uses.map((use) => use.variable),
    );
    const producers = uses.filter((use) => !replaced.includes(use.variable)).map(({ producer }) => producer);
    for (const producer of [...calls.loginsBefore(original), ...producers]) {
      if (!dependencies.of(producer).skip && producer.creates !== resource) find(producer);
    }
    placer.fill(placed, dependencies.of(original).needs, find);
    for (const binding of keys) {
      const value = variable(records.keyVariable(binding));
      setField(placed, binding.field, binding.field.many ? [value] : value);
    }
    for (const [name, location] of parents) setField(placed, location, variable(name));
    markReading(placed, layout);
    noteNamesInPath(placed, calls);
    placed.step.fresh = withUnique(placed.step.fresh, placed.step.request);
    return placed;
  }

  private toCleanupStep({ step, call }: PlacedHttp): CleanupStep {
    const { records, resource } = this;
    const { key, name, origin, writes, operation, request, fresh, optional, sources, names, read, versions } = step;
    const { actor, actorVariables } = step;
    const [soleKey, ...others] = records.keysIn(call, resource).map((binding) => records.keyVariable(binding));
    const hasSoleKey = others.length === 0 && records.parentsIn(call, resource).length === 0;
    // Any other fallback is an example from the spec, which must never become the id of a record to delete.
    const fallbacks = Object.entries(step.fallbacks ?? {}).filter(([one]) => isVersionVariable(one));
    return {
      kind: 'cleanup',
      key,
      name,
      role: 'cleanup',
      origin,
      writes,
      operation: operation as string,
      resource: resource.name,
      request,
      ...(actor !== undefined && { actor, actorVariables }),
      fresh,
      optional,
      names,
      read,
      versions,
      soleKey: hasSoleKey ? soleKey : undefined,
      ...(fallbacks.length > 0 && { fallbacks: Object.fromEntries(fallbacks) }),
      sources,
    };
  }
}
