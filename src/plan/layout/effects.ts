// Marks what each step does to the server, so that a run can undo it or say that it has not.
import { changesNoData, outermost } from '../call.js';
import type { Resource } from '../infer/index.js';
import { isSearch } from '../safety/index.js';
import { changedUrl } from './look-ups.js';
import type { RecordTracker } from './records.js';
import { noteNamesInPath } from './resource-names.js';
import type { LayoutContext } from './setup.js';
import type { PlacedHttp } from './step-variables.js';
import { isDeletedByUser, isFixtureTeardown, makersOf, undoneBy } from './user-writes.js';
import { versionsSentBy } from './versions.js';

/** Gives the resource whose clean-up must delete what the step makes, if there is one. */
export function markEffects(placed: PlacedHttp, records: RecordTracker, layout: LayoutContext): Resource | undefined {
  const { step, call } = placed;
  noteNamesInPath(placed, layout.calls);
  if (!call.writes) return void records.noteList(placed);
  const { hazard, irreversible } = layout.dependencies.of(call);
  // With --disposable no record is proved to be new, so even its update and its delete may hit an old one.
  step.irreversible = (!call.named && Boolean(hazard ?? irreversible ?? layout.disposable)) || undefined;

  // A create in a fixture's teardown restores a record, which is meant to stay with those that it needs.
  const restores = isFixtureTeardown(call, step) && outermost(call).creates !== undefined;
  const creates = call.creates !== undefined && !restores;
  const resource = creates ? records.markCreation(placed, isDeletedByUser(call, layout)) : undefined;
  if (step.creates) return resource;

  records.markRemoval(placed);
  markReading(placed, layout);
  const undone = undoneBy(call, layout);
  if (undone.length > 0)
    step.undoes = layout.placer.placed.filter((one) => undone.includes(one.call)).map((one) => one.step.key);
  else step.leaves = whyLeft(placed, irreversible, layout);
  return undefined;
}

/** Tells a change where to read its record's version, and a delete where to see that the record is gone. */
export function markReading(placed: PlacedHttp, { calls }: LayoutContext): void {
  const { step, call } = placed;
  const versions = versionsSentBy(step.request);
  if (versions.length > 0) step.versions = versions;
  if (!call.operation) return;
  const isAction = call.operation.method === 'POST' && !calls.inference.removedBy(call.operation);
  if (step.versions || (call.target && !isAction)) step.read = changedUrl(placed, calls);
}

function whyLeft(
  { step, call }: PlacedHttp,
  irreversible: string | undefined,
  layout: LayoutContext,
): string | undefined {
  if (step.role === 'teardown' || isSearch(call, layout.calls)) return undefined;
  if (call.userStep && changesNoData(call)) return undefined;
  if (makersOf(call, layout).length > 0) return undefined;
  return call.operation ? irreversible : 'no later step undoes it';
}
