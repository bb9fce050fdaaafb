import { isDeepStrictEqual } from 'node:util';
import { isAuthVariable, parseAuthVariable } from '../../auth/index.js';
import { mayHoldVariable } from '../../core/index.js';
import { emptyState, mergeStates, withSessionChanges } from '../../runtime/index.js';
import type { BatchEnd } from '../lane.js';
import { type VariableScopes, stateOf, withScopeChanges, withState } from '../scopes.js';
import { type Test, isFolderTeardown } from '../tests.js';
import { type SuiteLayout, largestFirst } from './layout.js';
import { takeShare } from './sharing.js';

export type PlayInLane = (lane: number, tests: Test[], scopes: VariableScopes) => Promise<BatchEnd>;

interface Lanes {
  count: number;
  /** Several may share a folder whose requests need nothing from each other. */
  mayShare: boolean;
  play: PlayInLane;
}

/** Runs Setup, the folders, those that must run alone, and Teardown. Gives the scopes for the next iteration. */
export async function runIteration(
  layout: SuiteLayout,
  lanes: Lanes,
  earlier: VariableScopes,
): Promise<VariableScopes> {
  let end: BatchEnd = { scopes: withState(earlier, emptyState()), endedEarly: false };
  async function runInOrder(groups: Test[][]): Promise<void> {
    for (const tests of groups) end = await lanes.play(0, tests, end.scopes);
  }

  await runInOrder(layout.opening);
  // A script in Setup may end the iteration, which then goes to Teardown.
  if (!end.endedEarly) {
    if (lanes.count > 1) end.scopes = await runInParallel(layout.folders, lanes, end.scopes);
    else await runInOrder(layout.folders);
    await runInOrder(layout.last);
  }
  await runInOrder(layout.closing);
  return end.scopes;
}

/** Each folder begins with what Setup captured, and with the latest tokens, cookies and variables. */
async function runInParallel(folders: Test[][], lanes: Lanes, start: VariableScopes): Promise<VariableScopes> {
  const setup = stateOf(start);
  const waiting = largestFirst(folders);
  const changes = new Map<Test[], { before: VariableScopes; after: VariableScopes }>();
  let latest = start;

  /** Plays the tests, and passes what they changed on to the folders that begin later. */
  async function playAndShare(lane: number, tests: Test[], before: VariableScopes): Promise<VariableScopes> {
    const { scopes: after } = await lanes.play(lane, tests, before);
    const sessions = withSessionChanges(stateOf(latest), stateOf(before), stateOf(after));
    latest = withState(withScopeChanges(latest, before, after), { ...setup, ...sessions });
    return after;
  }

  /** A cookie ties a read to the one that set it. So folders stay whole until some have run, and have got none. */
  function takeNext(): Test[] {
    const mayShare = lanes.mayShare && changes.size > 0 && isDeepStrictEqual(latest.cookies, start.cookies);
    return mayShare ? takeShare(waiting, lanes.count) : (waiting.shift() as Test[]);
  }

  async function takeFolders(lane: number): Promise<void> {
    while (waiting.length > 0) {
      const folder = takeNext();
      const before = latest;
      const after = await playAndShare(lane, folder, before);
      changes.set(folder, { before, after });
    }
  }

  // Unless Setup has logged in, one folder runs alone up to its first request with credentials: the login probe.
  // Otherwise each lane would fetch a token, and might revoke those of the others.
  const needsLogin = setup.logins.length === 0 && mayLogIn(start);
  const probeFolder = needsLogin ? waiting.find(canProbeLogin) : undefined;
  let firstLane: Promise<void>;
  if (probeFolder) {
    waiting.splice(waiting.indexOf(probeFolder), 1);
    const loginProbe = probeFolder.slice(0, probeFolder.findIndex(needsCredentials) + 1);
    const loggedIn = await playAndShare(0, loginProbe, start);
    firstLane = playAndShare(0, probeFolder.slice(loginProbe.length), loggedIn).then((after) => {
      changes.set(probeFolder, { before: start, after });
      return takeFolders(0);
    });
  } else {
    firstLane = takeFolders(0);
  }
  const otherLanes = Array.from({ length: lanes.count - 1 }, (_, index) => takeFolders(index + 1));
  await Promise.all([firstLane, ...otherLanes]);

  // The changes are merged in the order of a run with one lane, so that Teardown sees what it would see there.
  const orderOf = ([first]: Test[]): number => first?.order ?? 0;
  const ordered = [...changes].sort(([one], [other]) => orderOf(one) - orderOf(other)).map(([, change]) => change);
  const merged = ordered.reduce((scopes, { before, after }) => withScopeChanges(scopes, before, after), start);
  const folderStates = ordered.map(({ after }) => stateOf(after));
  const { logins, cookies } = stateOf(latest);
  const state = { ...mergeStates(setup, folderStates), logins, cookies };
  return withState({ ...merged, cookies: latest.cookies }, state);
}

/** Whether a credential may be traded for a token: it is written as `id:secret`, or is a template that could be. */
function mayLogIn({ environment, globals, collectionVariables }: VariableScopes): boolean {
  const variables = [...environment, ...globals, ...collectionVariables];
  const credentials = variables.filter(([key]) => isAuthVariable(key)).map(([, value]) => String(value));
  const namesClient = variables.some(([key]) => /^client(Id|Secret)$/.test(parseAuthVariable(key)?.setting ?? ''));
  return namesClient || credentials.some((text) => text.includes(':') || mayHoldVariable(text));
}

/** The probe splits its folder into two batches. A stop between them would skip the folder's teardown. */
function canProbeLogin(folder: Test[]): boolean {
  return folder.some(needsCredentials) && !folder.some(isFolderTeardown);
}

function needsCredentials({ step }: Test): boolean {
  return step?.needsCredentials === true && step.actor === undefined;
}
