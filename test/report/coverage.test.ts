import { expect, it } from 'vitest';
import { report, run } from '../../src/index.js';
import { ratioOf } from '../../src/report/analysis/coverage.js';
import { coverageOf } from '../../src/report/index.js';
import { setUp as setUpMonitor } from '../integrations/monitor/support.js';
import { journalOf, passed } from '../support/journal.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const pet = json(record({ id: int }));
const error = { description: 'Error' };
const spec = openapi({
  'GET /ping': { responses: { 200: pet, 404: error } },
  'GET /other': {},
  'GET /dead': {},
  'POST /pets': { responses: { 201: pet, '4XX': error } },
  'GET /pets/{id}': { responses: { 200: pet } },
  'POST /reset': {},
});
const ANSWERS = { '/ping': { json: { id: 'wrong' } }, '/pets': { status: 422 }, '/dead': 'hang up' };

it('says what was exercised, and why not the rest', async () => {
  const project = makeProject({ 'api.json': spec });
  const server = await startServer(({ path }) => ANSWERS[path]);
  const host = makeHost(project.dir);
  const outcome = await run({ spec: 'api.json', baseUrl: server.url, exclude: 'GET /other', host });

  const { coverage } = JSON.parse(project.read('waybill-report/report.json'));
  expect(coverage).toEqual(outcome.coverage);
  const statuses = (operation) => operation.statuses.map(({ status, gap = 'met' }) => `${status} ${gap}`).join(', ');
  expect(coverage.apis[0].operations.map((one) => [one.key, one.gap, statuses(one)])).toEqual([
    ['GET /ping', undefined, '200 met, 404 unprovoked'],
    ['GET /other', 'excluded', '204 excluded'],
    ['GET /dead', 'errored', '204 errored'],
    ['POST /pets', 'refused', '201 refused, 4XX met'],
    ['GET /pets/{id}', 'blocked', '200 blocked'],
    ['POST /reset', 'skipped', '204 skipped'],
  ]);
  expect(host.out.text).toContain('Coverage: 1 of 5 selected operations (20%), 2 of 7 declared statuses (28.5%)');
  expect(host.out.text).toContain('Only refused: the server answered only 422  (POST /pets)');
  expect(host.out.text).toMatch(/Skipped: .*destructive.*\(POST \/reset\)/);
  expect(host.out.text).toContain('Never provoked: 404 (1 operation)');
});

const threeOfFour = openapi({ 'GET /a': {}, 'GET /b': {}, 'GET /c': {}, 'POST /reset': {} });

it('--min-coverage fails the merged run, and no single shard', async () => {
  const project = makeProject({ 'api.json': threeOfFour });
  const server = await startServer(() => ({ status: 204 }));
  const host = makeHost(project.dir);
  for (const n of [1, 2]) {
    const shard = { shard: `${n}/2`, reportDir: `s${n}`, minCoverage: 100 };
    expect((await run({ spec: 'api.json', baseUrl: server.url, host, ...shard })).status).toBe('passed');
  }
  expect((await report({ dirs: ['s1', 's2'], minCoverage: '75%', host })).status).toBe('passed');
  const { code, stdout } = await project.waybill(['report', 's1', 's2', '-r', 'junit', '--min-coverage', '75.1']);
  expect([code, stdout]).toEqual([1, expect.stringContaining('75%, below --min-coverage 75.1')]);
  expect(project.read('s1/junit.xml')).toMatch(/name="Coverage is high enough".*\n\s*<error/);
});

it.each([
  [{ only: 'GET /a' }, { covered: 1, total: 1 }, 3],
  [{ exclude: 'GET /a' }, { covered: 2, total: 3 }, 1],
  [{ folder: 'A' }, { covered: 1, total: 1 }, 3],
  [{ readOnly: true }, { covered: 3, total: 4 }, undefined],
])('counts over what %o selects', async (selection, operations, unselected) => {
  const host = makeHost(makeProject({ 'api.json': threeOfFour }).dir);
  const server = await startServer(() => ({ status: 204 }));
  const { coverage } = await run({ spec: 'api.json', baseUrl: server.url, host, ...selection });
  expect(coverage.operations).toMatchObject(operations);
  expect(coverage.unselected).toBe(unselected);
});

