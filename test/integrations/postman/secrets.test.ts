import { expect, it } from 'vitest';
import { json, openapi, record, text } from '../../support/openapi.js';
import { KEY } from '../../support/postman.js';
import { environment, handWritten, pets, publishing, read } from './publishing.js';

const valuesOf = (list) => Object.fromEntries(list.map(({ key, value }) => [key, value]));
const basic = (username, password) => ({
  type: 'basic',
  basic: Object.entries({ username, password }).map(([key, value]) => ({ key, value })),
});

it('sends every kind of secret up empty', async () => {
  const { publish, held, uploaded } = await publishing();
  const secrets = {
    marked: 'canary-1',
    clientSecret: 'canary-2',
    auth_other: 'canary-3',
    baseUrl: 'https://ann:canary-4@staging.example',
    hook: 'https://hooks.example/x?api_key=canary-5',
    login: { password: 'canary-6' },
    copy: 'see canary-1',
    header: 'Bearer canary-77',
    mine: KEY,
    PAYMENTS_KEY: 'canary-10',
    robot: 'ghp_canary0123',
  };
  const plain = { pageSize: 10, tokenUrl: 'https://id.example/token', token: '{{vault:token}}' };
  const { out, err } = await publish({
    spec: openapi({ 'GET /a': read('A') }, { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } }),
    environment: environment({ ...secrets, ...plain }),
    overrides: { variables: { password: 'canary-8' } },
    auth: { key: 'canary-9' },
  });
  const empty = [...Object.keys(secrets), 'password', 'auth_key'].map((key) => [key, '']);
  expect(valuesOf(held.environments[0].value.values)).toEqual({
    ...Object.fromEntries(empty),
    ...plain,
    pageSize: '10',
  });
  expect(uploaded() + out + err).not.toMatch(/canary|PMAK/);
});

it("keeps teammates' values, and still passes on a change of ours", async () => {
  const { publish, held } = await publishing();
  const ours = { token: 'a', apiKey: 'b', size: '1', region: 'eu' };
  await publish({ spec: pets(), environment: environment(ours) });
  const { values } = held.environments[0].value;
  const vault = { key: 'apiKey', secret: true, source: { provider: 'postman', postman: { secretId: 's' } } };
  [values[0].value, values[1], values[2].value] = ['theirs', vault, '50'];
  values.push({ key: 'extra', value: 'x', enabled: false });
  held.collections[0].value.variable[0].value = 'https://theirs.example';

  const same = await publish({ spec: pets(), environment: environment(ours) });
  expect(same.actions).toEqual(['unchanged', 'unchanged']);
  expect(same.out).toContain('= kept size');
  await publish({ spec: pets({ 'GET /b': read('B') }), environment: environment({ ...ours, region: 'us' }) });
  const now = held.environments[0].value.values;
  expect(valuesOf(now)).toEqual({ token: 'theirs', size: '50', region: 'us', extra: 'x' });
  expect(now[1]).toEqual(vault);
  expect(valuesOf(held.collections[0].value.variable).baseUrl).toBe('https://theirs.example');

  await publish({ spec: pets(), environment: environment({ ...ours, size: '2' }) });
  expect(valuesOf(held.environments[0].value.values).size).toBe('2');
});

it('takes back a value of ours that has since been marked as a secret', async () => {
  const { publish, held } = await publishing();
  const marked = (type) => ({ name: 'Staging', values: [{ key: 'code', value: 'canary', type }] });
  await publish({ collection: handWritten([]), environment: marked('default') });
  await publish({ collection: handWritten([]), environment: marked('secret') });
  expect(held.environments[0].value.values).toMatchObject([{ key: 'code', value: '', type: 'secret' }]);
});

it('turns the literal credentials of a hand-written collection into empty variables, and says so', async () => {
  const { publish, held, uploaded } = await publishing();
  const pair = (key, value) => ({ key, value });
  const request = {
    method: 'POST',
    url: 'https://ann:canaryA@example.com/a?api_key=canaryB&page=1',
    header: [pair('Authorization', 'Bearer canaryC'), pair('X-Api-Key', '{{key}}'), pair('Cookie', 'sid=canaryD')],
    auth: { type: 'basic', basic: [pair('username', 'ann'), pair('password', 'canaryE')] },
    body: { mode: 'raw', raw: '{"password": "canaryF", "token": "{{token}}", "secret": "secret"}' },
  };
  const form = {
    method: 'POST',
    url: '{{url}}',
    body: { mode: 'urlencoded', urlencoded: [pair('client_secret', 'canaryG')] },
  };
  const collection = handWritten(
    [
      { name: 'Log in', request, response: [{ name: 'Fine', code: 200, body: '{"access_token":"canaryH"}' }] },
      { name: 'Form', request: form, description: 'Use canary-12345.' },
    ],
    {
      auth: { type: 'apikey', apikey: [pair('key', 'X-Key'), pair('value', 'canaryI')] },
      variable: [pair('token', 'canary-12345'), pair('url', 'https://example.com')],
      event: [
        {
          listen: 'prerequest',
          script: { exec: ["pm.environment.set('token', 'canaryJ');", "const apiKey = 'canaryK';"] },
        },
      ],
    },
  );
  const { warnings, err } = await publish({ collection });
  expect(uploaded() + err).not.toContain('canary');
  expect(warnings.map(({ code }) => code)).toEqual(Array(13).fill('credential-withheld'));
  const { item, variable } = held.collections[0].value;
  expect(valuesOf(item[0].request.header)).toMatchObject({
    Authorization: 'Bearer {{secret_log_in_authorization}}',
    'X-Api-Key': '{{key}}',
  });
  expect(item[0].request.body.raw).toBe(
    '{"password": "{{secret_log_in_body}}", "token": "{{token}}", "secret": "{{secret_log_in_body_2}}"}',
  );
  expect(item[1].request.description).toBe('Use {{token}}.');
  expect(valuesOf(variable)).toMatchObject({ token: '', url: 'https://example.com', secret_log_in_authorization: '' });
  expect((await publish({ collection })).actions).toEqual(['unchanged']);
});

