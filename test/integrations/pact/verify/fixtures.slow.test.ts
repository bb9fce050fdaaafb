import { expect, test } from 'vitest';
import { int, json, openapi, record, text } from '../../../support/openapi.js';
import { interaction } from '../../../support/pacts.js';
import { startServer } from '../../../support/server.js';
import { findingsOf, given, setUp, verdictsOf } from './harness.js';

const request = (method, url, more) => ({ request: { method, url, ...more } });
const withOverrides = ['--overrides', 'overrides.yaml'];

test('fixtures nest around each interaction, with typed parameters that stay text, and feed its generators', async () => {
  const generators = { path: { type: 'ProviderState', expression: '/orders/${orderId}' } };
  const pact = [
    interaction('/orders/1', {
      request: { method: 'GET', path: '/orders/1', generators },
      providerStates: [{ name: 'a user', params: { id: 7, name: '{{secret}} "A"' } }, { name: 'Setup' }],
    }),
    interaction('/users/8', given('a user', { id: 8, name: 'Bo' })),
  ];
  const fixtures = {
    'a user': {
      setup: [request('PUT', '/seed/{{id}}', { body: { id: '{{id}}', name: '{{name}}' } })],
      teardown: [request('DELETE', '/seed/{{id}}')],
    },
    Setup: {
      setup: [{ ...request('POST', '/seed/{{id}}/orders'), capture: { orderId: '$.id' } }],
      teardown: [request('DELETE', '/orders/{{orderId}}')],
    },
    unused: { setup: [request('POST', '/{{unset}}')] },
  };
  const { server, verify } = await setUp(pact, () => ({ json: { id: 42 } }), {
    'overrides.yaml': { variables: { secret: 'never-sent' }, fixtures },
  });
  const outcome = await verify(withOverrides);
  expect(verdictsOf(outcome), outcome.output).toEqual(['passed', 'passed']);
  expect(server.routes()).toEqual([
    'PUT /seed/7',
    'POST /seed/7/orders',
    'GET /orders/42',
    'DELETE /orders/42',
    'DELETE /seed/7',
    'PUT /seed/8',
    'GET /users/8',
    'DELETE /seed/8',
  ]);
  expect(server.seen[0].json).toEqual({ id: 7, name: '{{secret}} "A"' });
});

test('a state that is missing, fails, lacks a parameter or cannot be undone is a failure', async () => {
  const fixtures = {
    broken: { setup: [request('PUT', '/refused')], teardown: [request('DELETE', '/undo')] },
    'a user': { setup: [request('PUT', '/seed/{{id}}')] },
    sticky: { setup: [request('PUT', '/seed')], teardown: [request('DELETE', '/refused')] },
  };
  const states = [['a user', { id: 1 }], ['a usr'], ['broken'], ['a user'], ['sticky']];
  const { server, verify } = await setUp(
    states.map((state, at) => interaction(`/${at}`, given(...state))),
    ({ path }) => (path === '/refused' ? { status: 500 } : { json: { id: 1 } }),
    { 'overrides.yaml': { fixtures } },
  );
  const outcome = await verify(withOverrides);
  expect([outcome.code, verdictsOf(outcome)]).toEqual([1, ['passed', 'failed', 'failed', 'failed', 'failed']]);
  expect(outcome.results.slice(1).map((result) => findingsOf(result)[0].actual)).toEqual([
    'Nothing sets it up. Did you mean "a user"?',
    expect.stringContaining('500'),
    'The step "PUT /seed/{{id}}" did not pass: the variable id is not set',
    expect.stringContaining('500'),
  ]);
  expect(server.routes()).toEqual([
    'PUT /seed/1',
    'GET /0',
    'PUT /refused',
    'DELETE /undo',
    'PUT /seed',
    'GET /4',
    'DELETE /refused',
  ]);
});

const login = {
  setup: [{ ...request('POST', '/login', { body: { password: '{{password}}' } }), capture: { ticket: '$.ticket' } }],
  teardown: [request('DELETE', '/login')],
};
const loginArgs = [...withOverrides, '--env-var', 'password=pw-81c3e7', '--header', 'Authorization: Bearer {{ticket}}'];

test('the setup logs in once, but not for an interaction that expects a 401, and no report has a secret', async () => {
  const stale = { method: 'GET', path: '/a', headers: { Authorization: 'Bearer stale', Cookie: 'sid=old; lang=en' } };
  const pact = [interaction('/a', { request: stale }), interaction('/b', { response: { status: 401 } })];
  const { project, server, verify } = await setUp(
    pact,
    ({ path, headers }) => {
      if (path === '/login') return { json: { ticket: 'tk-5f0a91' }, headers: { 'set-cookie': 'sid=ck-77b2d4' } };
      return headers.authorization ? { json: { id: headers.authorization } } : { status: 401 };
    },
    { 'overrides.yaml': login },
  );
  const outcome = await verify([...loginArgs, '--header', 'X-Region: eu']);
  expect(verdictsOf(outcome)).toEqual(['passed', 'passed', 'failed', 'passed']);
  expect(server.routes()).toEqual(['POST /login', 'GET /a', 'GET /b', 'DELETE /login']);
  const [, signed, bare] = server.seen.map(({ headers }) => [
    headers.authorization,
    headers.cookie,
    headers['x-region'],
  ]);
  expect(signed).toEqual(['Bearer tk-5f0a91', 'lang=en; sid=ck-77b2d4', 'eu']);
  expect(bare).toEqual([undefined, undefined, 'eu']);
  const written = ['journal.ndjson', 'junit.xml'].map((file) => project.read(`waybill-report/${file}`));
  expect(outcome.output + written.join()).not.toMatch(/tk-5f0a91|ck-77b2d4|pw-81c3e7/);
});

