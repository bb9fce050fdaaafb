// Setup: the user's own steps, and the requests whose values several folders use.
import { cached } from '../../core/index.js';
import type { Step } from '../../model/index.js';
import { type Call, type Need, isLookUp } from '../call.js';
import type { PlanContext } from '../dependencies.js';
import { nounOf, splitIdentifier } from '../infer/index.js';
import { deletesSharedError } from './after.js';
import { inheritedParent } from './fill-fields.js';
import type { CallGroup } from './groups.js';
import { stepsOfPlaced } from './needed.js';
import { mayDelete } from './order.js';
import type { Placer } from './placer.js';
import type { PlacedStep } from './step-variables.js';

/** What every folder is laid out with. */
export interface LayoutContext extends PlanContext {
  placer: Placer;
  setup: SetupSection;
}

export class SetupSection {
  private readonly placed = new Map<Call, PlacedStep>();

  constructor(
    private readonly context: PlanContext,
    private readonly placer: Placer,
  ) {}

  get steps(): Step[] {
    return stepsOfPlaced([...this.placed.values()]);
  }

  get(call: Call): PlacedStep | undefined {
    return this.placed.get(call);
  }

  /**
   * The step of Setup for a call, added on first use. For a record, the user's own step of that operation is preferred.
   */
  share(producer: Call, need?: Need): PlacedStep {
    const { calls, dependencies } = this.context;
    const canStandIn = (call: Call): boolean =>
      call.operation === producer.operation && !this.placer.isWaiting(call) && !dependencies.of(call).skip;
    const userCall = need && calls.setup.find(canStandIn);
    const call = userCall ?? producer;
    return cached(this.placed, call, () =>
      this.placer.place(call, 'setup', this.share.bind(this), { scope: 'shared' }),
    );
  }

  /** Adds all that these calls of a group need, and that its folder does not make itself. */
  shareNeedsOf(group: CallGroup, consumers: Call[], seen = new Set<Call>()): void {
    const { calls, dependencies } = this.context;
    for (const call of consumers) {
      if (dependencies.of(call).skip || seen.has(call)) continue;
      seen.add(call);
      for (const { producer, need } of dependencies.before(call)) {
        const isInherited = need && inheritedParent(call, need.binding.field, calls) !== undefined;
        const isSentHere = producer.neededBy || isMadeIn(group, producer, need) || (!need && isLookUp(producer));
        const isOrder = producer.operation && call.after.includes(producer.operation);
        if (isSentHere) this.shareNeedsOf(group, [producer], seen);
        else if (isOrder && mayDelete(producer, calls)) throw deletesSharedError(call, producer);
        else if (!isInherited) this.share(producer, need);
      }
    }
  }
}

/** Whether a group's folder makes this value itself. */
export function isMadeIn(group: CallGroup, producer: Call, need?: Need): boolean {
  if (!group.calls.includes(producer)) return false;
  return need?.via !== 'create' || !meansAnotherRecord(need);
}

/** `target_pet_id` in a request about a pet means another pet. */
export function meansAnotherRecord({ binding: { resource, field, rule } }: Need): boolean {
  return (
    rule === 'field-name' && field.in !== 'path' && !resource.nouns.includes(nounOf(splitIdentifier(field.name).stem))
  );
}
