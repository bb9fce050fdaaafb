// What a folder remembers of its runs, and `waybill cleanup`.
import { existsSync, renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cleanup as cleanUpInLibrary } from '../../src/index.js';
import { json, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { killedRun } from './running.js';

const STORE = [
  { path: 'regale', lock: 'etag' },
  { path: 'kisten', parent: 'regale' },
];
const isBoxUpdate = ({ method, path }) => method === 'PATCH' && path.includes('kisten');
const killed = (options) => killedRun(STORE, isBoxUpdate, options);

test('cleanup deletes children first, and sends no other write', async () => {
  const { api, cleanup } = await killed();

  expect((await cleanup('killed')).code).toBe(0);
  expect(api.writes()).toEqual(['DELETE /regale/101/kisten/103', 'DELETE /regale/101']);
});

test('a second cleanup sends nothing', async () => {
  const { api, cleanup } = await killed();
  await cleanup('killed');
  api.seen.length = 0;

  expect(await cleanup('killed')).toMatchObject({ code: 0, stdout: 'Nothing is left.\n' });
  expect(api.seen).toEqual([]);
});

test('report names what a killed run has left', async () => {
  const { report } = await killed();

  expect((await report('killed')).output).toMatch(
    /Not undone\s+△ regale \/regale\/101, .*\n△ kisten \/regale\/101\/kisten\/103, /,
  );
});

test('in lanes too, a create is on disk before the server gets it', async () => {
  const isBoxCreate = ({ method, path }) => method === 'POST' && path.includes('kisten');
  const { api, cleanup } = await killedRun(STORE, isBoxCreate, { args: ['--concurrency', '2'] });
  await cleanup('killed');

  expect(api.writes()).toContainEqual(expect.stringMatching(/^DELETE .*kisten/));
});

test('a later run warns of the records, and keeps them', async () => {
  const { api, project, target, cleanup } = await killed();
  const { stderr } = await project.waybill(['run', ...target, '--report-dir', 'killed']);
  await cleanup('killed');

  expect(stderr).toMatch(/Earlier runs have left 2 records.*\[records-left\]/);
  expect(api.left()).toEqual([]);
});

test('cleanup refuses another server, and names the right one', async () => {
  const { api, project } = await killed();
  const other = await startServer(() => ({ status: 204 }));
  const { code, stderr } = await project.waybill(['cleanup', 'killed', '--spec', 'api.json', '--base-url', other.url]);

  expect({ code, sent: other.seen }).toEqual({ code: 2, sent: [] });
  expect(stderr).toContain(api.url);
});

test('cleanup sends no id to the delete of another spec', async () => {
  const { api, project, cleanup } = await killed();
  project.write('api.json', JSON.stringify(api.spec).replaceAll('"/regale', '"/v2/regale'));
  const { code, stdout } = await cleanup('killed');

  expect({ code, sent: api.seen }).toEqual({ code: 1, sent: [] });
  expect(stdout).toContain('have no DELETE /regale/{id} for it');
});

test('cleanup takes a built collection too', async () => {
  const { api, project } = await killed();
  await project.waybill(['build', '--spec', 'api.json', '--out', 'built.json']);
  await project.waybill(['cleanup', 'killed', '--collection', 'built.json', '--base-url', api.url]);

  expect(api.writes()).toEqual(['DELETE /regale/101/kisten/103', 'DELETE /regale/101']);
});

test('cleanup logs in with the user’s setup', async () => {
  const login = `setup: [{ request: { method: POST, url: /login }, capture: { ticket: $.ticket } }]
overrides: [{ operation: '*', headers: { X-Ticket: '{{ticket}}' } }]`;
  const interfere = ({ path, headers }, answer) => {
    if (path === '/login') return { json: { ticket: 'ticket-5e17b0' } };
    return headers['x-ticket'] ? answer() : { status: 401 };
  };
  const args = ['--overrides', 'login.yaml'];
  const { api, cleanup } = await killed({ args, interfere, files: { 'login.yaml': login } });

  expect((await cleanup('killed', ...args)).code).toBe(0);
  expect(api.left()).toEqual([]);
});

test('what cleanup cannot delete stays listed until it is forgotten', async () => {
  const interfere = ({ method, path }, answer) =>
    method === 'DELETE' && path.includes('/101') ? { status: 403 } : answer();
  const { project, cleanup } = await killed({ interfere });

  expect(await cleanup('killed')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('its delete answered 403'),
    stderr: expect.stringMatching(/✗ .*→ 403/),
  });
  expect((await project.waybill(['cleanup', 'killed', '--forget'])).code).toBe(0);
  expect(existsSync(project.path('killed/records.ndjson'))).toBe(false);
});

test('a child that refuses its delete and goes with its parent is no failure of cleanup', async () => {
  const interfere = ({ method, path }, answer) =>
    method === 'DELETE' && path.includes('kisten') ? { status: 422 } : answer();
  const { cleanup } = await killed({ interfere });

  expect(await cleanup('killed')).toMatchObject({ code: 0, stderr: '' });
});

test('half a line at the end of the list does no harm', async () => {
  const { api, project, cleanup } = await killed();
  project.write('killed/records.ndjson', `${project.read('killed/records.ndjson')}{"v":1,"made":{"id":"7`);
  await cleanup('killed');

  expect(api.left()).toEqual([]);
});

test('a damaged list is refused with its line', async () => {
  const project = makeProject({ 'out/records.ndjson': '\n<<<<<<< ours\n' });

  expect(await project.waybill(['cleanup', 'out'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/records\.ndjson:2.*records-damaged/),
  });
});

test('a folder that does not exist is an error', async () => {
  expect((await makeProject().waybill(['cleanup', 'nowhere'])).code).toBe(2);
});

test('the library gives what it has removed', async () => {
  const { api, project } = await killed();
  const outcome = await cleanUpInLibrary({
    dirs: ['killed'],
    spec: 'api.json',
    baseUrl: api.url,
    host: { cwd: project.dir },
  });

  expect(outcome).toMatchObject({ removed: [{ resource: 'regale' }, { resource: 'kisten' }], left: [], failures: [] });
});

test('a monitor removes what its killed run has left, before it runs again', async () => {
  const { api, project, target } = await killed();
  project.write('watch/keep', '');
  renameSync(project.path('killed'), project.path('watch/run-000001'));
  const { stdout } = await project.waybill(['monitor', ...target, '--runs', '1', '--report-dir', 'watch']);

  expect(stdout).toMatch(/^Removed 2 records that earlier runs had left\n/);
  expect(api.left()).toEqual([]);
});

test('a record whose id is a secret is kept without it', async () => {
  const byToken = [{ in: 'path', name: 'token', required: true, schema: text }];
  const project = makeProject({
    'api.json': openapi({
      'POST /grants': { responses: { 201: json(record({ token: text })) } },
      'DELETE /grants/{token}': { parameters: byToken },
    }),
  });
  const server = await startServer(({ method }) =>
    method === 'POST' ? { status: 201, json: { token: 'canary-5e17b0' } } : { status: 403 },
  );
  const { output } = await project.waybill([
    'run',
    '--spec',
    'api.json',
    '--base-url',
    server.url,
    '--report-dir',
    'out',
  ]);

  expect(project.read('out/records.ndjson')).toContain('/grants/***');
  expect(output + project.readAll('out').join()).not.toContain('canary-5e17b0');
});
