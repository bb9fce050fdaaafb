// The folder of a resource or a tag: a test for each chosen operation, on a record of the folder's own.
import { segmentsOf } from '../../core/index.js';
import { type Call, type Calls, type Need, isLookUp, movesRecord, targetResource } from '../calls.js';
import type { Resource } from '../infer/index.js';
import type { Folder } from '../types.js';
import type { CallGroup } from './groups.js';
import { type LayoutContext, isMadeIn } from './setup.js';
import { type PlacedHttp, type PlacedStep, isPlacedHttp } from './step-variables.js';

/** `usual` are the steps to probe, and `create` the one that makes the folder's own record. */
export type AddProbes = (group: CallGroup, usual: PlacedHttp[], create?: PlacedHttp) => PlacedStep[];

export interface FolderOptions {
  isChosen(call: Call): boolean;
  addProbes: AddProbes;
}

export function resourceFolder(
  group: CallGroup,
  layout: LayoutContext,
  { isChosen, addProbes }: FolderOptions,
): Folder {
  const { calls, dependencies, placer, setup } = layout;
  const chosen = group.calls.filter(isChosen);
  const inOrder: PlacedStep[] = [];
  const first = new Map<Call, PlacedStep>();
  const latest = new Map<Call, PlacedStep>();
  /** The creates whose latest record a step has deleted. */
  const deleted = new Set<Call>();
  const createsOwnRecord = ({ creates }: Call): boolean => creates !== undefined && creates === group.resource;

  function placeHere(call: Call): PlacedStep {
    const known = latest.get(call);
    // A second way to delete needs a second record.
    const needsNewRecord = deleted.has(call);
    if (known && !needsNewRecord) return known;
    deleted.delete(call);
    const filler = fillerOfWipe(call);
    if (filler) inOrder.push(placer.place(filler, 'setup', findProducer));
    const placed = placer.place(call, isChosen(call) && !needsNewRecord ? 'test' : 'setup', findProducer);
    latest.set(call, placed);
    if (!needsNewRecord) first.set(call, placed);
    inOrder.push(placed);
    const create = !placed.step.skip && mayDelete(call, calls)?.create;
    if (create) deleted.add(calls.of(create));
    return placed;
  }

  /** A server may refuse to empty a list that is empty, and the folder's own record has nothing in its lists. */
  function fillerOfWipe(wipe: Call): Call | undefined {
    const { operation } = wipe;
    if (operation?.method !== 'DELETE' || !group.resource || targetResource(wipe) !== group.resource) return undefined;
    const listed = calls.inference.resources.at(segmentsOf(operation.path));
    const create = listed?.create?.path === operation.path ? calls.of(listed.create) : undefined;
    if (!create || group.calls.includes(create) || !isChosen(create)) return undefined;
    return [wipe, create].some((call) => dependencies.of(call).skip) ? undefined : create;
  }

  /** An earlier step of this read serves only if nothing has been written since. */
  function lookUp(read: Call): PlacedStep {
    const last = inOrder.findLast(({ call, step }) => call === read || (step.writes && !step.skip));
    if (last?.call === read) return last;
    const placed = placer.place(read, 'setup', findProducer);
    inOrder.push(placed);
    return placed;
  }

  function findProducer(producer: Call, need?: Need): PlacedStep {
    if (!need && isLookUp(producer)) return lookUp(producer);
    const canUseSetup = setup.get(producer) && need?.via !== 'create' && !createsOwnRecord(producer);
    return isMadeIn(group, producer, need) && !canUseSetup ? placeHere(producer) : setup.share(producer, need);
  }

  const isNeededHere = (call: Call): boolean =>
    chosen.some(
      (one) => !dependencies.of(one).skip && dependencies.before(one).some(({ producer }) => producer === call),
    );

  for (const call of chosen) {
    if (latest.has(call)) continue;
    const inSetup = setup.get(call);
    if (call.creates && isNeededHere(call)) placeHere(call);
    else if (inSetup) inSetup.step.cases = call.settings.cases;
    else if (!isTestedByUserStep(call, calls)) placeHere(call);
  }

  const usual = chosen.map((call) => first.get(call) ?? setup.get(call)).filter(isPlacedHttp);
  const create = [...first.values()].filter(isPlacedHttp).find(({ call }) => createsOwnRecord(call));
  const probes = addProbes(group, usual, create);
  placer.placed.push(...probes);
  const steps = [...inOrder, ...probes].map(({ step }) => step);
  return { name: group.name, description: group.description, steps, ...(group.last && { last: true }) };
}

/** A login in the user's setup is tested there. Sent again, it would lack the user's values. */
function isTestedByUserStep(call: Call, { setup, teardown }: Calls): boolean {
  return !call.named && !call.target && [...setup, ...teardown].some(({ operation }) => operation === call.operation);
}

/** `DELETE /featured/pets/{id}` may delete the pet itself or only take it off that list, so it counts too. So does a move. */
function mayDelete(call: Call, { inference }: Calls): Resource | undefined {
  const { operation, target } = call;
  if (!operation) return undefined;
  const isOnOtherRoute = ['segment-name', 'described-name', 'sibling'].includes(target?.binding?.rule ?? '');
  const deletesThere = operation.method === 'DELETE' && operation.path.endsWith(`{${target?.field.name}}`);
  const undoesTie = inference.routes.undoesTie(operation);
  if (movesRecord(call) || (isOnOtherRoute && deletesThere && !undoesTie)) return targetResource(call);
  return inference.removedBy(operation);
}
