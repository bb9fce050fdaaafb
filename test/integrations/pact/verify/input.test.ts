// What `pact verify` refuses before it starts the native verifier.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ownRoutes } from '../../../../src/integrations/pact/verify/select/tasks.js';
import { interaction } from '../../../support/pacts.js';
import { setUp, three, users, withBroker } from './harness.js';

test.each([
  ['a consumer that has no pact', [], { PACT_CONSUMER: 'Wep' }, 'Did you mean "Web"?'],
  ['a provider that has no pact', ['--provider', 'Orders'], {}, 'no pact with "Orders"'],
  ['a description that nothing has', [], { PACT_DESCRIPTION: 'a write' }, 'left by PACT_DESCRIPTION'],
  ['a state that nothing has', [], { PACT_PROVIDER_STATE: 'empty' }, 'left by PACT_PROVIDER_STATE'],
  ['a state URL that is none', ['--state-url', 'states'], {}, '[state-url-invalid]'],
  ['a credential of no scheme', ['--auth', 'key=abc'], {}, '[unknown-scheme]'],
])('%s is bad input, and nothing is sent or written', async (_, args, env, message) => {
  const { server, verify } = await setUp([interaction('/a')]);
  const { code, stderr, results } = await verify(args, env);
  expect(stderr).toContain(message);
  expect([code, server.seen, results]).toEqual([2, [], undefined]);
});

test.each([
  ['export const a = 1;', 'has no handler'],
  ['export const stateHandlers = { a: 1 };', '"a" of stateHandlers must be a function'],
  ['export const beforeEach = () => {};\nexport const after = () => {};', '"after" would never be called'],
  ['export default { requestFilter() {} };', 'Export "requestHeaders"'],
  ['\nthrow new Error("no database");', 'handlers.mjs:2: The module cannot be loaded: no database'],
  ['export const stateHandlers = { twice() {} };', 'overrides.yaml:2: The state "twice" has both'],
])('the module %j is refused', async (module, message) => {
  const { server, verify } = await setUp([interaction('/a')], undefined, {
    'handlers.mjs': module,
    'overrides.yaml': 'fixtures:\n  twice: { setup: [{ request: { method: PUT, url: /seed } }] }\n',
  });
  const { code, stderr } = await verify(['--handlers', 'handlers.mjs', '--overrides', 'overrides.yaml']);
  expect([code, stderr, server.seen]).toEqual([2, expect.stringContaining(message), []]);
});

test.each([
  ['a wrong token', [], { PACT_BROKER_TOKEN: 'other' }, '[broker-refused]'],
  ['an unknown provider', ['--provider', 'Users', '--provider', 'Orders'], {}, 'knows no provider "Orders"'],
  ['a selector that finds nothing', ['--selector', '{"branch":"none"}'], {}, 'nothing would be verified'],
  ['a mistyped selector', ['--selector', '{"mainbranch":true}'], {}, 'Did you mean "mainBranch"?'],
  ['a selector that the broker refuses', ['--selector', '{"environment":"moon"}'], {}, 'answered 400'],
  ['a date that is none', ['--wip-since', '2025-02-30'], {}, 'is not a date'],
  ['a breaking change with no matching branch', ['--breaking-change'], {}, 'on the branch "feat/x"'],
])('%s is bad input', async (_, args, env, message) => {
  const { server, verify } = await withBroker();
  const { code, stderr } = await verify(args, env);
  expect([code, stderr, server.seen]).toEqual([2, expect.stringContaining(message), []]);
});

test('a broker that is down fails the job, without a stack', async () => {
  const { verify } = await withBroker({ spoil: () => ({ status: 503, headers: { 'retry-after': '0' } }) });
  const { code, stderr } = await verify();
  expect([code, stderr]).toEqual([2, expect.stringMatching(/answered 503.*\[broker-unavailable\]/)]);
});

test.each([
  [['--only', 'POST /users/{id}'], '[no-interaction]'],
  [['--spec', 'users.json', '--only', 'POST /stock'], '[no-interaction]'],
  [['--only', 'getUser'], 'is not a route'],
])('%j is bad input', async (args, message) => {
  const { server, verify } = await setUp(three, undefined, { 'users.json': users });
  const { code, stderr } = await verify(args);
  expect([code, stderr, server.seen]).toEqual([2, expect.stringContaining(message), []]);
});

test('a route claims its own path with any value, and no longer one', () => {
  const segment = fc.stringMatching(/^[a-z.$+()[\]|^é-]{1,6}$/);
  const claims = fc.property(segment, segment, (name, value) => {
    const paths = [`/${name}/${value}`, encodeURI(`/${name}/${value}/`), `/${name}/${value}/x`, `/${name}x/${value}`];
    const all = paths.map((path) => ({ method: 'GET', path }));
    expect([...ownRoutes(all, [`get /${name}/{id}`]).own]).toEqual(all.slice(0, 2));
  });
  fc.assert(claims, { seed: 8 });
});
