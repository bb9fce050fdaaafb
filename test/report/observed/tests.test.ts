import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { report } from '../../../src/index.js';
import { int, json, listOf, openapi, record, text } from '../../support/openapi.js';
import { makeHost } from '../../support/project.js';
import { FILE, collectionOf, request, setUp } from './support.js';

const pet = record({ id: int, 'name?': text });
const OPERATIONS = {
  'GET /ping': { tags: ['health'] },
  'GET /toys': { responses: { 200: json(listOf(pet)) } },
  'GET /toys/{id}': { responses: { 200: json(pet) } },
  'POST /pets': {
    requestBody: json(record({ name: { ...text, maxLength: 30 } })),
    responses: { 201: json(pet), 400: json({}) },
  },
  'GET /pets/{id}': { responses: { 200: json(pet) } },
};
const rex = { id: 1, name: 'Rex' };
const SCENARIO = { name: 'Look around', steps: [{ operation: 'GET /ping' }, { operation: 'GET /toys' }] };
const without = (route) => openapi(Object.fromEntries(Object.entries(OPERATIONS).filter(([key]) => key !== route)));

async function recorded(more) {
  const answers = {
    'GET /ping': { status: 204 },
    'GET /toys': { json: [rex] },
    GET: { json: rex },
    POST: { status: 201, json: rex },
  };
  const bench = await setUp(openapi(OPERATIONS), answers, { 'tour.json': { scenarios: [SCENARIO] } });
  await bench.update(more);
  return bench;
}

test('a test that an override skips fails the run, with the reason', async () => {
  const { check, project } = await recorded();
  project.write('skip.json', { overrides: [{ operation: 'GET /ping', skip: 'later' }] });
  expect(await check({ overrides: 'skip.json' })).toMatchObject({
    status: 'failed',
    lost: ['GET /ping: it is skipped: later'],
  });
});

test('so does it under --read-only', async () => {
  const { check, project } = await recorded();
  project.write('skip.json', { overrides: [{ operation: 'GET /ping', skip: 'later' }] });
  expect((await check({ overrides: 'skip.json', readOnly: true })).lost).toEqual(['GET /ping: it is skipped: later']);
});

test('a test that a safety rule skips fails the run', async () => {
  const { check } = await recorded();
  expect((await check({ reversible: true })).lost).toContainEqual(
    expect.stringMatching(/^POST \/pets: it is skipped: /),
  );
});

test.each([{}, { exclude: 'GET /toys' }])('an operation that has left the spec fails the run (%o)', async (more) => {
  const { check, project } = await recorded();
  project.write('api.json', without('GET /ping'));
  expect((await check(more)).lost).toEqual(['GET /ping: its operation has left the spec']);
});

test.each([
  [{ only: 'health' }, []],
  [{ exclude: '* /pets*' }, []],
  [{ only: '* /pets*' }, ['GET /pets/{id}: its operation has left the spec']],
])('with %o, the loss of an operation counts if one at its path is selected', async (more, lost) => {
  const { check, project } = await recorded();
  project.write('api.json', without('GET /pets/{id}'));
  expect((await check(more)).lost).toEqual(lost);
});

test('a test keeps its fields when a path parameter is renamed', async () => {
  const { check, project, answers } = await recorded();
  project.write('api.json', project.read('api.json').replace('/toys/{id}', '/toys/{toyId}'));
  answers['GET /toys/1'] = { json: { id: 1 } };
  expect((await check()).lost).toEqual(['GET /toys/{toyId}: $.name']);
});

test('an update after such a rename changes only the name, in probes too', async () => {
  const read = { parameters: [{ in: 'path', name: 'toyId', required: true, schema: int, example: 1 }] };
  const { update, project } = await setUp(openapi({ 'GET /toys/{toyId}': read }), {});
  await update({ probes: 'invalid' });
  const written = project.read(FILE);
  expect(written).toMatch(/\[.*toyId.*\]/);
  project.write('api.json', project.read('api.json').replaceAll('toyId', 'code'));
  expect((await update({ probes: 'invalid' })).lost).toEqual([]);
  expect(project.read(FILE)).toBe(written.replaceAll('toyId', 'code'));
});

test('a scenario that is gone fails the run', async () => {
  const { check } = await recorded({ overrides: 'tour.json' });
  expect((await check()).lost).toEqual([
    'Look around › GET /ping: the run no longer has it',
    'Look around › GET /toys: the run no longer has it',
  ]);
});

test('a probe that the spec no longer calls for fails the run', async () => {
  const { check, project } = await recorded({ probes: 'invalid' });
  project.write('api.json', project.read('api.json').replace('"maxLength"', '"x-was"'));
  expect((await check({ probes: 'invalid' })).lost).toEqual([
    expect.stringMatching(/^POST \/pets \[.*name.*\]: the run no longer has it$/),
  ]);
});

test.each([
  { only: 'health' },
  { only: 'GET /pets/{id}' },
  { exclude: 'GET /toys' },
  { folder: 'health' },
  { readOnly: true },
  { probes: 'none' },
  { probeLimit: 1 },
  { shard: '1/2' },
  { shard: '2/2' },
  { concurrency: 2 },
])('nothing is missing with %o', async (more) => {
  const all = { overrides: 'tour.json', probes: 'invalid' };
  const { check } = await recorded(all);
  expect((await check({ ...all, ...more })).lost).toEqual([]);
});

