import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { build, capture, parameter, step } from '../collection/harness.js';
import { openapi } from '../support/openapi.js';
import { startServer } from '../support/server.js';
import { request, run, script, suiteOf } from './running.js';
import { essence, shopPlan, startShop } from './shop.js';

const runBuilt = async (server, plan, options) => run(suiteOf(server, await build(plan)), options);
const folder = (name, ...steps) => ({ name, steps: steps.map((one) => (typeof one === 'string' ? step(one) : one)) });

test('lanes give the results of a plain run, failures, blocks and clean-ups included, in every iteration', async () => {
  const [alone, together] = [await startShop(), await startShop(60)];
  const plain = await runBuilt(alone, shopPlan, { iterationCount: 2 });
  const lanes = await runBuilt(together, shopPlan, { iterationCount: 2, concurrency: 3 });

  expect(essence(lanes.results)).toEqual(essence(plain.results));
  expect(lanes.journal.counts).toEqual({ passed: 30, failed: 4, errored: 2, blocked: 4, skipped: 0 });
  expect(new Set(lanes.results.map(({ lane }) => lane))).toEqual(new Set([1, 2, 3]));
  expect([together.mostOpen(), together.records.size, lanes.journal.end.leftovers.map(({ step }) => step)]).toEqual([
    3,
    0,
    ['POST /{{org}}/broken', 'POST /{{org}}/broken'],
  ]);
  expect(together.routes().slice(-4, -3)).toEqual(['POST /reset']);
  expect(together.openAt('/reset')).toBe(1);
  expect(lanes.text).not.toContain('s3ssion-cookie');
});

test.each([
  ['bail', () => ({ bail: true })],
  ['interrupt', (signal) => ({ signal })],
])(
  'a stop by %s ends every lane and its waiting, and Teardown removes what each made',
  async (stopped, optionsOf) => {
    const stop = new AbortController();
    const throttled = new EventEmitter();
    const isThrottled = once(throttled, 'told');
    const server = await startServer(async ({ path }) => {
      if (path === '/busy') return (throttled.emit('told'), { status: 429, headers: { 'retry-after': '119' } });
      if (path !== '/fails') return { json: { id: path.slice(1) } };
      await isThrottled;
      stop.abort();
      return { status: 500 };
    });
    const create = (name) => step(`POST /${name}`, { captures: [capture('id', '$.id')], creates: thing });
    const plan = {
      folders: [
        folder('A', create('a'), 'GET /busy', 'GET /a2'),
        folder('B', create('b'), 'GET /fails', 'GET /b2'),
        folder('C', 'GET /c'),
      ],
      teardown: [cleanUp],
    };
    const { verdicts, journal } = await runBuilt(server, plan, { concurrency: 2, ...optionsOf(stop.signal) });
    expect(verdicts).toEqual([
      'POST /a: passed',
      'GET /busy: skipped',
      'GET /a2: skipped',
      'POST /b: passed',
      'GET /fails: failed',
      'GET /b2: skipped',
      'GET /c: skipped',
      'Clean: passed',
      'Clean: passed',
    ]);
    expect(server.routes().slice(-2)).toEqual(['DELETE /things/b', 'DELETE /things/a']);
    expect(journal.end).toMatchObject({ stopped, leftovers: [] });
  },
  100_000,
);

const thing = { resource: 'thing', identity: { id: '{{id}}' } };
const cleanUp = step('DELETE /things/{id}', {
  name: 'Clean',
  role: 'cleanup',
  cleans: 'thing',
  parameters: [parameter('path', 'id', '{{id}}')],
});

