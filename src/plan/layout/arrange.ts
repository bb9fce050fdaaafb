// Puts steps in order: what folders share goes to Setup, and each folder makes its own record.
import { InputError, claim } from '../../core/index.js';
import { type HttpStep, type Role, type Step, sendsRequest } from '../../model/index.js';
import type { Call, Calls, Need, ScenarioCalls } from '../calls/index.js';
import type { Supply, Variables } from '../dependencies/index.js';
import type { Resource } from '../infer/index.js';
import type { Folder, Plan } from '../types.js';
import { trackRecords } from './cleanup.js';
import type { Group } from './groups.js';
import { withCleanups } from './scenario-cleanup.js';
import type { Find } from './scenario-records.js';
import { scenarioFolder } from './scenarios.js';
import { type Placed, isPlacedHttp } from './step-variables.js';
import { createStepMaker, meansAnother } from './steps.js';

export interface Layout extends Pick<Plan, 'setup' | 'folders' | 'teardown'> {
  /** The calls that are sent. */
  sent: Call[];
}

interface Inputs {
  calls: Calls;
  supply: Supply;
  variables: Variables;
  groups: Group[];
  isChosen(call: Call): boolean;
  disposable: boolean;
  readOnly: boolean;
  scenarios: ScenarioCalls[];
  addProbes: AddProbes;
}