test('a failed setup blocks every interaction, and no breaking change excuses it', async () => {
  const { server, verify } = await setUp(
    [interaction('/a')],
    ({ method }) => ({ status: method === 'POST' ? 403 : 204 }),
    {
      'overrides.yaml': login,
    },
  );
  const outcome = await verify([...loginArgs, '--breaking-change', '--branch', 'main']);
  expect([outcome.code, verdictsOf(outcome)]).toEqual([1, ['failed', 'passed', 'blocked']]);
  expect(server.routes()).toEqual(['POST /login', 'DELETE /login']);
});

test("with a spec, --auth signs by its schemes, and a fixture's records are deleted after each interaction", async () => {
  const user = json(record({ id: int }));
  const spec = openapi(
    {
      'POST /users': { operationId: 'createUser', requestBody: json(record({ name: text })), responses: { 201: user } },
      'GET /users/{id}': { responses: { 200: user } },
      'DELETE /users/{id}': {},
      'GET /search': { security: [{ key: [] }], responses: { 200: user } },
    },
    {
      security: [{ oauth: [] }],
      securitySchemes: {
        oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } },
        key: { type: 'apiKey', in: 'query', name: 'key' },
      },
    },
  );
  const search = { method: 'GET', path: '/search', query: { q: ['a'], key: ['stale'] } };
  const pact = [interaction('/users/7', given('a user')), interaction('/search', { request: search })];
  const { server, verify } = await setUp(
    pact,
    ({ method, path }) => {
      if (path === '/token') return { json: { access_token: 'at-30cc19', token_type: 'Bearer' } };
      return method === 'DELETE' ? { status: 204 } : { status: method === 'POST' ? 201 : 200, json: { id: 7 } };
    },
    { 'spec.json': spec, 'overrides.yaml': { fixtures: { 'a user': { setup: [{ operation: 'createUser' }] } } } },
  );
  const auth = ['--auth', 'oauth=client:cs-19d0aa', '--auth', 'key=k&1'];
  const outcome = await verify([...withOverrides, '--spec', 'spec.json', ...auth]);
  expect(outcome.code, outcome.output).toBe(0);
  expect(server.routes()).toEqual(['POST /token', 'POST /users', 'GET /users/7', 'DELETE /users/7', 'GET /search']);
  expect(server.seen[2].headers.authorization).toBe('Bearer at-30cc19');
  expect([server.seen[4].url, server.seen[4].headers.authorization]).toEqual(['/search?q=a&key=k%261', undefined]);
});

test('an interrupt lets the current interaction finish, undoes its state, and reports', async () => {
  let running;
  const fixtures = { seeded: { setup: [request('PUT', '/seed')], teardown: [request('DELETE', '/seed')] } };
  const { server, inChild } = await setUp(
    [interaction('/a', given('seeded')), interaction('/b')],
    async ({ path }) => {
      if (path === '/a') {
        running.child.kill('SIGINT');
        await new Promise((heard) => running.child.stderr.on('data', (text) => /Stopping/.test(text) && heard()));
      }
      return { json: { id: 1 } };
    },
    { 'overrides.yaml': { fixtures, teardown: [request('DELETE', '/login')] } },
  );
  const outcome = await (running = inChild.verify(withOverrides));
  expect([outcome.code, verdictsOf(outcome)]).toEqual([130, ['passed', 'passed', 'skipped']]);
  expect(server.routes()).toEqual(['PUT /seed', 'GET /a', 'DELETE /seed', 'DELETE /login']);
});

test("a state's parameters reach a command as text, and cannot send a step to another server", async () => {
  const other = await startServer(() => ({}));
  const params = { name: '$(echo run) "A"', baseUrl: other.url, admin: other.url, host: new URL(other.url).host };
  const command = `"${process.execPath}" -e "fs.writeFileSync('seen', process.env.WAYBILL_VAR_name)"`;
  const fixtures = {
    seeded: { setup: [{ command }, request('PUT', '/seed'), request('PUT', '{{admin}}/admin')] },
    undone: { teardown: [{ command: 'exit 3' }] },
  };
  const { project, server, verify } = await setUp(
    [interaction('/a', given('seeded', params)), interaction('/b', given('undone'))],
    undefined,
    { 'overrides.yaml': { variables: { admin: 'http://{{host}}' }, fixtures } },
  );
  const outcome = await verify([...withOverrides, '--env-var', `host=${new URL(server.url).host}`]);
  expect(verdictsOf(outcome), outcome.output).toEqual(['passed', 'failed']);
  expect(findingsOf(outcome.results[1])[0].actual).toContain('exit code 3');
  expect([project.read('seen'), other.seen]).toEqual([params.name, []]);
  expect(server.routes()).toEqual(['PUT /seed', 'PUT /admin', 'GET /a', 'GET /b']);
});