test('a lane whose thread dies errors the rest of its folder, and Teardown still removes what it made', async () => {
  const server = await startServer(({ path }) => ({ json: { id: path.slice(1) } }));
  const create = step('POST /a', { captures: [capture('id', '$.id')], creates: thing });
  const collection = await build({
    folders: [folder('A', create, 'GET /boom', 'GET /after'), { ...folder('Z', 'GET /z'), last: true }],
    teardown: [cleanUp],
  });
  collection.item[0].item[1].event.push(script('prerequest', 'Promise.reject(new Error("boom"));'));
  const { verdicts, named } = await run(suiteOf(server, collection), { concurrency: 2 });
  expect(verdicts).toEqual([
    'POST /a: passed',
    'GET /boom: errored',
    'GET /after: errored',
    'GET /z: passed',
    'Clean: passed',
  ]);
  expect(named['GET /after'].reason).toMatch(/^its lane crashed \(.*boom/);
  expect(server.routes().at(-1)).toBe('DELETE /things/a');
});

test('all lanes use one token, though Setup needs none, and a secret of one lane is masked in another', async () => {
  const server = await startServer(async ({ path, headers }) => {
    if (path === '/token') return { json: { access_token: 'the-one-token' } };
    await sleep(20);
    return { status: headers.authorization === 'Bearer the-one-token' ? 200 : 401, json: { echo: 'the-one-token' } };
  });
  const oauth = { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } };
  const signed = (route) => step(route, { security: [{ oauth: [] }] });
  const folders = ['a', 'b', 'c'].map((name) => folder(name, signed(`GET /${name}1`), signed(`GET /${name}2`)));
  const collection = await build({ folders }, { spec: openapi({ 'GET /': {} }, { securitySchemes: { oauth } }) });
  const variables = [{ key: 'auth_oauth', value: 'client:client-secret' }];
  const { journal, text } = await run(suiteOf(server, collection, { variables }), { concurrency: 3 });
  expect(journal.counts.passed).toBe(6);
  expect(server.routes().filter((route) => route === 'POST /token')).toHaveLength(1);
  expect(text).not.toContain('the-one-token');
});

test('--rate counts the requests of all lanes, repeats included', async () => {
  const server = await startServer(({ path }) =>
    server.seen.filter((one) => one.path === path).length < 3 ? { status: 429, headers: { 'retry-after': '0' } } : {},
  );
  const folders = ['a', 'b', 'c'].map((name) => folder(name, `GET /${name}`));
  const { journal } = await runBuilt(server, { folders }, { concurrency: 3, rate: 4 });
  expect([journal.counts.passed, server.seen.length]).toEqual([3, 9]);
  expect(journal.end.endedAt - journal.start.startedAt).toBeGreaterThanOrEqual(8 * 250);
});

test('a request that waits for its turn is not sent after a stop', async () => {
  const stop = new AbortController();
  const server = await startServer(() => (setTimeout(() => stop.abort(), 500), {}));
  const folders = ['a', 'b', 'c'].map((name) => folder(name, `GET /${name}`));
  const { journal } = await runBuilt(server, { folders }, { concurrency: 3, rate: 0.001, signal: stop.signal });
  expect(journal.counts).toEqual({ passed: 1, failed: 0, errored: 0, blocked: 0, skipped: 2 });
  expect(server.seen).toHaveLength(1);
});

test('a hand-written collection runs in lanes only on the word of its user, with its variables handed on', async () => {
  const server = await startServer(() => ({}));
  const branch = (name) => ({
    name,
    item: [
      request(`GET /${name}/{{user}}/{{row}}`, { test: `pm.collectionVariables.set('${name}', pm.info.iteration);` }),
    ],
  });
  const suite = suiteOf(server, [
    request('POST /login', { test: 'pm.environment.set("user", "ann");' }),
    branch('a'),
    branch('b'),
    { name: 'Teardown', item: [request('DELETE /end/{{a}}/{{b}}')] },
  ]);
  for (const options of [{ concurrency: 2 }, { shard: { index: 1, count: 2 } }]) {
    await expect(run(suite, options)).rejects.toThrow(/cannot split "Mine"/);
  }
  expect(server.seen).toEqual([]);

  const iterationData = [{ row: 'x' }, { row: 'y' }];
  const { results } = await run(suite, { concurrency: 2, independentFolders: true, iterationData });
  expect(results.map((result) => result.request.url.slice(server.url.length))).toEqual(
    iterationData.flatMap(({ row }, index) => ['/login', `/a/ann/${row}`, `/b/ann/${row}`, `/end/${index}/${index}`]),
  );
});
