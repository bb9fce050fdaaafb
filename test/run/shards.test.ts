import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readJournal } from '../../src/journal/index.js';
import { runSuites } from '../../src/run/index.js';
import { shardOf } from '../../src/run/schedule/layout.js';
import { build, step } from '../collection/harness.js';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { request, run, suiteOf } from './running.js';
import { essence, shopPlan, startShop } from './shop.js';

async function runShards(suite, count, optionsOf = () => ({})) {
  const project = makeProject();
  const dirs = Array.from({ length: count }, (_, at) => project.path(`shard${at + 1}`));
  for (const [at, reportDir] of dirs.entries()) {
    await runSuites([suite], { reportDir, shard: { index: at + 1, count }, ...optionsOf(at + 1) });
  }
  return dirs;
}

test('each folder is in one shard, and shards differ by no more than the largest folder', () => {
  const suites = fc.array(fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 }), { minLength: 1, maxLength: 3 });
  const property = fc.property(suites, fc.integer({ min: 1, max: 9 }), (sizes, count) => {
    const layouts = sizes.map((some) => ({
      opening: [],
      folders: some.map((size) => Array(size).fill({})),
      last: [],
      closing: [],
    }));
    const shards = Array.from({ length: count }, (_, at) =>
      shardOf(layouts, { index: at + 1, count }).flatMap(({ folders }) => folders),
    );
    expect([shards.flat().length, new Set(shards.flat()).size]).toEqual([sizes.flat().length, sizes.flat().length]);
    const loads = shards.map((folders) => folders.flat().length);
    expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(...sizes.flat()));
  });
  fc.assert(property, { seed: 5 });
});

test('merged shards give the results of a plain run, and each removes its own Setup', async () => {
  const server = await startShop();
  const suite = suiteOf(server, await build(shopPlan));
  const merged = readJournal(await runShards(suite, 3));
  expect(server.routes().filter((route) => route === 'POST /orgs')).toHaveLength(3);
  expect(server.records.size).toBe(0);
  expect(essence([...merged.results()])).toEqual(essence((await run(suite)).results));
});

test('a Setup step stands once for each shard that it failed in, and shards of another selection are foreign', async () => {
  const statuses = [200, 500, 503];
  const server = await startServer(({ path }) => ({ status: path === '/login' ? statuses.shift() : 200 }));
  const folders = ['a', 'b', 'c'].map((name) => ({ name, steps: [step(`GET /${name}`)] }));
  const suite = suiteOf(server, await build({ setup: [step('POST /login', { role: 'setup' })], folders }));
  const merged = [...readJournal(await runShards(suite, 3)).results()];
  expect(merged.map(({ key, reply }) => `${key}: ${reply.status}`)).toEqual([
    'POST /login: 500',
    'POST /login (shard 3/3): 503',
    'GET /a: 200',
    'GET /b: 200',
    'GET /c: 200',
  ]);
  expect(merged[1].original).toEqual({ key: merged[0].key, name: merged[0].name });
  const mixed = await runShards(suite, 2, (index) => ({ folder: index === 2 ? ['a'] : [] }));
  expect(() => readJournal(mixed)).toThrow(/Shard 2\/2 does not belong/);
});

test('a shard that was interrupted is refused by name, and so is one that was --read-only alone', async () => {
  const server = await startServer(() => ({}));
  const folders = ['a', 'b'].map((name) => ({ name, item: [request(`POST /${name}`)] }));
  const secondWith = (options) =>
    runShards(suiteOf(server, folders), 2, (index) => ({ independentFolders: true, ...(index === 2 && options) }));
  const [interrupted, reading] = [
    await secondWith({ signal: AbortSignal.abort() }),
    await secondWith({ readOnly: true }),
  ];
  expect(() => readJournal(interrupted)).toThrow(/Shard 2\/2 was interrupted/);
  expect(() => readJournal(reading)).toThrow(/Shard 2\/2 does not belong/);
});

test('an empty shard sends nothing, passes and merges; a shard that does not exist is refused', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const project = makeProject({ 'openapi.json': openapi({ 'GET /a': {} }) });
  const shard = (part, dir) =>
    project.waybill(['run', '--spec', 'openapi.json', '--base-url', server.url, '--shard', part, '--report-dir', dir]);
  expect(await shard('0/2', 'none')).toMatchObject({ code: 2, stderr: expect.stringContaining('from 1 to n') });
  expect([(await shard('2/2', 'two')).code, server.seen.length]).toEqual([0, 0]);
  expect((await shard('1/2', 'one')).code).toBe(0);
  expect(await project.waybill(['report', 'two', 'one'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 passed'),
  });
});