it('finds credentials in the rarer places too, and keeps their shape', async () => {
  const { publish, held, uploaded } = await publishing();
  const request = {
    method: 'POST',
    url: { host: ['example', 'com'], auth: { user: 'ann', password: 'canaryA' } },
    auth: {
      type: 'oauth2',
      oauth2: [{ key: 'tokenRequestParams', value: [{ key: 'client_secret', value: 'canaryB' }] }],
    },
    body: { mode: 'graphql', graphql: { query: 'mutation { logIn(user: "ann", password: "canaryC") { id } }' } },
    certificate: { passphrase: 'canaryD' },
    proxy: { host: 'proxy.example', port: 3128 },
  };
  const exec = [
    "pm.request.headers.add({ key: 'X-Api-Key', value: 'canaryE' });",
    "add({ key: 'Accept', value: 'a/b' });",
  ];
  const response = [{ name: 'Fine', code: 200, cookie: [{ name: 'sid', value: 'canaryF', domain: 'a', path: '/b' }] }];
  const collection = handWritten([{ name: 'In', request, response, event: [{ listen: 'test', script: { exec } }] }], {
    variable: [{ key: 'chat', value: 'https://hooks.slack.com/services/T01/B02/canaryG-0123456789' }],
  });
  await publish({ collection });
  expect(uploaded()).not.toContain('canary');
  expect(uploaded()).toContain('{"name":"sid","value":"{{secret_in_sid}}","domain":"a","path":"/b"}');
  expect(held.collections[0].value.item[0]).toMatchObject({
    event: [{ script: { exec: [expect.stringContaining("'{{secret_in_script}}'"), exec[1]] } }],
    request: {
      proxy: request.proxy,
      auth: { oauth2: [{ value: [{ key: 'client_secret', value: '{{secret_in_client_secret}}' }] }] },
    },
  });
  expect((await publish({ collection })).actions).toEqual(['unchanged']);
});

it.each([
  ['an API key that is the Basic user', { auth: basic('canary-k3y', 'X') }],
  ['a variable that an auth block sends', { auth: basic('ann', '{{k}}'), variable: [{ key: 'k', value: 'canary' }] }],
  ['a list under the name of a secret', { body: { mode: 'raw', raw: '{"apiKeys": ["canaryA", "canaryB"]}' } }],
  ['a field of JSON in a query', { url: 'https://example.com?q=%7B%22password%22%3A%22canary%22%7D' }],
  [
    'a copy in another spelling',
    { description: 'Use a%252Bcanary-1.', variable: [{ key: 'token', value: 'a+canary-1' }] },
  ],
])('withholds %s', async (_, { variable, ...request }) => {
  const { publish, uploaded } = await publishing();
  const item = { name: 'In', request: { method: 'POST', url: 'https://example.com', ...request } };
  await publish({ collection: handWritten([item], { variable }) });
  expect(uploaded()).not.toContain('canary');
});

it('empties a variable of the environment that an auth block sends, or that holds an encoded secret', async () => {
  const { publish, held } = await publishing();
  await publish({
    collection: handWritten([], { auth: basic('{{who}}', '{{k}}') }),
    environment: environment({ who: 'ann', k: 'canary-12', state: btoa('x=canary-12') }),
  });
  expect(valuesOf(held.environments[0].value.values)).toEqual({ who: 'ann', k: '', state: '' });
});

it("leaves a spec's samples alone, and withholds a credential from the overrides", async () => {
  const { publish, uploaded } = await publishing();
  const login = { operationId: 'login', requestBody: json(record({ password: { ...text, example: 'sample-pw1' } })) };
  const spec = openapi({ 'POST /login': login });
  expect((await publish({ spec })).warnings).toEqual([]);
  expect(uploaded()).toContain('sample-pw1');
  const overrides = { overrides: [{ operation: 'login', body: { '$.password': 'canary' } }] };
  expect((await publish({ spec, overrides })).err).toContain('credential-withheld');
  expect(uploaded()).not.toContain('canary');
});

it('publishes the public settings of a login, and no credential that is named like one', async () => {
  const { publish, held } = await publishing();
  const bearer = { type: 'http', scheme: 'bearer' };
  await publish({
    spec: openapi({ 'GET /a': read('A') }, { securitySchemes: { o: bearer, resource: bearer } }),
    environment: environment({ auth_resource: 'canary' }),
    auth: { o: { audience: 'shop', resource: 'urn:r', clientId: 'urn:c', clientSecret: 'canary', params: 'a=canary' } },
  });
  expect(valuesOf(held.environments[0].value.values)).toEqual({
    auth_resource: '',
    auth_o_audience: 'shop',
    auth_o_resource: 'urn:r',
    auth_o_clientId: 'urn:c',
    auth_o_clientSecret: '',
    auth_o_params: '',
  });
});
