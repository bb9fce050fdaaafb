import { AUTH_PREFIX } from '../auth/index.js';
import { scriptText, stepOf } from '../collection/index.js';
import { emptyState, mergeStates } from '../runtime/index.js';
import type { StintEnd } from './lane-types.js';
import { type Layout, largestFirst } from './layout.js';
import { type Memory, stateOf, withChanges, withState } from './memory.js';
import { type Test, isClearing } from './tests.js';

export interface Lanes {
  count: number;
  work(lane: number, tests: Test[], memory: Memory): Promise<StintEnd>;
}

/** Setup, the folders side by side, those that must run alone, and Teardown. Gives what the next iteration begins with. */
export async function runIteration(layout: Layout, lanes: Lanes, earlier: Memory): Promise<Memory> {
  let memory = withState(earlier, emptyState());
  async function alone(groups: Test[][]): Promise<boolean> {
    let isCut = false;
    for (const tests of groups) ({ memory, isCut } = await lanes.work(0, tests, memory));
    return isCut;
  }

  // A script in Setup may end the iteration, which then goes to Teardown.
  if (!(await alone(layout.opening))) {
    if (lanes.count > 1) memory = await sideBySide(layout.folders, lanes, memory);
    else await alone(layout.folders);
    await alone(layout.last);
  }
  await alone(layout.closing);
  return memory;
}

/** Each folder begins with what Setup captured, and with the latest tokens, cookies and variables. */
async function sideBySide(folders: Test[][], lanes: Lanes, start: Memory): Promise<Memory> {
  const setup = stateOf(start);
  const waiting = largestFirst(folders).reverse();
  const stints = new Map<Test[], { before: Memory; after: Memory }>();
  let latest = start;

  function share(before: Memory, after: Memory): void {
    const known = new Set(stateOf(before).logins.map((login) => JSON.stringify(login)));
    const news = stateOf(after).logins.filter((login) => !known.has(JSON.stringify(login)));
    const logins = [...new Map([...stateOf(latest).logins, ...news].map((login) => [login.id, login])).values()];
    latest = withState(withChanges(latest, before, after), { ...setup, logins });
  }

  async function finish(lane: number, folder: Test[], rest: Test[], before: Memory, memory: Memory): Promise<void> {
    const after = rest.length > 0 ? (await lanes.work(lane, rest, memory)).memory : memory;
    stints.set(folder, { before, after });
    share(memory, after);
  }

  async function drain(lane: number): Promise<void> {
    for (let folder; (folder = waiting.pop());) await finish(lane, folder, folder, latest, latest);
  }

  // Unless Setup has logged in, one request goes ahead. Else each lane would fetch a token, and might revoke the others'.
  const scout = setup.logins.length === 0 && mayLogIn(start) ? waiting.findLast(mayScout) : undefined;
  let scouted: Promise<void> | undefined;
  if (scout) {
    waiting.splice(waiting.indexOf(scout), 1);
    const ahead = scout.findIndex(isSigned) + 1;
    const { memory } = await lanes.work(0, scout.slice(0, ahead), start);
    share(start, memory);
    scouted = finish(0, scout, scout.slice(ahead), start, memory);
  }
  await Promise.all(
    Array.from({ length: lanes.count }, (_, lane) =>
      lane === 0 && scouted ? scouted.then(() => drain(0)) : drain(lane),
    ),
  );

  // In the order of a plain run, so that Teardown sees what it would see there.
  const ordered = folders.flatMap((folder) => stints.get(folder) ?? []);
  const merged = ordered.reduce((memory, { before, after }) => withChanges(memory, before, after), start);
  const state = mergeStates(
    setup,
    ordered.map(({ after }) => stateOf(after)),
  );
  return withState({ ...merged, cookies: latest.cookies }, { ...state, logins: stateOf(latest).logins });
}

/** A credential that is traded for a token has two halves. */
function mayLogIn({ environment, globals, collectionVariables }: Memory): boolean {
  const variables = [...environment, ...globals, ...collectionVariables];
  return variables.some(([key, value]) => key.startsWith(AUTH_PREFIX) && /:|\{\{/.test(String(value)));
}

/** A stop between the two halves of a folder would cost it its clearing. */
function mayScout(tests: Test[]): boolean {
  return tests.some(isSigned) && !tests.some(isClearing);
}

function isSigned({ item }: Test): boolean {
  const scripts = (item.event ?? []).map(scriptText).join('\n');
  return stepOf(item) !== undefined && /^ {2}security: /m.test(scripts) && !/^ {2}skip: /m.test(scripts);
}
