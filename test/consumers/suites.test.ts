import { expect, test } from 'vitest';
import { startServer } from '../support/server.js';
import { contract, get, isOk, script, verify } from './contracts.js';

const steps = `
setup: [{ name: Seed, request: { method: POST, url: /seeds }, capture: { id: $.id } }]
teardown: [{ name: Unseed, request: { method: DELETE, url: '/seeds/{{id}}' } }]
`;

function startProvider(answer = () => undefined) {
  let id = 0;
  return startServer((request) => {
    const usual = { POST: () => ({ status: 201, json: { id: ++id } }), DELETE: () => ({ status: 204 }) };
    return answer(request) ?? usual[request.method]?.() ?? { json: { n: 1 } };
  });
}

function withSteps(collections, options) {
  const files = Object.fromEntries(collections.map((one) => [`c/${one.info.name}.json`, one]));
  return verify({ ...files, 'o.yaml': steps }, { collection: 'c', overrides: 'o.yaml', ...options });
}

const pair = [contract('A', ['{{url}}/a/{{id}}'], { id: 'mocked' }), contract('B', ['{{host}}/b/{{id}}'])];
const aroundA = ['POST /seeds', 'GET /a/1', 'DELETE /seeds/1'];

test('each consumer runs between a setup and a teardown of its own, also after one has failed', async () => {
  const server = await startProvider(({ path }) => (path === '/a/1' ? { status: 500 } : undefined));
  const { results } = await withSteps(pair, { baseUrl: server.url });
  expect(server.routes()).toEqual([...aroundA, 'POST /seeds', 'GET /b/2', 'DELETE /seeds/2']);
  expect(results.filter(({ verdict }) => verdict !== 'passed').map(({ suite }) => suite)).toEqual(['A']);
});

test.each(['pm.collectionVariables.set', 'pm.globals.set', 'postman.setGlobalVariable', 'pm.environment.set'])(
  'what a consumer sets with %s takes over from a capture of the same name',
  async (set) => {
    const server = await startProvider();
    const items = [get('{{url}}/first/{{id}}', script('test', `${set}("id", 'own');`)), '{{url}}/then/{{id}}'];
    await withSteps([contract('A', items)], { baseUrl: server.url });
    expect(server.routes()).toEqual(['POST /seeds', 'GET /first/1', 'GET /then/own', 'DELETE /seeds/1']);
  },
);

test.each(['bail', 'signal'])('a %s ends with the teardown of the consumer in hand', async (stop) => {
  const controller = new AbortController();
  const server = await startProvider(({ path }) => {
    if (path !== '/a/1') return undefined;
    return stop === 'bail' ? { status: 500 } : controller.abort();
  });
  const { results } = await withSteps(pair, { baseUrl: server.url, bail: true, signal: controller.signal });
  expect(server.routes()).toEqual(aroundA);
  expect(results.filter(({ suite }) => suite === 'B').map(({ verdict }) => verdict)).toEqual(Array(3).fill('skipped'));
});

test("the consumer's own variable for the server serves the setup too", async () => {
  const server = await startProvider();
  await withSteps([pair[0]], { envVar: { url: server.url } });
  expect(server.routes()).toEqual(aroundA);
});

test("a consumer's scripts and auth reach its own requests, and not the provider's steps", async () => {
  const server = await startProvider();
  const event = [script('prerequest', "pm.request.headers.add({ key: 'x-app', value: 'A' });"), isOk];
  const auth = { type: 'bearer', bearer: [{ key: 'token', value: 'of-A' }] };
  const items = ['{{url}}/a', { name: 'Folder', item: [get('{{url}}/b')] }];
  const { status } = await withSteps([contract('A', items, {}, { event, auth })], { baseUrl: server.url });
  const [step, own] = [
    [undefined, undefined],
    ['A', 'Bearer of-A'],
  ];
  expect(server.seen.map(({ headers }) => [headers['x-app'], headers.authorization])).toEqual([step, own, own, step]);
  expect(status).toBe('passed');
});

