import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { interaction, pactOf } from '../../../support/pacts.js';
import { repoRoot } from '../../../support/project.js';
import { findingsOf, given, setUp, verdictsOf } from './harness.js';

const withHandlers = ['--handlers', 'handlers.mjs'];
const generated = {
  method: 'GET',
  path: '/users/1',
  generators: { path: { type: 'ProviderState', expression: '/users/${id}' } },
};

test('hooks and handlers run in order, once for each interaction', async () => {
  const { server, inChild } = await setUp(
    [interaction('/users/1', { request: generated, providerStates: [{ name: 'a', params: { n: 2 } }, { name: 'b' }] })],
    undefined,
    {
      'handlers.mjs': `
        const calls = [];
        const note = (name) => () => void calls.push(name);
        export default {
          stateHandlers: { a: { setup: ({ n }) => (note('a')(), { id: n * 2 }), teardown: note('undo a') }, b: note('b') },
          beforeAll: note('all'),
          beforeEach: ({ consumer }) => note(consumer)(),
          afterEach: note('after'),
          afterAll: () => console.log(calls.join()),
          requestHeaders: async () => ({ Authorization: 'Bearer made-4c1e' }),
        };`,
    },
  );
  const { code, stdout } = await inChild.verify(withHandlers);
  expect([code, stdout]).toEqual([0, expect.stringContaining('all,Web,a,b,undo a,after\n')]);
  expect(server.seen).toMatchObject([{ path: '/users/4', headers: { authorization: 'Bearer made-4c1e' } }]);
});

test('a handler or hook that is missing, throws or never ends fails its interaction', async () => {
  const pact = ['throws', 'hangs', 'constructor', 'sticky'].map((name) => interaction(`/${name}`, given(name)));
  const { server, verify } = await setUp([...pact, interaction('/before'), interaction('/after')], undefined, {
    'handlers.mjs': `
      const fail = () => Promise.reject(new Error('no database'));
      export const stateHandlers = { throws: fail, hangs: () => new Promise(() => {}), sticky: { teardown: fail } };
      export const beforeEach = ({ description }) => description.endsWith('before') && fail();
      export const afterEach = ({ description }) => description.endsWith('after') && fail();`,
  });
  const outcome = await verify([...withHandlers, '--timeout-script', '200']);
  expect([outcome.code, verdictsOf(outcome)], outcome.output).toEqual([
    1,
    [...Array(4).fill('failed'), 'blocked', 'failed'],
  ]);
  expect(outcome.results.slice(0, 2).map((result) => findingsOf(result)[0].actual)).toEqual([
    'Its handler failed: no database',
    'Its handler failed: it did not end within 200 ms',
  ]);
  expect(server.routes()).toEqual(['GET /sticky', 'GET /after']);
});

test("a module's process.exit(0) does not pass the job", async () => {
  const files = { 'handlers.mjs': 'export const afterAll = () => process.exit(0);' };
  const { inChild } = await setUp([interaction('/a')], () => ({ status: 500 }), files);
  expect(await inChild.verify(withHandlers)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('process.exit'),
  });
});

test('an error that a module leaves uncaught stops the run after its teardown and reports', async () => {
  const { server, inChild } = await setUp([interaction('/a', given('leaky')), interaction('/b')], undefined, {
    'handlers.mjs': "export const stateHandlers = { leaky: () => void Promise.reject(new Error('pool lost')) };",
    'overrides.yaml': 'teardown: [{ request: { method: DELETE, url: /login } }]',
  });
  const outcome = await inChild.verify([...withHandlers, '--overrides', 'overrides.yaml']);
  expect([outcome.code, server.routes()]).toEqual([1, ['GET /a', 'DELETE /login']]);
  expect(outcome.results.find(({ name }) => name === 'a read of /b').verdict).toBe('skipped');
  expect(outcome.stderr).toMatch(/^error: handlers.mjs: .*pool lost/m);
});

test('a generator that no state fills is warned of', async () => {
  const states = [given('fills'), given('misnames'), given('misnames', { id: 3 })];
  const { server, verify } = await setUp(
    states.map((state) => interaction('/users/1', { request: generated, ...state })),
    undefined,
    { 'handlers.mjs': 'export const stateHandlers = { fills: () => ({ id: 2 }), misnames: () => ({ userId: 2 }) };' },
  );
  const { results } = await verify(withHandlers);
  expect(server.routes()).toEqual(['GET /users/2', 'GET /users/1', 'GET /users/3']);
  expect(results.map(({ warnings }) => warnings.map(({ at }) => at))).toEqual([[], ['id'], []]);
});

