import { expect, test } from 'vitest';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const key = (name) => ({ type: 'apiKey', in: 'header', name });
const securitySchemes = {
  basic: { type: 'http', scheme: 'basic' },
  appKey: key('X-App'),
  userKey: key('X-User'),
  oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } },
  unused: key('X-Unused'),
};
const both = { appKey: [], userKey: [] };
const paths = { 'GET /a': { security: [{ basic: [] }, { oauth: [] }, both] }, 'GET /b': { security: [both] } };

async function init(files = {}) {
  const project = makeProject({ 'api.json': openapi(paths, { securitySchemes }), ...files });
  return { project, ...(await project.waybill(['init', 'api.json'])) };
}

function uncommentAuth(project) {
  project.write('waybill.yaml', project.read('waybill.yaml').replace(/^# (?=auth:| {2})/gm, ''));
}

test('prints a flag and a variable for each scheme', async () => {
  const { stdout } = await init();
  expect(stdout.match(/^ {2}--auth.*/gm).map((line) => line.trim().split(/ {2,}/))).toEqual([
    ['--auth basic=USER:PASSWORD', 'WAYBILL_AUTH_BASIC'],
    ['--auth appKey=KEY', 'WAYBILL_AUTH_APP_KEY'],
    ['--auth userKey=KEY', 'WAYBILL_AUTH_USER_KEY'],
    ['--auth oauth=CLIENT_ID:SECRET', 'WAYBILL_AUTH_OAUTH'],
    ['--auth unused=KEY', 'WAYBILL_AUTH_UNUSED'],
  ]);
});

test('tells alternatives from schemes that are needed together', async () => {
  expect((await init()).stdout).toContain('For 1 operation: basic, or oauth, or appKey with userKey.');
});

test('the next command has no more credentials than the operations need', async () => {
  expect((await init()).stdout).toContain('Next: WAYBILL_AUTH_APP_KEY=… WAYBILL_AUTH_USER_KEY=… npx waybill learn');
});

test('waybill.yaml has a line for each scheme', async () => {
  const { project } = await init();
  expect(project.read('waybill.yaml').match(/(?<=^# {3})\w+/gm)).toEqual(Object.keys(securitySchemes));
});

test.each(['petAuth', 'clé', "a b'; #\nbaseUrl: $(x)"])(
  'the line of the scheme %j works once it is uncommented',
  async (name) => {
    const server = await startServer(() => ({ status: 204 }));
    const { project } = await init({
      'api.json': openapi({ 'GET /a': { security: [{ [name]: [] }] } }, { securitySchemes: { [name]: key('X-K') } }),
    });
    uncommentAuth(project);
    const [variable] = /(?<=\$\{)\w+/.exec(project.read('waybill.yaml'));
    await project.waybill(['run', '--base-url', server.url], { [variable]: 'k-1' });
    expect(server.seen[0].headers['x-k']).toBe('k-1');
  },
);

test('a name that no variable can spell is given by a quoted flag', async () => {
  const spec = openapi({ 'GET /a': { security: [{ 'é $(x)': [] }] } }, { securitySchemes: { 'é $(x)': key('X-K') } });
  expect((await init({ 'api.json': spec })).stdout).toContain("Next: npx waybill learn --auth 'é $(x)'=KEY --base-url");
});

const KEPT = { variables: { baseUrl: 'http://127.0.0.1:1', auth_appKey: 'a', auth_userKey: 'u', auth_unused: 'x' } };

test.each([
  [{ 'waybill.overrides.yaml': KEPT }],
  [{ 'waybill.yaml': { spec: 'api.json', overrides: 'mine.json' }, 'mine.json': KEPT }],
])('asks for nothing that kept overrides set', async (files) => {
  const { stdout } = await init(files);
  expect(stdout).toMatch(/package\.json\n\nNext: npx waybill learn\n/);
});

test('kept overrides that do not fit the spec are a warning', async () => {
  const { code, stderr } = await init({ 'waybill.overrides.yaml': { overrides: [{ operation: 'gone', skip: 'x' }] } });
  expect(stderr).toMatch(/^warning: .*gone/);
  expect(code).toBe(0);
});