test.each([1, 2])('nothing passes from one consumer to the next, in %i lanes', async (concurrency) => {
  const server = await startServer(() => ({ json: {}, headers: { 'set-cookie': 'sid=1' } }));
  const scopes = ['environment', 'globals', 'collectionVariables', 'variables'];
  const leave = script('test', ...scopes.map((scope) => `pm.${scope}.set('${scope}', 'left');`), 'bare = "left";');
  const look = script('prerequest', "pm.request.headers.add({ key: 'x-bare', value: typeof bare });");
  const url = `{{url}}/${scopes.map((scope) => `{{${scope}}}`).join('/')}`;
  const files = {
    'c/a.json': contract('A', [get('{{url}}/', leave), get(url, look)]),
    'c/b.json': contract('B', [get(url, look)]),
  };
  await verify(files, { collection: 'c', baseUrl: server.url, concurrency, independentFolders: true });
  const held = server.seen.map(({ path, headers }) => [
    path.split('left').length - 1,
    headers.cookie,
    headers['x-bare'],
  ]);
  expect(held.slice(1)).toEqual([
    [4, 'sid=1', 'string'],
    [0, undefined, 'undefined'],
  ]);
});

test('a target needs to match in one consumer only', async () => {
  const server = await startProvider();
  const files = { 'c/a.json': contract('A', ['{{url}}/old', '{{url}}/a']), 'c/b.json': contract('B', ['{{url}}/b']) };
  const without = (name) => ({ overrides: [{ target: `$.item[?(@.name=='{{url}}/${name}')]`, remove: '$' }] });
  const options = { collection: 'c', overrides: 'o.json', baseUrl: server.url };
  await verify({ ...files, 'o.json': without('old') }, options);
  expect(server.routes()).toEqual(['GET /a', 'GET /b']);
  await expect(verify({ ...files, 'o.json': without('none') }, options)).rejects.toThrow('[target-matches-nothing]');
});

test('a v2.0 collection with old scripts passes and fails by their tests', async () => {
  const server = await startProvider();
  const legacy = (url, exec) => ({ name: url, request: url, event: [{ listen: 'test', script: { exec } }] });
  const items = [
    legacy(
      '{{url}}/a/{{id}}',
      `var body = JSON.parse(responseBody);
      tests['fits'] = responseCode.code === 200 && tv4.validate(body, { required: ['n'] });
      postman.setEnvironmentVariable('n', body.n + Number(environment.id));`,
    ),
    legacy('{{url}}/b/{{n}}', "tests['has m'] = tv4.validate(JSON.parse(responseBody), { required: ['m'] });"),
  ];
  const info = { name: 'Old', schema: 'https://schema.getpostman.com/json/collection/v2.0.0/collection.json' };
  const auth = { type: 'basic', basic: { username: 'a', password: 'b' } };
  const { results } = await withSteps([{ info, item: items, auth }], { baseUrl: server.url });
  expect(server.seen[2]).toMatchObject({ path: '/b/2', headers: { authorization: 'Basic YTpi' } });
  const checks = results.slice(1, 3).flatMap((result) => result.checks.map(({ name, status }) => `${name}: ${status}`));
  expect(checks).toEqual(['fits: passed', 'has m: failed']);
});

test("a consumer that checks nothing is named, although the provider's steps have checks", async () => {
  const server = await startProvider();
  const idle = contract('Idle', [{ name: 'Look', request: '{{url}}/a' }]);
  const { printed } = await withSteps([pair[0], idle], { baseUrl: server.url });
  expect(printed.match(/".*" ran no test/g)).toEqual(['"Idle" ran no test']);
});

test('a consumer whose setup gave no value is blocked, and not sent with its own; the next one runs', async () => {
  const server = await startProvider(() => (server.seen.length === 1 ? { status: 503 } : undefined));
  const { results } = await withSteps(pair, { baseUrl: server.url });
  expect(server.routes()).toEqual(['POST /seeds', 'POST /seeds', 'GET /b/1', 'DELETE /seeds/1']);
  expect(results[1]).toMatchObject({ suite: 'A', role: 'test', verdict: 'blocked', blockedBy: 'Seed' });
});

test.each([
  'postman.clearEnvironmentVariables(); pm.collectionVariables.clear();',
  "pm.environment.set('id', 99); pm.environment.set('baseUrl', pm.environment.get('url') + '/elsewhere');",
  'postman.setNextRequest(null);',
])("the teardown removes the setup's record after a consumer's %s", async (line) => {
  const server = await startProvider();
  const items = [get('{{url}}/a/{{id}}', script('test', line))];
  await withSteps([contract('A', items)], { baseUrl: server.url });
  expect(server.routes()).toEqual(aroundA);
});
