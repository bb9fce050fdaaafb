// No command asks for a variable that the overrides set.
import { expect, test } from 'vitest';
import { lackingCredentials } from '../../src/plan/index.js';
import { planOf, step } from '../collection/harness.js';
import { integer, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  key: { type: 'apiKey', in: 'header', name: 'X-Key' },
};
const spec = openapi({ 'GET /a': { security: [{ bearer: [] }, { key: [] }] } }, { securitySchemes });
const SOURCE = ['--spec', 'api.json', '--overrides', 'o.json'];
const sends = (name) => [{ operation: 'GET /a', query: { q: `{{${name}}}` } }];
const header = [{ key: 'Authorization', value: 'Bearer {{$guid}}' }];

async function projectWith(overridesFor) {
  const server = await startServer(({ path }) =>
    path === '/login' ? { json: { token: 'tok-1', url: `${server.url}/v1` } } : { status: 204 },
  );
  const project = makeProject({ 'api.json': spec, 'o.json': overridesFor(server.url) });
  const build = () => project.waybill(['build', ...SOURCE, '--out', 'c.json']);
  return { project, server, build };
}

const askedIn = (project) => JSON.parse(project.read('c.json')).info.description.match(/(?<=^- `)[^`]+/gm) ?? [];

const discovers = (url) => ({
  setup: [{ request: { url: `${url}/login` }, capture: { baseUrl: '$.url', auth_bearer: '$.token' } }],
});

/** The overrides, and what their collection lacks without them. */
const CASES = [
  [
    'secrets',
    (baseUrl) => ({ variables: { baseUrl, auth_bearer: 't', password: 'p' }, overrides: sends('password') }),
    ['password', 'auth_bearer'],
  ],
  [
    'references',
    (host) => ({ variables: { baseUrl: '{{host}}/v1', host, auth_bearer: '{{token}}', token: 't' } }),
    ['token'],
  ],
  ['captures', discovers, []],
  [
    "a rule's header",
    (baseUrl) => ({ variables: { baseUrl }, overrides: [{ operation: '*', headers: { 'X-Key': '{{$guid}}' } }] }),
    [],
  ],
  [
    "a target rule's header",
    (baseUrl) => ({ variables: { baseUrl }, overrides: [{ target: '$..request', set: { '$.header': header } }] }),
    [],
  ],
];

test.each(CASES)('no command asks for what is set by %s', async (_, overridesFor) => {
  const { project, build } = await projectWith(overridesFor);
  const endings = [
    await project.waybill(['plan', ...SOURCE]),
    await build(),
    await project.waybill(['run', ...SOURCE]),
  ];
  for (const { code, output } of endings) {
    expect(output).not.toMatch(/must supply|credentials-missing/);
    expect(code).toBe(0);
  }
});

test.each(CASES)('with %s, the collection asks only for what is withheld', async (_, overridesFor, withheld) => {
  const { project, build } = await projectWith(overridesFor);
  await build();
  expect(askedIn(project)).toEqual(withheld);
});

test('without overrides, the collection asks for the server and each scheme', async () => {
  const { project, build } = await projectWith(() => ({}));
  await build();
  expect(askedIn(project)).toEqual(['baseUrl', 'auth_bearer', 'auth_key']);
});

test('build names a withheld secret apart from what nothing sets', async () => {
  const { build } = await projectWith(() => ({ variables: { password: 'p' }, overrides: sends('password') }));
  expect((await build()).stdout).toMatch(/must supply: baseUrl\nSecrets kept out of the file.*: password\n$/);
});

test.each([
  [{ auth_bearer: 't' }, 'auth_bearer'],
  [{ auth_bearer: '{{token}}', token: 't' }, 'token'],
])('a collection that runs without %j asks for %s', async (variables, name) => {
  const { project, build } = await projectWith((baseUrl) => ({ variables: { baseUrl, ...variables } }));
  await build();
  expect((await project.waybill(['run', 'c.json'])).stderr).toContain(`Pass --env-var ${name}=VALUE`);
  expect((await project.waybill(['run', 'c.json', '--auth', 'key=k'])).stderr).not.toContain('warning');
});

test('a credential that refers to an unset variable asks for that one', async () => {
  const { project } = await projectWith((baseUrl) => ({ variables: { baseUrl, auth_bearer: '{{token}}' } }));
  expect((await project.waybill(['run', ...SOURCE])).stderr).toContain('Pass --env-var token=VALUE');
});

test('a built collection that captures its base URL is not asked for one', async () => {
  const { project, server, build } = await projectWith(discovers);
  await build();
  await project.waybill(['run', 'c.json']);
  expect(server.seen.map(({ path }) => path)).toEqual(['/login', '/v1/a']);
});

test('a base URL is asked for if the step that captures it needs one', async () => {
  const { project } = await projectWith(() => discovers(''));
  expect((await project.waybill(['run', ...SOURCE])).stderr).toContain('base-url-missing');
});

test("a setup beside a built collection may capture that collection's input", async () => {
  const { project, server, build } = await projectWith((baseUrl) => ({
    variables: { baseUrl },
    overrides: sends('team'),
  }));
  await build();
  project.write('more.json', { setup: [{ request: { url: '/login' }, capture: { team: '$.token' } }] });
  await project.waybill(['run', 'c.json', '--overrides', 'more.json']);
  expect(server.seen.at(-1)?.url).toBe('/a?q=tok-1');
});

test('of a client whose id is set, only the secret is asked for', async () => {
  const { project, build } = await projectWith((baseUrl) => ({ variables: { baseUrl, auth_o_clientId: 'urn:c' } }));
  const o = { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } };
  project.write('api.json', openapi({ 'GET /a': { security: [{ o: [] }] } }, { securitySchemes: { o } }));
  await build();
  expect(askedIn(project)).toEqual(['auth_o_clientSecret']);
});

test("an actor's step does not ask for the default actor's credentials", () => {
  const secured = (more) => planOf([step('GET /a', { security: [{ basic: [] }], ...more })]);
  const schemes = { basic: { type: 'basic' } };
  expect(lackingCredentials(secured({ actor: 'reader' }), schemes)).toEqual([]);
  expect(lackingCredentials(secured({}), schemes)).toHaveLength(1);
});

test('cleanup deletes what a run left on a server that Setup found', async () => {
  let deleteStatus = 500;
  const server = await startServer(({ method, path }) => {
    if (path === '/login') return { json: { token: 'tok-1', url: `${server.url}/v1` } };
    return method === 'POST' ? { status: 201, json: { id: 7 } } : { status: deleteStatus };
  });
  const parameters = [{ in: 'path', name: 'id', required: true, schema: integer }];
  const paths = {
    'POST /pets': { responses: { 201: json(record({ id: integer })) } },
    'DELETE /pets/{id}': { parameters },
  };
  const project = makeProject({ 'api.json': openapi(paths), 'o.json': discovers(server.url) });
  await project.waybill(['run', ...SOURCE]);
  deleteStatus = 204;
  server.seen.length = 0;
  await project.waybill(['cleanup', 'waybill-report', ...SOURCE]);
  expect(server.seen.map(({ method, path }) => `${method} ${path}`)).toEqual(['GET /login', 'DELETE /v1/pets/7']);
});
