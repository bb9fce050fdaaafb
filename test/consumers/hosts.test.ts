import { expect, test } from 'vitest';
import { openapi } from '../support/openapi.js';
import { startServer } from '../support/server.js';
import { contract, get, script, verify } from './contracts.js';

const answer = () => ({ json: {} });
const servers = async () => ({ provider: await startServer(answer), mock: await startServer(answer) });
const urls = ({ seen }) => seen.map(({ url }) => url);
const one = (collection, options, files = {}) =>
  verify({ 'c.json': collection, ...files }, { collection: 'c.json', ...options });

const spellings = {
  'any variable': (url) => [['{{url}}/pets/7?a=1'], { url }],
  'a variable without a value': () => [['{{gateway}}/pets/7?a=1'], { gateway: '' }],
  'a variable that ends in a slash': (url) => [['{{url}}pets/7?a=1'], { url: `${url}/` }],
  'baseUrl that ends in a slash': (url) => [['{{baseUrl}}pets/7?a=1'], { baseUrl: `${url}/` }],
  'a variable inside another': (url) => [['{{pets}}/7?a=1'], { pets: '{{url}}/pets', url }],
  'a variable before the base path': (url) => [['{{url}}/v1/pets/7?a=1'], { url }],
  'a scheme before a variable': (url) => [['http://{{baseUrl}}/pets/7?a=1'], { baseUrl: new URL(url).host }],
  'host and port': (url) => [['http://{{host}}:{{port}}/pets/7?a=1'], { host: '127.0.0.1', port: new URL(url).port }],
  'a fixed address': (url) => [[`${url}/pets/7?a=1`]],
  'a fixed address in parts': (url) => {
    const [query, variable] = [[{ key: 'a', value: '1' }], [{ key: 'id', value: '7' }]];
    const parts = { protocol: 'http', host: ['127', '0', '0', '1'], port: new URL(url).port, path: ['pets', ':id'] };
    return [[{ name: 'Pets', item: [get({ raw: 'x', ...parts, query, variable })] }]];
  },
  'a variable that a script sets': (url) => [
    [get('{{url}}/pets/7?a=1', script('prerequest', `postman.setEnvironmentVariable("url", "${url}");`))],
  ],
};

test.each(Object.keys(spellings))('the base URL replaces a mock that is written as %s', async (spelling) => {
  const { provider, mock } = await servers();
  const done = await one(contract('C', ...spellings[spelling](mock.url)), { baseUrl: `${provider.url}/v1` });
  expect([urls(provider), urls(mock), done.status, done.warnings]).toEqual([['/v1/pets/7?a=1'], [], 'passed', []]);
});

test('all names of one server are replaced, and a link from a reply is followed', async () => {
  const { provider, mock } = await servers();
  const link = script('test', "pm.variables.set('next', pm.variables.get('url') + '/next');");
  const items = [get('{{url}}/a', link), '{{next}}', '{{host}}/b', `${mock.url}/c`];
  await one(contract('C', items, { url: mock.url, host: `${mock.url}/` }), { baseUrl: provider.url });
  expect([urls(provider), urls(mock)]).toEqual([['/a', '/next', '/b', '/c'], []]);
});

test.each(['url', 'baseUrl'])(
  "a script that reads the collection's {{%s}}, or another name for it, gets the provider",
  async (name) => {
    const { provider, mock } = await servers();
    const other = await startServer(answer);
    const send = (from, path = '') => `pm.sendRequest(pm.collectionVariables.get('${from}') + '${path}');`;
    const login = script('prerequest', send(name, '/login'), send('tokenUrl'), send('otherUrl'));
    const own = { [name]: mock.url, tokenUrl: `${mock.url}/token`, otherUrl: `${other.url}/other` };
    await one(contract('C', [get(`{{${name}}}/a`, login)], own), { baseUrl: `${provider.url}/v1` });
    expect([urls(provider).sort(), urls(mock), urls(other)]).toEqual([
      ['/v1/a', '/v1/login', '/v1/token'],
      [],
      ['/other'],
    ]);
  },
);

test('of two servers, the user must set the one that is not the provider', async () => {
  const { provider, mock } = await servers();
  const login = await startServer(answer);
  const collection = contract('C', ['{{login}}/token', '{{url}}/a'], { url: mock.url, login: login.url });
  await expect(one(collection, { baseUrl: provider.url })).rejects.toThrow(/\{\{login\}\}.*\{\{url\}\}.*ambiguous/);
  await one(collection, { baseUrl: provider.url, envVar: { login: login.url } });
  expect([login, provider, mock].map(urls)).toEqual([['/token'], ['/a'], []]);
});

test('a server beside the provider is left alone, and named without its password', async () => {
  const { provider, mock } = await servers();
  const collection = contract('C', ['{{baseUrl}}/a', '{{other}}/b'], { other: mock.url.replace('//', '//me:pw@') });
  const { warnings } = await one(collection, { baseUrl: provider.url });
  expect([urls(provider), urls(mock)]).toEqual([['/a'], ['/b']]);
  expect(warnings).toEqual([`own-host: 1 request goes to {{other}} (${mock.url}), not to the base URL`]);
});

test("--base-url beats an environment's variable, but not --env-var", async () => {
  const { provider, mock } = await servers();
  const collection = contract('C', ['{{url}}/a']);
  await one(collection, { baseUrl: provider.url, environment: 'mock.env' }, { 'mock.env': `url=${mock.url}` });
  expect([urls(provider), urls(mock)]).toEqual([['/a'], []]);
  const { warnings } = await one(collection, { baseUrl: provider.url, envVar: { url: mock.url } });
  expect([urls(mock), warnings]).toEqual([['/a'], [expect.stringMatching(`^base-url-unused: .*${mock.url}`)]]);
});

test("an environment's baseUrl is the base URL too", async () => {
  const { provider, mock } = await servers();
  const files = { 'staging.env': `baseUrl=${provider.url}` };
  await one(contract('C', ['{{url}}/a'], { url: mock.url }), { environment: 'staging.env' }, files);
  expect([urls(provider), urls(mock)]).toEqual([['/a'], []]);
});

test('without a base URL, a consumer that stays with its mock is named, and one without a server is refused', async () => {
  const { provider, mock } = await servers();
  const files = { 'c/a.json': contract('A', ['{{url}}/a']), 'c/b.json': contract('B', ['{{h}}/b'], { h: mock.url }) };
  const { warnings } = await verify(files, { collection: 'c', envVar: { url: provider.url } });
  expect(warnings).toEqual([`own-host: 1 request goes to {{h}} (${mock.url}), because no base URL is given`]);
  await expect(verify(files, { collection: 'c' })).rejects.toThrow(/a\.json: There is no server to test/);
  expect((await verify(files, { collection: 'c/b.json' })).warnings).toEqual([]);
});

test('a consumer that misses the base URL is named beside a spec too', async () => {
  const { provider, mock } = await servers();
  const options = { spec: 'api.json', baseUrl: provider.url, envVar: { url: mock.url } };
  const { warnings } = await one(contract('C', ['{{url}}/a']), options, { 'api.json': openapi({ 'GET /a': {} }) });
  expect(warnings).toContainEqual(expect.stringMatching(/^base-url-unused/));
});
