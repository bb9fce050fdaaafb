import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { capture, parameter, runPlan, step } from '../collection/harness.js';
import { openapi } from '../support/openapi.js';

const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`;
const key = (place, name) => ({ type: 'apiKey', in: place, name });
const needs = (path, ...names) =>
  step(`GET ${path}`, { security: names.map((all) => Object.fromEntries(all.map((name) => [name, []]))) });

test('sends keys, basic and bearer, and picks the alternative that is set', async () => {
  const bearer = { type: 'http', scheme: 'bearer' };
  const securitySchemes = {
    head: key('header', 'X-Key'),
    query: key('query', 'key'),
    jar: key('cookie', 'sid'),
    user: { type: 'http', scheme: 'basic' },
    token: bearer,
    unset: bearer,
  };
  const spec = openapi({ 'GET /': {} }, { securitySchemes });
  const keyed = (path, more) =>
    step(`GET ${path}`, { security: [{ head: [] }], parameters: [parameter('header', 'x-key', 'written', more)] });
  const steps = [
    needs('/all', ['head', 'query', 'jar', 'user']),
    needs('/second', [], ['unset', 'head'], ['token']),
    needs('/partial', ['unset'], ['unset', 'head']),
    needs('/open'),
    keyed('/overridden', { overridden: true }),
    keyed('/declared'),
  ];
  const variables = {
    auth_head: 'h{{1}}',
    auth_query: 'a+b&c',
    auth_jar: 'c==',
    auth_user: 'zoë:p:w',
    auth_token: 'Bearer t',
  };
  const { seen, failed } = await runPlan(steps, undefined, { spec, variables });
  expect(failed).toEqual([]);
  expect([seen[0].query.get('key'), seen[0].headers.cookie]).toEqual(['a+b&c', 'sid=c==']);
  expect(seen.map(({ headers }) => [headers['x-key'], headers.authorization])).toEqual([
    ['h{{1}}', basic('zoë:p:w')],
    [undefined, 'Bearer t'],
    ['h{{1}}', undefined],
    [undefined, undefined],
    ['written', undefined],
    ['h{{1}}', undefined],
  ]);
});

test('a credential may come from a step, and blocks if that failed', async () => {
  const spec = openapi({ 'GET /': {} }, { securitySchemes: { a: key('header', 'A'), b: key('header', 'B') } });
  const setup = [
    step('POST /a', { security: [{ a: [] }], captures: [capture('ticket', '$.t')] }),
    step('POST /b', { captures: [capture('auth_b', '$.absent')] }),
  ];
  const plan = {
    variables: { auth_a: '{{ticket}}' },
    setup,
    folders: [{ name: 'F', steps: [needs('/c', ['a']), needs('/d', ['b'])] }],
  };
  const { seen, noteOf } = await runPlan(plan, () => ({ json: { t: 't-1' } }), { spec });
  expect(seen.map(({ headers }) => headers.a)).toEqual([undefined, undefined, 't-1']);
  expect(noteOf('GET /d').blockedBy).toBe('POST /b');
});

/** `issue(form, request)` answers for the token endpoint, or leaves that to the default: t1, t2 and so on. */
async function runOAuth(steps, variables, { issue, answer, life, flows = ['clientCredentials'] } = {}) {
  const flow = { tokenUrl: 'https://api.example.invalid/v1/token', scopes: {} };
  const securitySchemes = { o: { type: 'oauth2', flows: Object.fromEntries(flows.map((name) => [name, flow])) } };
  const spec = openapi({ 'GET /': {} }, { securitySchemes, servers: [{ url: 'https://api.example.invalid/v1' }] });
  let count = 0;
  const isLogin = ({ path }) => path.endsWith('/token');
  const formOf = ({ body }) => Object.fromEntries(new URLSearchParams(body));
  const serve = async (request) =>
    isLogin(request)
      ? (issue?.(formOf(request), request) ?? { json: { access_token: `t${++count}`, expires_in: life } })
      : ((await answer?.(request)) ?? {});
  const run = await runPlan(steps, serve, { spec, variables, basePath: '/stage' });
  const logins = run.seen
    .filter(isLogin)
    .map((request) => ({ ...formOf(request), path: request.path, by: request.headers.authorization }));
  return {
    ...run,
    logins,
    tokens: run.seen.filter((request) => !isLogin(request)).map(({ headers }) => headers.authorization.slice(7)),
  };
}
const scoped = (path, ...scopes) => step(`GET ${path}`, { security: [{ o: scopes }] });
const client = { auth_o: 'app:s3cret' };

test('fetches one token from the server under test, and renews it after a 401', async () => {
  const answer = ({ path, headers }) =>
    path === '/stage/b' && headers.authorization === 'Bearer t1' ? { status: 401 } : {};
  const run = await runOAuth([scoped('/a', 'read'), scoped('/b', 'write'), scoped('/c')], client, {
    answer,
    life: 3600,
  });
  expect(run.logins[0]).toEqual({
    path: '/stage/token',
    grant_type: 'client_credentials',
    scope: 'read write',
    by: basic('app:s3cret'),
  });
  expect([run.tokens, run.failed]).toEqual([['t1', 't1', 't2', 't2'], []]);
  expect(run.notes[0].secrets).toEqual(expect.arrayContaining(['t1', 's3cret']));
});

test('renews a token that expires', async () => {
  const run = await runOAuth([scoped('/a'), scoped('/b')], client, { life: '0.2', answer: () => pause(200, {}) });
  expect(run.tokens).toEqual(['t1', 't2']);
});

test('stops renewing when new tokens are refused too', async () => {
  const run = await runOAuth(
    [...'abcde'].map((name) => scoped(`/${name}`)),
    client,
    { answer: () => ({ status: 401 }) },
  );
  expect([run.logins.length, run.failed.length]).toEqual([3, 5]);
});

test('falls back to the secret in the body, and to the scopes of one request', async () => {
  const issue = (form) => {
    if (!form.client_secret) return { status: 401, json: { error: 'invalid_client' } };
    return form.scope.includes('admin') ? { status: 400, json: { error: 'invalid_scope' } } : undefined;
  };
  const run = await runOAuth([scoped('/a', 'read'), scoped('/b', 'admin'), scoped('/c', 'read')], client, { issue });
  expect([run.tokens, run.failed]).toEqual([['t1', 't1'], ['GET /b']]);
});

test('logs in by password where a client is named', async () => {
  const variables = { auth_o: 'ada:p&w:1', auth_o_client: 'cli', auth_o_scope: 'all', auth_o_tokenUrl: '/id/token' };
  const run = await runOAuth([scoped('/a', 'read')], variables, { flows: ['clientCredentials', 'password'] });
  expect(run.logins).toEqual([
    { path: '/id/token', grant_type: 'password', username: 'ada', password: 'p&w:1', client_id: 'cli', scope: 'all' },
  ]);
});

test('a client alone is taken for client credentials', async () => {
  const run = await runOAuth([scoped('/a')], { auth_o_client: 'app:s' }, { flows: ['clientCredentials', 'password'] });
  expect(run.logins).toMatchObject([{ grant_type: 'client_credentials', by: basic('app:s') }]);
});

test('sends a ready token as it is', async () => {
  const run = await runOAuth([scoped('/a')], { auth_o: 'Bearer 1:2' });
  expect([run.logins, run.tokens]).toEqual([[], ['1:2']]);
});

test("a refused login blocks with the server's reason, and is tried once", async () => {
  const issue = () => ({ status: 400, json: { error: 'invalid_grant', error_description: 'Locked' } });
  const run = await runOAuth([scoped('/a'), scoped('/b')], { auth_o: 'ada:pw' }, { issue, flows: ['password'] });
  expect([run.logins.length, run.tokens, run.failed]).toEqual([1, [], ['GET /a', 'GET /b']]);
  expect(run.notes[1]).toMatchObject({
    outcome: 'blocked',
    reason: expect.stringContaining('400: invalid_grant: Locked'),
  });
});

test('a token server that was down gets another chance in Teardown', async () => {
  const replies = [{ status: 503 }];
  const plan = { folders: [{ name: 'F', steps: [scoped('/a'), scoped('/b')] }], teardown: [scoped('/end')] };
  const run = await runOAuth(plan, client, { issue: () => replies.shift() });
  expect([run.logins.length, run.tokens]).toEqual([2, ['t1']]);
});

const CLIENT = ['clientCredentials'];
const PASSWORD = ['password'];
const BOTH = [...CLIENT, ...PASSWORD];
const URN = 'urn:acme:client';
const ENCODED = 'urn%3Aacme%3Aclient';

test.each([[CLIENT], [PASSWORD]])(
  'sends the audience, each resource and other parameters in the flow %s',
  async (flows) => {
    const variables = {
      auth_o: 'app:s',
      auth_o_audience: 'https://api/?a=1&b',
      auth_o_resource: 'urn:a urn:b',
      auth_o_params: 'realm=a%26b+c&key=x==',
    };
    const { seen } = await runOAuth([scoped('/a')], variables, { flows });
    expect([...new URLSearchParams(seen[0].body)].slice(-5)).toEqual([
      ['audience', 'https://api/?a=1&b'],
      ['resource', 'urn:a'],
      ['resource', 'urn:b'],
      ['realm', 'a&b c'],
      ['key', 'x=='],
    ]);
  },
);

test('a parameter replaces the field of its name', async () => {
  const { seen } = await runOAuth([scoped('/a', 'read')], { ...client, auth_o_params: 'grant_type=mine' });
  expect(seen[0].body).toBe('scope=read&grant_type=mine');
});

test('a parameter that logs in is a secret by itself', async () => {
  const { notes } = await runOAuth([scoped('/a')], { ...client, auth_o_params: 'realm=staff&client_assertion=proof' });
  expect(notes[0].secrets).toContain('proof');
  expect(notes[0].secrets).not.toContain('staff');
});

test.each(['audience', 'resource', 'params'])('another %s gets another token', async (setting) => {
  const switching = step('GET /b', { security: [{ o: [] }], captures: [capture(`auth_o_${setting}`, '$.next')] });
  const answer = () => ({ json: { next: 'a=b' } });
  const { tokens } = await runOAuth([scoped('/a'), switching, scoped('/c')], client, { answer });
  expect(tokens).toEqual(['t1', 't1', 't2']);
});

test.each([
  [CLIENT, { auth_o: `${ENCODED}:s:1` }],
  [CLIENT, { auth_o_client: `${ENCODED}:s:1` }],
  [CLIENT, { auth_o_clientId: URN, auth_o: 's:1' }],
  [BOTH, { auth_o_clientId: URN, auth_o: `${URN}:s:1` }],
  [BOTH, { auth_o_clientId: URN, auth_o_clientSecret: 's:1' }],
  [BOTH, { auth_o_clientId: URN, auth_o_client: 's:1' }],
  [BOTH, { auth_o_client: URN, auth_o_clientSecret: 's:1' }],
  [[], { auth_o_clientId: URN, auth_o_clientSecret: 's:1', auth_o_tokenUrl: '/token' }],
])('a client id may hold a colon: %j %j', async (flows, variables) => {
  const { logins } = await runOAuth([scoped('/a')], variables, { flows });
  expect(logins).toMatchObject([{ grant_type: 'client_credentials', by: basic(`${ENCODED}:s%3A1`) }]);
});

test.each([
  [PASSWORD, { auth_o_client: `${ENCODED}:s` }, { by: basic(`${ENCODED}:s`) }],
  [BOTH, { auth_o_clientId: URN, auth_o_clientSecret: 's' }, { by: basic(`${ENCODED}:s`) }],
  [BOTH, { auth_o_clientId: URN }, { client_id: URN }],
  [BOTH, { auth_o_client: ENCODED }, { client_id: URN }],
])("so may that of a user's client: %j %j", async (flows, variables, sent) => {
  const { logins } = await runOAuth([scoped('/a')], { auth_o: 'a%3Ada:pw', ...variables }, { flows });
  expect(logins).toMatchObject([{ username: 'a%3Ada', password: 'pw', ...sent }]);
});

test.each([
  [`${ENCODED}:s`, URN, 's'],
  ['id:secret-with:colon', 'id', 'secret-with:colon'],
  ['100%25:s%3A', '100%25', 's%3A'],
])('in the body, %s is the client %s', async (pair, id, secret) => {
  const issue = (form) => (form.client_secret ? undefined : { status: 401 });
  const { logins } = await runOAuth([scoped('/a')], { auth_o: pair }, { issue });
  expect(logins.at(-1)).toMatchObject({ client_id: id, client_secret: secret });
});

test('a ready token beats a whole client', async () => {
  const variables = { auth_o: 'ready', auth_o_clientId: URN, auth_o_clientSecret: 's' };
  expect((await runOAuth([scoped('/a')], variables)).tokens).toEqual(['ready']);
});

test.each([
  [`${URN}:s`, true],
  ['app:s', false],
])('whether the refusal of %s tells how to write a colon: %s', async (pair, tells) => {
  const issue = () => ({ status: 401, json: { error: 'invalid_client' } });
  const { notes } = await runOAuth([scoped('/a')], { auth_o: pair }, { issue });
  expect(notes[0].reason.includes('%3A')).toBe(tells);
});
