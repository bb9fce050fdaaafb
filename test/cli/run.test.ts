import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const counter = { responses: { 200: json(record({ n: int })) } };
const spec = openapi({ 'GET /a': counter, 'GET /b': counter });
const secured = openapi(
  { 'GET /a': counter },
  { security: [{ bearer: [] }], securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
);
const collection = (url, more) => ({
  info: { name: 'Mine', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
  item: [{ name: 'Ping', request: { method: 'GET', url } }],
  ...more,
});
const healthy = () => ({ json: { n: 1 } });
const run = (project, line, env) => project.waybill(['run', ...line.split(' ')], env);
const spawnRun = (project, line, env) => project.spawn(['run', ...line.split(' ')], env);

test('a run passes, fails, and is reported again with the same exit code', async () => {
  const server = await startServer(({ path }) => ({ json: { n: path === '/bad/b' ? 'x' : 1 } }));
  const project = makeProject({ 'api.json': spec });
  // Node prints its deprecation warnings on the real stderr, so this run needs a process.
  const passed = await spawnRun(project, `--spec api.json --base-url ${server.url}/`);
  expect(passed).toMatchObject({ code: 0, stdout: expect.stringMatching(/2 passed\nReports: waybill-report\n$/) });
  expect(passed.output).not.toMatch(/Deprecation|warning/i);
  expect(readdirSync(project.path('waybill-report'))).toEqual(expect.arrayContaining(['journal.ndjson', 'junit.xml']));

  const failed = await run(project, `--spec api.json --base-url ${server.url}/bad -r json --report-dir red`);
  const output = `Testing "Test API" at ${server.url}/bad\n1 passed, 1 failed\nReports: red\n`;
  expect(failed).toMatchObject({ code: 1, output });
  expect((await project.waybill(['report', 'red', '-r', 'junit'])).code).toBe(1);
  expect(project.read('red/junit.xml')).toContain('<failure');
  expect((await project.waybill(['report', 'waybill-report', '--report-dir', 'copy'])).code).toBe(0);
  expect([existsSync(project.path('copy/junit.xml')), server.seen.length]).toEqual([true, 4]);

  project.write('killed/journal.ndjson', project.read('waybill-report/journal.ndjson').replace(/.*\n$/, ''));
  expect(await project.waybill(['report', 'killed', '-r', 'json'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('did not finish'),
  });
});

test('waybill.yaml runs two versions in one environment, and no secret is shown', async () => {
  const server = await startServer(({ headers }) => ({ json: { n: JSON.stringify(headers) } }));
  const project = makeProject({
    'ci/v1.json': secured,
    'ci/v2.json': spec,
    'ci/o.yaml':
      'variables: { apiKey: canary-1 }\noverrides: [{ operation: "*", headers: { X-One: "{{apiKey}} {{db}}" } }]',
    'ci/waybill.yaml': `overrides: o.yaml
apis: { v1: { spec: v1.json }, v2: { spec: v2.json } }
environments:
  stage:
    variables: { db: "\${DB_PASSWORD}" }
    apis: { v1: { baseUrl: "\${HOST}/v1" }, v2: { baseUrl: "\${HOST}/v2" } }`,
  });
  const env = { HOST: server.url, DB_PASSWORD: 'canary-2', WAYBILL_AUTH_BEARER: 'canary-3' };
  // In a child process, so that the output also has what a dependency prints by itself.
  const { code, output } = await spawnRun(project, '--config ci/waybill.yaml -e stage --header X-Two:canary-4', env);
  expect([code, server.routes()]).toEqual([1, ['GET /v1/a', 'GET /v2/a', 'GET /v2/b']]);
  expect(server.seen[0].headers).toMatchObject({
    'x-one': 'canary-1 canary-2',
    authorization: 'Bearer canary-3',
    'x-two': 'canary-4',
  });
  const reports = project.readAll('waybill-report');
  expect(output).toMatch(/v1 › .*v2 › /s);
  expect([output, ...reports].join()).not.toContain('canary');
});

test("a hand-written collection runs with Newman's flags and its own idea of baseUrl", async () => {
  const server = await startServer(() => ({ status: 204 }));
  const event = [{ listen: 'test', script: { exec: ['pm.test("no", () => pm.expect(1).to.equal(2))'] } }];
  const project = makeProject({
    'c.json': collection('http://{{baseUrl}}{{row}}/{{g}}/{{h}}', { event }),
    'e.json': { values: [{ key: 'baseUrl', value: `${new URL(server.url).host}/` }] },
    'g.json': { values: [{ key: 'g', value: 'file' }] },
    'rows.csv': 'row\none\ntwo\n',
  });
  const flags = '-g g.json --global-var h=flag -d rows.csv -x --verbose --color off --reporter-junit-export out/j.xml';
  expect((await run(project, `c.json -e e.json -r cli,junit ${flags}`)).code).toBe(0);
  expect(server.routes()).toEqual(['GET /one/file/flag', 'GET /two/file/flag']);
  expect(project.read('out/j.xml')).toContain('<failure');
});

test('the data file may be a pipe, which can be read only once', async () => {
  const server = await startServer(healthy);
  const project = makeProject({ 'c.json': collection(`${server.url}/{{row}}`) });
  execFileSync('mkfifo', [project.path('rows')]);
  // The writer must be another process, since this one is blocked while it reads the pipe.
  const writing = promisify(execFile)('sh', ['-c', 'printf "row\none\ntwo\n" > rows'], { cwd: project.dir });
  await Promise.all([run(project, 'c.json -d rows'), writing]);
  expect(server.routes()).toEqual(['GET /one', 'GET /two']);
});

test.each([
  ['alone', ''],
  ['judged by a spec', ' --spec api.json'],
])('a token captured for a collection is hidden before it is ever sent: %s', async (_, flags) => {
  const server = await startServer(() => ({ json: { sid: 'canary-value-7', ok: false } }));
  const request = { method: 'GET', url: '{{baseUrl}}/a', header: [{ key: 'Authorization', value: 'Bearer {{sid}}' }] };
  const login = { name: 'Log in', request: { method: 'POST', url: '{{baseUrl}}/login' } };
  const project = makeProject({
    'api.json': spec,
    'c.json': collection('', { item: [{ name: 'Ping', request }] }),
    'o.json': { setup: [{ ...login, capture: { sid: '$.sid' }, expect: { body: { '$.ok': true } } }] },
  });
  const { code, output } = await run(project, `c.json --overrides o.json --bail --base-url ${server.url}${flags}`);
  expect([code, server.routes()]).toEqual([1, ['POST /login']]);
  expect(project.read('waybill-report/journal.ndjson')).toContain('sid\\":\\"***');
  expect([output, ...project.readAll('waybill-report')].join()).not.toContain('canary');
});

test('results that cannot be delivered are exit 3, with the line that delivers them', async () => {
  const qase = await startServer(({ method }) =>
    method === 'GET'
      ? { json: { status: true, result: { entities: [] } } }
      : { status: 403, json: { errorMessage: 'No seat' } },
  );
  const server = await startServer(() => ({ json: {} }));
  const { code, stderr } = await makeProject({ 'api.json': spec }).waybill(
    [
      ...`run --spec api.json --base-url ${server.url} -r json,qase --reporter-qase-apiToken canary-5`.split(' '),
      '--report-dir',
      'my reports',
      '--reporter-qase-runName',
      "Ada's",
      '--min-coverage=50',
    ],
    { QASE_TESTOPS_PROJECT: 'DEMO', QASE_TESTOPS_API_HOST: qase.url },
  );
  expect(code).toBe(3);
  expect(stderr).toContain(
    `\n  waybill report 'my reports' -r qase --min-coverage 50 '--reporter-qase-runName=Ada'\\''s'\n`,
  );
  expect(stderr).toMatch(/--reporter-qase-apiToken again/);
  expect(stderr).not.toContain('canary');
});

test('a reader that leaves does not stop the run', async () => {
  const server = await startServer(healthy);
  const project = makeProject({ 'api.json': spec });
  const running = spawnRun(project, `--spec api.json --base-url ${server.url}`);
  running.child.stdout.destroy();
  running.child.stderr.destroy();
  expect([(await running).code, existsSync(project.path('waybill-report/junit.xml'))]).toEqual([0, true]);
});

describe('signals', () => {
  const files = { 'api.json': spec, 'o.yaml': 'teardown: [{ request: { method: POST, url: /logout } }]' };

  test('the first lets teardown and the reports happen', async () => {
    const project = makeProject(files);
    const server = await startServer(async ({ path }) => {
      if (path === '/a') await sleep(300, running.child.kill('SIGINT'));
      return healthy();
    });
    const running = spawnRun(project, `--spec api.json --overrides o.yaml --base-url ${server.url}`);
    expect([(await running).code, server.routes()]).toEqual([130, ['GET /a', 'POST /logout']]);
    expect(project.read('waybill-report/junit.xml')).toContain('<testcase');
  });

  test('the second stops at once', async () => {
    const server = await startServer(async ({ path }) => {
      running.child.kill('SIGTERM');
      return path === '/a' ? sleep(500, healthy()) : new Promise(() => {});
    });
    const project = makeProject(files);
    const running = spawnRun(
      project,
      `--spec api.json --overrides o.yaml --base-url ${server.url} --timeout-request 0`,
    );
    expect([(await running).code, existsSync(project.path('waybill-report/junit.xml'))]).toEqual([143, false]);
  });

  test('one that comes while the spec is fetched ends the command, and nothing is written', async () => {
    const server = await startServer(() => new Promise(() => running.child.kill('SIGTERM')));
    const project = makeProject();
    const running = spawnRun(project, `--spec ${server.url}/api.json --base-url ${server.url}`);
    expect([await running, readdirSync(project.dir)]).toMatchObject([{ code: 143, output: '' }, []]);
  });
});