test('nothing is missing after --bail', async () => {
  const { check, answers } = await recorded();
  answers['GET /ping'] = { status: 500 };
  expect(await check({ bail: true })).toMatchObject({ lost: [], counts: { failed: 1, passed: 0 } });
});

test('an empty list excuses the test that reads one of its records', async () => {
  const { check, answers } = await recorded();
  answers['GET /toys'] = { json: [] };
  expect(await check()).toMatchObject({ status: 'passed', counts: { skipped: 1 } });
});

test('an empty list does not excuse most of a suite', async () => {
  const reads = [...'abcdef'].map((part) => [`GET /toys/{id}/${part}`, {}]);
  const spec = openapi({ 'GET /toys': OPERATIONS['GET /toys'], ...Object.fromEntries(reads) });
  const { update, check, answers } = await setUp(spec, { 'GET /toys': { json: [rex] } });
  await update();
  answers['GET /toys'] = { json: [] };
  expect((await check()).lost).toEqual(Array(6).fill(expect.stringContaining('shows no toy')));
});

test('a request that moves to Setup still runs', async () => {
  const { check, project, answers } = await recorded();
  const ofToy = { parameters: [{ in: 'query', name: 'toyId', required: true, schema: int }] };
  project.write('api.json', openapi({ ...OPERATIONS, 'GET /prices': ofToy }));
  answers['GET /prices'] = { status: 204 };
  const outcome = await check();
  expect([...outcome.results()].map(({ key }) => key)).toContain('setup: GET /toys');
  expect(outcome.lost).toEqual([]);
});

test('an update with --only keeps the other entries', async () => {
  const { update, project } = await recorded({ overrides: 'tour.json' });
  const written = project.read(FILE);
  await update({ overrides: 'tour.json', only: 'health' });
  expect(project.read(FILE)).toBe(written);
});

test('an update accepts a test that is gone, and names it', async () => {
  const { update, project, entries } = await recorded();
  project.write('api.json', without('GET /ping'));
  expect(await update()).toMatchObject({
    status: 'passed',
    out: expect.stringContaining('GET /ping: its operation has left'),
  });
  expect(entries()).not.toHaveProperty('GET /ping');
});

test('merged shards write the file that a whole run writes', async () => {
  const { check, project } = await recorded();
  for (const n of [1, 2]) await check({ shard: `${n}/2`, reportDir: `s${n}`, observed: undefined });
  await report({ dirs: ['s1', 's2'], observed: 'merged.json', updateObserved: true, host: makeHost(project.dir) });
  expect(project.read('merged.json')).toBe(project.read(FILE));
});

test('merged shards miss a test that no shard has', async () => {
  const { check, project } = await recorded();
  project.write('api.json', without('GET /ping'));
  for (const n of [1, 2]) await check({ shard: `${n}/2`, reportDir: `s${n}` });
  const { observed } = await report({ dirs: ['s1', 's2'], observed: FILE, host: makeHost(project.dir) });
  expect(observed.losses).toMatchObject([{ test: 'GET /ping', kind: 'test' }]);
});

test('a new title of the spec does not switch the gate off', async () => {
  const { check, project } = await recorded();
  project.write('api.json', project.read('api.json').replace('Test API', 'Shop'));
  expect(await check()).toMatchObject({ status: 'failed', observed: { otherSuites: ['Test API'] } });
});

const ping = request('Ping', 'GET', '/ping');
const consumers = {
  'c/web.json': collectionOf('Web', ping, request('Order', 'POST', '/orders')),
  'c/app.json': collectionOf('App', ping),
  'c/tv.json': collectionOf('TV', ping),
};

test('a request that has left a hand-written collection fails the run', async () => {
  const { update, check, project } = await setUp({}, {}, consumers);
  await update({ collection: 'c' });
  project.write('c/web.json', collectionOf('Web', ping));
  expect((await check({ collection: 'c' })).lost).toEqual(['Order: the run no longer has it']);
});

test('a collection that has left its folder fails the run', async () => {
  const { update, check, project } = await setUp({}, {}, consumers);
  await update({ collection: 'c' });
  rmSync(project.path('c/tv.json'));
  expect((await check({ collection: 'c' })).lost).toEqual(['Ping: its suite is no longer in the run']);
});

test.each([{ collection: 'c/app.json' }, { collection: 'c', folder: 'Order' }, { collection: 'c', readOnly: true }])(
  'no hand-written request is missing with %o',
  async (more) => {
    const { update, check } = await setUp({}, {}, consumers);
    await update({ collection: 'c' });
    expect(await check(more)).toMatchObject({ status: 'passed', lost: [] });
  },
);

test("the provider's and the consumers' runs may share a file", async () => {
  const { update, check } = await setUp(openapi({ 'GET /ping': {} }), {}, consumers);
  await update();
  await update({ collection: 'c' });
  expect(await check()).toMatchObject({ status: 'passed', observed: { confirmed: { tests: 1 } } });
});

test('--api leaves the other APIs alone', async () => {
  const apis = { one: { spec: 'api.json' }, two: { spec: 'api.json' } };
  const { update, check } = await setUp(openapi({ 'GET /ping': {} }), {}, { 'waybill.yaml': { apis } });
  await update({ spec: undefined });
  expect(await check({ spec: undefined, api: 'two' })).toMatchObject({
    status: 'passed',
    observed: { confirmed: { tests: 1 } },
  });
});