test('a state is found however its accents are spelt', async () => {
  const { server, verify } = await setUp(
    [interaction('/a', given('caf\u00e9')), interaction('/b', given('the\u0301'))],
    undefined,
    {
      'handlers.mjs': "export const stateHandlers = { 'th\u00e9'() {} };",
      'overrides.yaml': 'fixtures: { cafe\u0301: { setup: [{ request: { method: POST, url: /seed } }] } }',
    },
  );
  const { code } = await verify([...withHandlers, '--overrides', 'overrides.yaml']);
  expect([code, server.routes()]).toEqual([0, ['POST /seed', 'GET /a', 'GET /b']]);
});

test('a state URL hears of setup and teardown, of no state too, and its refusal is a failure', async () => {
  const pact = [
    interaction('/users/1', { request: generated, ...given('a user', { name: 'Ann' }) }),
    interaction('/none'),
    interaction('/never', given('unknown')),
  ];
  const { server, verify } = await setUp(pact, ({ json }) =>
    json?.state === 'unknown' ? { status: 400 } : { json: { id: 5 } },
  );
  const outcome = await verify(['--state-url', '/_states', '--header', 'X-Region: eu']);
  expect([outcome.code, verdictsOf(outcome)]).toEqual([1, ['passed', 'passed', 'failed']]);
  expect(server.seen.map(({ json, path }) => (json ? `${json.action} ${json.state}` : path))).toEqual([
    'setup a user',
    '/users/5',
    'teardown a user',
    'setup ',
    '/none',
    'teardown ',
    'setup unknown',
    'teardown unknown',
  ]);
  expect(server.seen[0]).toMatchObject({
    path: '/_states',
    json: { params: { name: 'Ann' } },
    headers: { 'x-region': 'eu' },
  });
});

test('messages are produced by the module, with no server, and their metadata counts', async () => {
  const message = (description, more) => ({ description, contents: { id: 1 }, metadata: { queue: 'orders' }, ...more });
  const names = ['right', 'wrong body', 'no metadata', 'throws', 'nothing', 'unknown'];
  const text = message('text', { contents: 'hello', metadata: { contentType: 'text/plain' } });
  const pact = { ...pactOf(undefined), messages: [...names.map((name) => message(name)), text] };
  const content = (value) => ({ contents: { content: value, contentType: 'application/json', encoded: false } });
  const asked = {
    type: 'Synchronous/Messages',
    description: 'doubles',
    request: content({ n: 2 }),
    response: [content({ n: 4 })],
  };
  const { inChild } = await setUp(pact, undefined, {
    'v4.json': pactOf([asked], { consumer: 'App', version: '4.0' }),
    'handlers.cjs': `
      const { providerWithMetadata } = require(${JSON.stringify(`${repoRoot}/node_modules/@pact-foundation/pact`)});
      const queued = (id) => providerWithMetadata(() => ({ id }), { queue: 'orders' });
      exports.messageProviders = {
        right: queued(1),
        'wrong body': queued(2),
        'no metadata': () => ({ id: 1 }),
        throws: () => { throw new Error('no queue'); },
        nothing: () => {},
        text: () => 'hello',
        doubles: ({ content }) => ({ n: content.n * 2 }),
      };`,
  });
  const outcome = await inChild.command(['--pact', 'pact.json', '--pact', 'v4.json', '--handlers', 'handlers.cjs']);
  expect(verdictsOf(outcome), outcome.output).toEqual(['passed', ...Array(5).fill('failed'), 'passed', 'passed']);
  expect(outcome.results.slice(1, 3).flatMap(findingsOf)).toMatchObject([
    { at: '$.id', expected: '1', actual: '2' },
    { at: 'queue', actual: 'nothing' },
  ]);
});

test('a verification whose report folder is removed still calls afterAll, and ends with 3', async () => {
  const handlers = `import { writeFileSync } from 'node:fs';
    export const afterAll = () => writeFileSync(new URL('tidied', import.meta.url), 'yes');`;
  const removeFolder = () => (rmSync(project.path('waybill-report'), { recursive: true }), { json: { id: 7 } });
  const { project, verify } = await setUp([interaction('/a')], removeFolder, { 'handlers.mjs': handlers });
  const ended = await verify(['--handlers', 'handlers.mjs']);

  expect(ended).toMatchObject({ code: 3, stderr: expect.stringContaining('[report-dir-lost]') });
  expect(project.read('tidied')).toBe('yes');
});