it('does not count an operation that only came along', async () => {
  const host = makeHost(makeProject({ 'api.json': spec }).dir);
  const server = await startServer(({ method }) =>
    method === 'POST' ? { status: 201, json: { id: 1 } } : { status: 500 },
  );
  const { coverage } = await run({ spec: 'api.json', baseUrl: server.url, only: 'GET /pets/{id}', host });
  expect(coverage.operations).toMatchObject({ covered: 0, total: 1 });
});

it('counts the requests of a hand-written folder', async () => {
  const item = ['a', 'b'].map((name) => ({ name, item: [{ name: `Get ${name}`, request: `{{baseUrl}}/${name}` }] }));
  const host = makeHost(makeProject({ 'api.json': threeOfFour, 'c.json': { info: { name: 'Own' }, item } }).dir);
  const server = await startServer(() => ({ status: 404 }));
  const { coverage } = await run({ spec: 'api.json', collection: 'c.json', folder: 'a', baseUrl: server.url, host });
  expect(coverage.operations).toMatchObject({ covered: 0, total: 1 });
});

it('gives the shortfall as the coverage line does', async () => {
  const host = makeHost(makeProject({ 'api.json': threeOfFour }).dir);
  const server = await startServer(() => ({ status: 204 }));
  await run({ spec: 'api.json', baseUrl: server.url, exclude: 'GET /a', minCoverage: 70, host });
  expect(host.out.text).toMatch(/2 of 3 selected operations \(66\.6%\).*\n.*selected operations is 66\.6%, below/);
});

it('--min-coverage fails a monitor', async () => {
  const { runMonitor, alerts } = await setUpMonitor(() => ({ status: 204 }), { spec: threeOfFour });
  expect((await runMonitor('--every 1ms --runs 1 --min-coverage 80')).code).toBe(1);
  expect(alerts()).toEqual([expect.stringContaining('below --min-coverage 80')]);
});

it('--min-coverage needs a spec and a percentage', async () => {
  const server = await startServer(() => ({}));
  const project = makeProject({ 'c.json': { info: { name: 'Own' }, item: [{ name: 'Ping', request: server.url }] } });
  const options = { collection: 'c.json', host: makeHost(project.dir) };
  await expect(run({ ...options, minCoverage: 50 })).rejects.toThrow('coverage-needs-spec');
  for (const minCoverage of [0.8, 101, 'most'])
    await expect(run({ ...options, minCoverage })).rejects.toThrow('a percentage');
  expect(server.seen).toEqual([]);

  expect((await run(options)).coverage).toBeUndefined();
  await expect(report({ dirs: ['waybill-report'], minCoverage: 50, host: options.host })).rejects.toThrow(
    'coverage-needs-spec',
  );
});

it('adds up the suites of one spec and server, and never rounds up', () => {
  const operations = ['GET /a', 'GET /b'].map((key) => ({ key, statuses: ['200', 'default'] }));
  const suite = (name, baseUrl) => ({ name, baseUrl, spec: { file: 'api.json' }, operations });
  const results = [
    passed('A', { suite: 'web', operation: { key: 'GET /a' } }),
    passed('B', { suite: 'app', operation: { key: 'GET /b' } }),
  ];
  const coverage = coverageOf(
    journalOf(results, { suites: [suite('web', 'x'), suite('app', 'x'), suite('old', 'y')] }),
  );
  expect(coverage).toMatchObject({ operations: { covered: 2, total: 4 }, statuses: { covered: 2, total: 8 } });
  expect(ratioOf(Array.from({ length: 5000 }, (_, n) => ({ covered: n > 0 }))).percent).toBe(99.9);
});