export function arrange(inputs: Inputs): Layout {
  const { calls, supply, variables, groups, isChosen, disposable, readOnly, addProbes } = inputs;
  const maker = createStepMaker(calls, variables.names, disposable);
  const groupOf = new Map(groups.flatMap((group) => group.calls.map((call) => [call, group])));
  const inSetup = new Map<Call, Placed>();
  const everyStep: Placed[] = [];
  const trail: Call[] = [];

  /** Makes a step after all that it depends on. */
  function place(call: Call, role: Role, find: Find, shared = false): Placed {
    if (trail.includes(call)) throw cycleError([...trail.slice(trail.indexOf(call)), call]);
    trail.push(call);
    const { needs, skip } = supply.of(call);
    const captors = new Map(skip ? [] : variables.usesOf(call).map(({ variable, captor }) => [variable, find(captor)]));
    const placed = maker.make(call, role, needs, (need) => (skip ? undefined : find(need.producer, need)), shared);
    trail.pop();
    const { step } = placed;
    if (shared && call.creates && !call.step) step.name = `${call.name} (shared)`;
    step.sources = skip
      ? []
      : step.sources.map((source) => ({ step: captors.get(source.variable ?? '')?.step.name, ...source }));
    step.skip = skip;
    if (skip && sendsRequest(step)) step.fresh = undefined;
    if (role === 'test' || call.step) step.cases = call.outcome.cases;
    everyStep.push(placed);
    return placed;
  }

  function share(wanted: Call, need?: Need): Placed {
    const written =
      need &&
      calls.setup.find((call) => call.operation === wanted.operation && !trail.includes(call) && !supply.of(call).skip);
    const call = written ?? wanted;
    if (!inSetup.has(call)) inSetup.set(call, place(call, 'setup', share, true));
    return inSetup.get(call) as Placed;
  }

  /** Whether a folder makes this value itself. */
  function isLocal(group: Group, earlier: Call, need?: Need): boolean {
    if (groupOf.get(earlier) !== group) return false;
    return !need || need.via === 'list' || !meansAnother(need);
  }

  /** Fills Setup first, so that a folder need not repeat a request that stands there. */
  function shareForeignNeeds(group: Group, call: Call, seen: Set<Call>): void {
    const { needs, skip } = supply.of(call);
    if (skip || seen.has(call)) return;
    seen.add(call);
    const earlier = [
      ...variables.usesOf(call).map(({ captor }) => [captor] as const),
      ...needs.map((need) => [need.producer, need] as const),
    ];
    for (const [other, need] of earlier) {
      if (isLocal(group, other, need)) shareForeignNeeds(group, other, seen);
      else if (!need || !maker.inherits(call, need)) share(other, need);
    }
  }

  /** A login in the user's setup is tested there. Sent again, it would lack the user's values. */
  const isWrittenStep = (call: Call): boolean =>
    !call.named &&
    !call.target &&
    [...calls.setup, ...calls.teardown].some(({ operation }) => operation === call.operation);

  function folderOf(group: Group): Folder {
    const steps: Step[] = [];
    const local = new Map<Call, Placed>();
    const tested = new Map<Call, Placed>();
    const removed = new Set<Call>();
    function own(call: Call): Placed {
      // A second way to delete needs a second record.
      const isSpent = removed.delete(call);
      const known = isSpent ? undefined : local.get(call);
      if (known) return known;
      const placed = place(call, isChosen(call) && !isSpent ? 'test' : 'setup', find);
      local.set(call, placed);
      if (!isSpent) tested.set(call, placed);
      steps.push(placed.step);
      const create = !placed.step.skip && mayRemove(call, calls)?.create;
      if (create) removed.add(calls.of(create));
      return placed;
    }
    function find(earlier: Call, need?: Need): Placed {
      const needsOwnRecord =
        need?.via === 'create' || (earlier.creates !== undefined && earlier.creates === group.resource);
      return isLocal(group, earlier, need) && (needsOwnRecord || !inSetup.has(earlier))
        ? own(earlier)
        : share(earlier, need);
    }
    const isOwnNeed = (call: Call): boolean =>
      group.calls.some((user) => isChosen(user) && !supply.of(user).skip && supply.before(user).includes(call));
    for (const call of group.calls.filter(isChosen)) {
      if (local.has(call)) continue;
      const twin = inSetup.get(call);
      if (call.creates && isOwnNeed(call)) own(call);
      else if (twin) twin.step.cases = call.outcome.cases;
      else if (!isWrittenStep(call)) own(call);
    }

    const usual = group.calls.filter(isChosen).flatMap((call) => tested.get(call) ?? inSetup.get(call) ?? []);
    const probes = addProbes(
      group,
      usual.filter(isPlacedHttp),
      [...tested.values()].filter(isPlacedHttp).find(({ call }) => call.creates && call.creates === group.resource),
    );
    everyStep.push(...probes);
    steps.push(...probes.map(({ step }) => step));
    return { name: group.name, description: group.description, steps, ...(group.last && { last: true }) };
  }

  for (const call of calls.setup) share(call);
  for (const group of groups) {
    const seen = new Set<Call>();
    for (const call of group.calls.filter(isChosen)) shareForeignNeeds(group, call, seen);
  }
  const names = new Set(['Setup', 'Teardown', ...groups.map(({ name }) => name)]);
  const before = groups.filter(({ last }) => !last).map(folderOf);
  const scenarios = inputs.scenarios.map((parts) =>
    scenarioFolder(parts, claim(names, parts.scenario.name, ' '), { calls, supply, readOnly, place, share }),
  );
  const after = groups.filter(({ last }) => last).map(folderOf);

  /** Teardown runs after all folders, so what it needs from one is handed on, not made twice. */
  function handOn(earlier: Call, need?: Need): Placed | undefined {
    if (need) return share(earlier, need);
    const captor = everyStep.find(({ call }) => call === earlier);
    if (!captor) return calls.teardown.includes(earlier) ? undefined : share(earlier);
    const wanted = earlier.outcome.captures.map(({ variable }) => variable);
    if ('captures' in captor.step)
      captor.step.captures = captor.step.captures?.map((capture) =>
        wanted.includes(capture.variable) ? { ...capture, shared: true } : capture,
      );
    return captor;
  }
  const written = calls.teardown.map((call) => place(call, 'teardown', handOn).step);
  const cleanups = trackRecords(everyStep, { calls, supply, variables, maker, find: handOn });
  return {
    setup: [...inSetup.values()].map(({ step }) => step),
    folders: [...before, ...scenarios.map((folder) => withCleanups(folder, cleanups)), ...after].filter(
      ({ steps }) => steps.length > 0,
    ),
    teardown: [...cleanups, ...written],
    sent: everyStep.filter(({ step }) => !step.skip).map(({ call }) => call),
  };
}

/** `DELETE /featured/pets/{id}` may take the pet itself, or only its place on the list. */
function mayRemove({ operation, target }: Call, { inference }: Calls): Resource | undefined {
  const isElsewhere =
    operation?.method === 'DELETE' &&
    target?.binding?.rule === 'segment-name' &&
    operation.path.endsWith(`{${target.slot.name}}`);
  return isElsewhere ? target.binding?.resource : operation && inference.removedBy(operation);
}

function cycleError(cycle: Call[]): InputError {
  return new InputError({
    code: 'capture-cycle',
    message: `These requests each need a value from the next: ${cycle.map(({ name }) => `"${name}"`).join(' → ')}`,
    place: cycle.flatMap(({ usedAt }) => [...usedAt.values()])[0],
    hint: 'Give one of them a fixed value, or capture it in a `setup` step.',
  });
}

/** `usual` are the steps to probe, and `create` the one that makes the folder's own record. */
export type AddProbes = (group: Group, usual: Placed<HttpStep>[], create: Placed<HttpStep> | undefined) => Placed[];
