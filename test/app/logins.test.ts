import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { openapi } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const securitySchemes = {
  head: { type: 'apiKey', in: 'header', name: 'X-K' },
  query: { type: 'apiKey', in: 'query', name: 'k' },
  oauth: { type: 'oauth2', flows: { password: { tokenUrl: '/token', scopes: {} } } },
};
const given = { a: 'canary-one', b: 'canary-two', c: 'canary-three', d: 'plain-value' };
const setup = [{ request: { url: '/login' }, capture: { a: '$.a', b: '$.b', c: '$.c', d: '$.d' } }];

async function journalOf(files, options) {
  const server = await startServer(({ path }) => (path === '/login' ? { json: given } : { status: 204 }));
  const project = makeProject(files);
  const { status } = await run({ overrides: 'o.json', baseUrl: server.url, host: makeHost(project.dir), ...options });
  expect(status).toBe('passed');
  return project.read('waybill-report/journal.ndjson');
}

test('a captured value that is sent as a credential is masked from the reply that gave it', async () => {
  const headers = { Authorization: '{{bearer}}', 'X-K': '{{b}}', 'X-Other': '{{d}}' };
  const journal = await journalOf(
    {
      'api.json': openapi({ 'GET /a': { security: [{ query: [] }] } }, { securitySchemes }),
      'o.json': { variables: { bearer: 'Bearer {{a}}' }, setup, overrides: [{ operation: 'GET /a', headers }] },
    },
    { spec: 'api.json', auth: { query: '{{c}}' } },
  );
  expect(journal).not.toContain('canary');
  expect(journal).toContain('plain-value');
});

test('so is one that a hand-written collection sends', async () => {
  const header = [
    { key: 'X-Api-Key', value: '{{b}}{{c}}' },
    { key: 'X-Other', value: '{{d}}' },
  ];
  const collection = {
    auth: { type: 'bearer', bearer: [{ key: 'token', value: '{{a}}' }] },
    item: [{ name: 'A', request: { method: 'GET', url: '{{baseUrl}}/a', header } }],
  };
  const journal = await journalOf({ 'c.json': collection, 'o.json': { setup } }, { collection: 'c.json' });
  expect(journal).not.toContain('canary');
  expect(journal).toContain('plain-value');
});

test('the terminal says why a login failed', async () => {
  const server = await startServer(() => ({ status: 400, json: { error: 'invalid_grant' } }));
  const { dir } = makeProject({
    'api.json': openapi({ 'GET /a': { security: [{ oauth: [] }] } }, { securitySchemes }),
  });
  const host = makeHost(dir);
  await run({ spec: 'api.json', baseUrl: server.url, auth: { oauth: 'me:hunter2' }, host });
  expect(host.out.text).toMatch(/Blocked\s+⊘ the login failed: \S+ answered 400: invalid_grant/);
});

async function oauthProject() {
  const server = await startServer(({ path }) =>
    path === '/token' ? { json: { access_token: 'tok-1' } } : { status: 204 },
  );
  const schemes = { oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } } };
  const secured = (tag) => ({ security: [{ oauth: [] }], tags: [tag] });
  const paths = { 'GET /a': secured('A'), 'GET /b': secured('B'), 'GET /c': secured('C') };
  const project = makeProject({ 'api.json': openapi(paths, { securitySchemes: schemes }) });
  const logins = () => server.seen.filter(({ path }) => path === '/token').map(({ body }) => body);
  return { project, logins, args: ['run', '--spec', 'api.json', '--base-url', server.url] };
}

test('settings of a login come from flags, the process and waybill.yaml', async () => {
  const { project, logins, args } = await oauthProject();
  project.write('waybill.yaml', 'auth:\n  oauth: { clientSecret: hunter2, resource: "urn:r" }\n');
  await project.waybill([...args, '--auth', 'oauth.audience=shop'], { WAYBILL_AUTH_OAUTH_CLIENT_ID: 'urn:c' });
  expect(logins()).toEqual(['grant_type=client_credentials&audience=shop&resource=urn%3Ar']);
});

test('lanes share the login of a client that is given in two parts', async () => {
  const { project, logins, args } = await oauthProject();
  await project.waybill([...args, '--auth', 'oauth.clientId=app', '--auth', 'oauth=hunter2', '--concurrency', '3']);
  expect(logins()).toHaveLength(1);
});

test.each([
  ['--auth', 'oauth.'],
  ['--env-var', 'auth_oauth_'],
])('of the settings given by %s, only the secret is masked', async (flag, prefix) => {
  const { project, args } = await oauthProject();
  const settings = {
    clientId: 'the-client',
    audience: 'the-audience',
    resource: 'the-resource',
    clientSecret: 'the-canary',
  };
  project.write('o.json', { overrides: [{ operation: 'GET /a', query: { echo: Object.values(settings).join('_') } }] });
  const flags = Object.entries(settings).flatMap(([name, value]) => [flag, `${prefix}${name}=${value}`]);
  await project.waybill([...args, '--overrides', 'o.json', ...flags]);
  expect(project.read('waybill-report/journal.ndjson')).toContain('the-client_the-audience_the-resource_***');
});

test('the credential of a scheme that is named like a setting stays out of the collection', async () => {
  const project = makeProject({
    'api.json': openapi({ 'GET /a': {} }, { securitySchemes: { my_resource: securitySchemes.head } }),
    'o.json': { variables: { auth_my_resource: 'canary' } },
  });
  await project.waybill(['build', '--spec', 'api.json', '--overrides', 'o.json', '--out', 'c.json']);
  expect(project.read('c.json')).not.toContain('canary');
});
