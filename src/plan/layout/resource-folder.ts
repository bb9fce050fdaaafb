// The folder of a resource or a tag: a test for each chosen operation, on a record of the folder's own.
import { segmentsOf } from '../../core/index.js';
import { type Call, type Need, isLookUp, targetResource, withItsNeeded } from '../call.js';
import type { Calls } from '../calls.js';
import type { Folder } from '../types.js';
import { type AccessTest, accessTest } from './access.js';
import type { CallGroup } from './groups.js';
import { stepsOfPlaced } from './needed.js';
import { mayDelete } from './order.js';
import { type LayoutContext, isMadeIn } from './setup.js';
import { type PlacedHttp, type PlacedStep, isPlacedHttp } from './step-variables.js';

/** `usual` are the steps to probe, and `create` the one that makes the folder's own record. */
export type AddProbes = (group: CallGroup, usual: PlacedHttp[], create?: PlacedHttp) => PlacedStep[];

export interface FolderOptions {
  isChosen(call: Call): boolean;
  addProbes: AddProbes;
}

/** The access tests come after the steps. They still lack their clean-ups. */
export interface ResourceFolder extends Folder {
  accessTests: AccessTest[];
}

export function resourceFolder(
  group: CallGroup,
  layout: LayoutContext,
  { isChosen, addProbes }: FolderOptions,
): ResourceFolder {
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
      (one) =>
        !dependencies.of(one).skip &&
        withItsNeeded(one)
          .flatMap(dependencies.before)
          .some(({ producer }) => producer === call),
    );

  for (const call of chosen) {
    if (latest.has(call)) continue;
    const inSetup = setup.get(call);
    if (call.creates && isNeededHere(call)) placeHere(call);
    else if (inSetup) inSetup.step.cases = call.settings.cases;
    else if (!isTestedByUserStep(call, calls)) placeHere(call);
  }

  const usualOf = (call: Call): PlacedStep | undefined => first.get(call) ?? setup.get(call);
  const usual = chosen.map(usualOf).filter(isPlacedHttp);
  const create = [...first.values()].filter(isPlacedHttp).find(({ call }) => createsOwnRecord(call));
  const probes = addProbes(group, usual, create);
  placer.placed.push(...probes.flatMap((probe) => [...(probe.needed ?? []), probe]));
  const steps = stepsOfPlaced([...inOrder, ...probes]);
  const accessTests = chosen
    .flatMap(({ operation }) => (operation ? calls.accessTestsOf(operation) : []))
    .map((call) => accessTest(call, layout, usualOf));
  return { name: group.name, description: group.description, steps, accessTests, ...(group.last && { last: true }) };
}

/** A login in the user's setup is tested there. Sent again, it would lack the user's values. */
function isTestedByUserStep(call: Call, { setup, logins, teardown }: Calls): boolean {
  // An administrator's step that adds an actor is not the operation's test.
  const ofLogins = logins.filter(({ creates }) => !creates);
  const isSame = ({ operation }: Call): boolean => operation === call.operation;
  return !call.named && !call.target && [...setup, ...ofLogins, ...teardown].some(isSame);
}
