// The promise itself, on generated APIs and faults: no old record changes, and every new one is removed or named.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { killedRun, setUp } from './running.js';

const SEED = Number(process.env.SEED ?? 12);
const RUNS = Number(process.env.RUNS ?? 12);

const anyResource = fc.record({
  create: fc.constantFrom('post', 'post', 'named', 'put'),
  status: fc.constantFrom(201, 200, 202),
  reply: fc.constantFrom('record', 'id', 'location', 'job', 'nothing'),
  exists: fc.constantFrom(false, false, false, true),
  list: fc.constantFrom(true, 'paged', false),
  read: fc.constantFrom(true, true, false),
  remove: fc.constantFrom(204, 204, 202, false),
  lock: fc.constantFrom(undefined, 'etag', 'version', 'hidden'),
  lag: fc.constantFrom(0, 0, 1, 3, 40),
});

/** No client could tell a job from a record if the server called it created. */
const isHonest = ({ reply, status }) => reply !== 'job' || status === 202;

const anyApi = fc
  .tuple(anyResource, anyResource, fc.boolean())
  .map(([first, second, isBelow]) => [
    { ...first, path: 'regale' },
    { ...second, path: 'kisten', parent: isBelow ? 'regale' : undefined },
  ])
  .filter((resources) => resources.every(isHonest));

const FAULTS = {
  lost: (answer) => (answer(), 'hang up'),
  'stored, then 504': (answer) => (answer(), { status: 504 }),
  'stored, then 502': (answer) => (answer(), { status: 502 }),
  busy: () => ({ status: 503 }),
  conflict: () => ({ status: 409 }),
};
const anyFaults = fc.dictionary(fc.nat(12).map(String), fc.constantFrom(...Object.keys(FAULTS)), { maxKeys: 3 });
const anyMode = fc.constantFrom([], ['--reversible']);

function interfering(faults) {
  let count = 0;
  return (_, answer) => (FAULTS[faults[count++]] ?? ((work) => work()))(answer);
}

function unnamed(api, leftovers) {
  const names = ({ address, kennung }, leftover) =>
    leftover.address === address || leftover.marks?.includes(kennung.toLowerCase());
  return api.left().filter((row) => !leftovers.some((leftover) => names(row, leftover)));
}

test('whatever the API and its faults, no old record changes and each new one is removed or named', async () => {
  const property = fc.asyncProperty(anyApi, anyFaults, anyMode, async (resources, faults, mode) => {
    const { api, run } = await setUp(resources, interfering(faults));
    const { leftovers } = await run(...mode);

    expect(api.old()).toEqual(api.found);
    expect(unnamed(api, leftovers)).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
});

test('so it is after a kill at any request, and after the cleanup that follows', async () => {
  const property = fc.asyncProperty(anyApi, anyFaults, anyMode, fc.nat(10), async (resources, faults, args, last) => {
    let count = 0;
    const killed = await killedRun(resources, () => count++ === last, { args, interfere: interfering(faults) });
    fc.pre(killed.wasKilled);
    const { api, report, cleanup } = killed;
    expect(unnamed(api, (await report('killed')).leftovers)).toEqual([]);

    const { stdout } = await cleanup('killed');
    expect(api.old()).toEqual(api.found);
    // It gives up on a create of unknown outcome whose record is still not there, and says so.
    const doubted = stdout.split('\n').filter((line) => line.startsWith('Gone, or never made'));
    const silent = unnamed(api, (await report('killed')).leftovers);
    expect(silent.filter(({ kennung }) => !doubted.some((line) => line.includes(kennung)))).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
});

test('a reversible run on a server without faults leaves nothing, and names nothing', async () => {
  const isFindable = ({ exists, lag, list, read, reply, status }) =>
    !exists &&
    lag === 0 &&
    (list === true || (read && reply !== 'nothing' && (reply !== 'location' || status !== 200)));
  const soundApi = anyApi.filter((resources) => resources.every(isFindable));
  const property = fc.asyncProperty(soundApi, async (resources) => {
    const { api, run } = await setUp(resources);
    const { leftovers } = await run('--reversible');

    expect(api.left()).toEqual([]);
    expect(leftovers).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS / 2, endOnFailure: true });
});
