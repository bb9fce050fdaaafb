import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError, build, main, report, run, verifyPacts } from '../../src/index.js';
import { startBroker } from '../support/broker.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { interaction, pactOf } from '../support/pacts.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const counter = { responses: { 200: json(record({ n: int })) } };
const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  key: { type: 'apiKey', in: 'header', name: 'X-Key' },
};
const info = { name: 'Mine', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' };
const handWritten = (url, more) => ({ info, item: [{ name: 'Ping', request: { method: 'GET', url } }], ...more });

function setUp(files = {}) {
  const project = makeProject({
    'api.json': openapi(
      { 'GET /a': { ...counter, security: [{ bearer: [] }] }, 'GET /b': { ...counter, security: [{ key: [] }] } },
      { securitySchemes },
    ),
    'mine.json': handWritten('{{baseUrl}}/ping'),
    'needs.yaml': 'overrides:\n  - operation: "*"\n    query: { q: "{{team}}" }',
    ...files,
  });
  return { project, host: makeHost(project.dir) };
}

describe('build', () => {
  test('keeps a literal secret out of the collection, and lists it', async () => {
    const { project, host } = setUp({
      'o.yaml': `variables: { password: canary, login: { token: canary }, apiToken: "{{password}}", id: 9007199254740993 }
overrides: [{ operation: "*", query: { p: "{{apiToken}}", id: "{{id}}" } }]`,
    });
    const [built] = await build({ spec: 'api.json', overrides: 'o.yaml', out: 'c.json', host });
    expect(built).toMatchObject({ name: 'Test API', requests: 2, inputs: ['baseUrl', 'password', 'login'] });
    expect(project.read('c.json')).not.toContain('canary');
    expect(project.read('c.json')).toContain('9007199254740993');
  });

  test('a variable that only an expression reads must be supplied too', async () => {
    const { host } = setUp({
      'o.yaml': `overrides:
  - { operation: GET /a, capture: { first: $.n } }
  - { operation: GET /b, expect: { that: [body.n !== vars.frist, body.n >= vars.first + (vars.step ?? 0)] } }`,
    });
    const given = { spec: 'api.json', overrides: 'o.yaml', host };
    expect((await build(given))[0].inputs).toEqual(['baseUrl', 'frist']);
    await expect(run({ ...given, baseUrl: 'http://127.0.0.1:9' })).rejects.toMatchObject({
      diagnostics: [{ code: 'variable-unset', place: { file: 'o.yaml', line: 3 } }],
    });
  });

  test('warns of a credential that an override writes into the collection', async () => {
    const { host } = setUp({
      'o.yaml': `setup:
  - request: { method: POST, url: /login, body: { user: me, password: hunter2 } }
  - request: { method: POST, url: /login, body: { user: me, password: "{{password}}" } }
overrides:
  - { operation: GET /a, headers: { Authorization: Bearer abc } }
  - { operation: GET /b, headers: { Authorization: Bearer wrong }, expect: { status: 401 } }`,
    });
    const [{ warnings }] = await build({ spec: 'api.json', overrides: 'o.yaml', host });
    expect(warnings.map(({ code, place }) => `${code} ${place.line}`)).toEqual([
      'credential-in-collection 2',
      'credential-in-collection 5',
    ]);
  });

  test('warns that overrides do not read variables of the process', async () => {
    const { host } = setUp({
      'o.yaml': 'variables: { token: "${TOKEN}" }\noverrides: [{ operation: GET /a, query: { q: "${TEAM}" } }]',
    });
    const [{ warnings }] = await build({ spec: 'api.json', overrides: 'o.yaml', host });
    expect(warnings).toMatchObject([
      { hint: 'Write {{TOKEN}}, and pass --env-var TOKEN="$TOKEN".' },
      { place: { line: 2 } },
    ]);
  });

  test('edits a hand-written collection, and writes nothing without `out`', async () => {
    const { host } = setUp({ 'o.yaml': 'overrides: [{ target: "$.item[0]", set: { $.name: Pong } }]' });
    const [{ collection, file }] = await build({ collection: 'mine.json', overrides: ['o.yaml'], host });
    expect([collection.item[0].name, file]).toEqual(['Pong', undefined]);
    await expect(build({ collection: 'mine.json', readOnly: true, host })).rejects.toThrow(/--read-only/);
  });

  test('writes every API or none', async () => {
    const apis = { v1: { spec: 'api.json', out: '1.json' }, v2: { spec: 'v2.json', out: '2.json' } };
    const { project, host } = setUp({ 'waybill.json': { apis } });
    await expect(build({ host })).rejects.toThrow(/v2\.json/);
    expect(existsSync(project.path('1.json'))).toBe(false);
    project.write('v2.json', project.read('api.json'));
    await expect(build({ host, out: 'both.json' })).rejects.toThrow(/Several collections/);
    await build({ host });
    expect(['1.json', '2.json'].map((file) => JSON.parse(project.read(file)).info.name)).toEqual([
      'Test API (v1)',
      'Test API (v2)',
    ]);
  });

  test.each([
    ['./api.json', /overwrite its own input/],
    ['waybill.yaml', /overwrite its own input/],
    ['.', /a folder is in the way/],
    ['mine.json/c.json', /a file is in the way/],
  ])('refuses to write to %s', (out, message) =>
    expect(build({ spec: 'api.json', out, host: setUp().host })).rejects.toThrow(message),
  );
});

describe('run', () => {
  test('returns its outcome, warns once about credentials, and report gives the same', async () => {
    const server = await startServer(({ path }) => ({ json: { n: path === '/a' ? 1 : null } }));
    const { project, host } = setUp({ 'rows.csv': 'team\nred\n' });
    const seen = [];
    const onResult = ({ verdict }) => seen.push(verdict);
    const options = { spec: 'api.json', overrides: 'needs.yaml', iterationData: 'rows.csv', header: { 'x-key': 'k' } };
    const outcome = await run({ ...options, baseUrl: server.url, onResult, host: { cwd: project.dir } });
    expect(outcome).toMatchObject({
      status: 'failed',
      counts: { passed: 1, failed: 1 },
      reportDir: project.path('waybill-report'),
    });
    expect(outcome.warnings).toMatchObject([
      { message: expect.stringMatching(/^1 operation/), hint: 'Pass --auth bearer=TOKEN' },
    ]);
    expect([seen, server.seen[0].url]).toEqual([['passed', 'failed'], '/a?q=red']);

    const again = await report({ dirs: ['waybill-report'], reporters: 'junit', host });
    expect([again.status, again.files]).toEqual(['failed', [project.path('waybill-report/junit.xml')]]);
    expect([...again.results()]).toEqual([...outcome.results()]);
  });

  test('a built collection takes --auth, --strict and the lines of its spec', async () => {
    const server = await startServer(() => ({ json: { n: 1, more: 1 } }));
    const { host } = setUp();
    await build({ spec: 'api.json', out: 'c.json', host });
    const options = { collection: 'c.json', baseUrl: server.url, host };
    await expect(run({ ...options, auth: { bearr: 't' } })).rejects.toThrow(/bearer, key/);
    const outcome = await run({ ...options, spec: 'api.json', strict: true, auth: { bearer: 'token-1' } });
    expect([outcome.counts.failed, server.seen[0].headers.authorization]).toEqual([2, 'Bearer token-1']);
    const [finding] = [...outcome.results()][0].checks.flatMap(({ findings }) => findings);
    expect(finding.place).toMatchObject({ file: 'api.json', line: expect.any(Number) });
  });

  test('a built collection still knows the variables that it needs', async () => {
    const server = await startServer(() => ({ json: { n: 1 } }));
    const { host } = setUp();
    await build({ spec: 'api.json', overrides: 'needs.yaml', out: 'c.json', host });
    await expect(run({ collection: 'c.json', host })).rejects.toThrow(
      /--base-url.*c\.json: Nothing sets \{\{team\}\}/s,
    );
    expect((await run({ collection: 'c.json', baseUrl: server.url, envVar: { team: 7 }, host })).status).toBe('passed');
  });

  test('hand-written collections need no base URL that they do not use, or set themselves', async () => {
    const server = await startServer(() => ({ status: 204 }));
    const exec = [`pm.environment.set("baseUrl", "${server.url}/script")`];
    const { host } = setUp({
      '1.json': handWritten(`${server.url}/absolute`),
      '2.json': handWritten('{{baseUrl}}', { variable: [{ key: 'baseUrl', value: `${server.url}/variable` }] }),
      '3.json': handWritten('{{baseUrl}}', { event: [{ listen: 'prerequest', script: { exec } }] }),
    });
    expect((await run({ collection: ['1.json', '2.json', '3.json'], host })).status).toBe('passed');
    expect(server.routes()).toEqual(['GET /absolute', 'GET /variable', 'GET /script']);
  });

  test('a run in which only the setup was sent is not green', async () => {
    const server = await startServer(() => ({ status: 204 }));
    const { host } = setUp({
      'writes.json': { info, item: [{ name: 'Wipe', request: { method: 'DELETE', url: '{{baseUrl}}/all' } }] },
      'o.yaml': 'setup: [{ request: { method: POST, url: /login } }]',
    });
    const outcome = await run({
      collection: 'writes.json',
      overrides: 'o.yaml',
      readOnly: true,
      baseUrl: server.url,
      host,
    });
    expect([outcome.status, server.routes()]).toEqual(['empty', ['POST /login']]);
  });

  test.each([
    [{ baseUrl: undefined }, /--base-url/],
    [{ baseUrl: undefined, spec: undefined, collection: 'mine.json' }, /--base-url/],
    [{ baseUrl: 'localhost:1' }, /does not start with http/],
    [{ spec: undefined }, /--spec/],
    [{ overrides: 'needs.yaml', envVar: { teem: 1 } }, /needs\.yaml:3: Nothing sets \{\{team\}\}.*"teem"/s],
    [{ overrides: 'skip.yaml' }, /would test nothing.*not today/s],
    [{ auth: { basic: 'a:b' } }, /The schemes are: bearer, key/],
    [{ reporters: ['qase'] }, /QASE_TESTOPS_API_TOKEN/],
    [{ reporters: ['junti'] }, /Did you mean "junit"/],
    [{ reportDir: 'api.json' }, /api\.json: Cannot write here/],
    [{ reporterOptions: { junit: { export: 'api.json/j.xml' } } }, /j\.xml: Cannot write here/],
    [{ folder: 'Absent' }, /Absent/],
    [{ spec: undefined, collection: 'mine.json', only: 'Ping' }, /--folder/],
    [{ baseURL: 'x' }, /Did you mean "baseUrl"/],
  ])('%j is refused before any request', async (options, message) => {
    const server = await startServer(() => ({}));
    const { project, host } = setUp({
      'skip.yaml': 'overrides: [{ operation: "*", skip: not today }]',
      'waybill-report/journal.ndjson': 'earlier',
    });
    const error = await run({ spec: 'api.json', baseUrl: server.url, host, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect([server.seen, project.read('waybill-report/journal.ndjson')]).toEqual([[], 'earlier']);
  });
});

describe('report', () => {
  test('a dry run that publishes verdicts needs no other destination', async () => {
    const broker = await startBroker();
    broker.publish(pactOf([interaction('/a')]), { version: 'w1', branch: 'main' });
    const server = await startServer(() => ({ json: { id: 7 } }));
    const host = makeHost(makeProject().dir, broker.env);
    const { reportDir } = await verifyPacts({ provider: 'Users', baseUrl: server.url, appVersion: 'p1', host });

    const { pacts } = await report({ dirs: [reportDir], publish: true, dryRun: true, host });
    expect(pacts).toMatchObject([{ consumer: 'Web', success: true }]);
    expect(broker.verifications).toEqual([]);
  });
});

describe('main', () => {
  test("runs a command in the host's folder and prints to the host", async () => {
    const { project, host } = setUp();
    expect(await main(['build', '--spec', 'api.json', '--out', 'c.json'], host)).toBe(0);
    expect(existsSync(project.path('c.json'))).toBe(true);
    expect(host.out.text).toContain('Wrote c.json');
  });

  test('gives the exit code for bad input, and does not reject', async () => {
    const { host } = setUp();
    expect(await main(['biuld'], host)).toBe(2);
    expect(host.err.text).toContain('Did you mean "build"');
  });

  test("leaves the caller's variables as they are", async () => {
    const { project } = setUp();
    const env = {};
    await main(['plan', '--spec', 'api.json', '--color', 'on'], { cwd: project.dir, env });
    expect(env).toEqual({});
  });
});
