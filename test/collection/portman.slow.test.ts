import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { requestsOf, scriptText } from '../../src/collection/index.js';
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { makeProject, repoRoot } from '../support/project.js';
import { startServer } from '../support/server.js';

const TIMEOUT = 120_000;
const tags = ['Pets'];
const petReply = json(named('Pet'));

/** `production` stands for a server that the spec names and that must never be called. */
const specFor = (production) =>
  openapi(
    {
      'POST /pets': {
        operationId: 'addPet',
        tags,
        requestBody: json(record({ name: text, age: int, born: { ...text, format: 'date-time' } })),
        responses: { 201: petReply, 400: { description: 'Refused' } },
      },
      'GET /pets/{id}': { operationId: 'getPet', tags, servers: [{ url: production }], responses: { 200: petReply } },
      'DELETE /pets/{id}': { operationId: 'dropPet', tags },
    },
    {
      servers: [{ url: production }],
      security: [{ bearer: [] }],
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      schemas: { Pet: record({ id: int, name: text }) },
    },
  );

const everywhere = { openApiOperation: '*::/*', statusSuccess: { enabled: true }, schemaValidation: { enabled: true } };
const configFiles = {
  'portman/config.json': {
    version: 1,
    tests: {
      contractTests: { $ref: './portman/contract.json' },
      extendTests: [{ openApiOperationId: 'getPet', tests: ['file:scripts/named.js'] }],
      variationTests: [
        {
          openApiOperationId: 'addPet',
          openApiResponse: '400',
          variations: [
            {
              name: 'No name',
              overwrites: [{ overwriteRequestBody: [{ key: 'name', remove: true }] }],
              tests: { contractTests: [{ statusCode: { enabled: true, code: 400 } }] },
            },
          ],
        },
      ],
    },
    assignVariables: [{ openApiOperationId: 'addPet', collectionVariables: [{ responseBodyProp: 'id', name: 'pet' }] }],
    overwrites: [
      { openApiOperation: '*::/pets/{id}', overwriteRequestPathVariables: [{ key: 'id', value: '{{pet}}' }] },
    ],
    globals: { collectionPreRequestScripts: ['file:scripts/tenant.js'] },
  },
  'portman/contract.json': [everywhere],
  'scripts/named.js': "pm.test('Is Rex', () => pm.expect(pm.response.json().name).to.equal('Rex'));",
  'scripts/tenant.js': "pm.request.headers.add({ key: 'x-tenant', value: pm.collectionVariables.get('tenantName') });",
};
const source = ['--spec', 'api.json', '--portman-config', 'portman/config.json'];
const small = {
  'api.json': specFor('http://production.invalid'),
  'portman/config.json': { version: 1, tests: { contractTests: [everywhere] } },
};

test(
  "a config gives the tests of Portman's own command, in the same file every time",
  { timeout: TIMEOUT },
  async () => {
    const project = makeProject({ ...small, ...configFiles, '.env': 'PORTMAN_TENANT_NAME=tenant-from-file\n' });
    const before = readdirSync(project.dir);
    const env = { PORTMAN_BEARER_TOKEN: 'token-from-env' };
    const built = await project.waybill(['build', ...source, '-o', 'one.json'], env);
    expect(built).toMatchObject({ code: 0, stderr: '' });
    expect(built.stdout).toContain('A run must supply: baseUrl, tenantName, bearerToken');
    expect(readdirSync(project.dir)).toEqual([...before, 'one.json'].sort());
    expect(project.read('one.json')).not.toMatch(/token-from-env|tenant-from-file|production\.invalid/);

    await project.waybill(['build', ...source, '-o', 'two.json'], env);
    expect(project.read('two.json')).toBe(project.read('one.json'));

    const portman = join(repoRoot, 'node_modules/@apideck/portman/dist/index.js');
    const args = [portman, '-l', 'api.json', '-c', 'portman/config.json', '-o', 'theirs.json'];
    expect(spawnSync(process.execPath, args, { cwd: project.dir }).status).toBe(0);
    const [ours, theirs] = ['one.json', 'theirs.json'].map((file) => {
      const collection = JSON.parse(project.read(file));
      const scripts = ({ event = [] }) => event.map((one) => [one.listen, scriptText(one)]);
      const requests = requestsOf(collection).map(({ item, folders }) => [folders, item.name, scripts(item)]);
      return { requests, scripts: scripts(collection), auth: collection.auth };
    });
    expect(ours.requests).toHaveLength(4);
    expect(ours).toEqual(theirs);
  },
);

test('a run gets variables, overrides and reports, and stays on the base URL', { timeout: TIMEOUT }, async () => {
  const production = await startServer(() => ({ status: 500 }));
  const server = await startServer(({ method, path, json: body }) => {
    if (path === '/pets') return body.name === undefined ? { status: 400 } : { status: 201, json: { id: 7, name: '' } };
    return method === 'GET' ? { json: { id: 'seven', name: 'Rex' } } : { status: 204 };
  });
  const project = makeProject({
    ...configFiles,
    'api.json': specFor(production.url),
    '.env': `PORTMAN_TENANT_NAME=acme\nPORTMAN_BEARER_TOKEN=beaten\nPORTMAN_PET=0\nPORTMAN_BASE_URL=${server.url}\n`,
    'overrides.yaml': `
setup: [{ request: { method: POST, url: /seed } }]
teardown: [{ request: { method: DELETE, url: /seed } }]
overrides:
  - { operation: addPet, case: 12 }
  - { operation: "DELETE /pets/{id}", skip: It's kept }
  - { target: "$.item[?(@.name == 'Pets')]", set: { $.name: Animals } }
`,
  });
  const ran = await project.waybill(['run', ...source, '--overrides', 'overrides.yaml'], {
    PORTMAN_BEARER_TOKEN: 'token-from-env',
  });
  expect(ran).toMatchObject({ code: 1 });
  expect(server.routes()).toEqual(['POST /seed', 'POST /pets', 'GET /pets/7', 'POST /pets', 'DELETE /seed']);
  expect(production.seen).toEqual([]);
  expect(server.seen[1].headers).toMatchObject({ authorization: 'Bearer token-from-env', 'x-tenant': 'acme' });

  const journal = project.read('waybill-report/journal.ndjson');
  expect(journal + ran.output).not.toContain('token-from-env');
  const results = project.readNdjson('waybill-report/journal.ndjson');
  expect(results.filter(({ role }) => role === 'test')).toMatchObject([
    { verdict: 'passed', folders: ['Animals'], cases: { case: ['12'] } },
    { verdict: 'failed' },
    { verdict: 'skipped', reason: "It's kept" },
    { verdict: 'passed', cases: expect.not.objectContaining({ case: ['12'] }) },
  ]);
});

test('dropped checks and stray targets are named, and the options file counts', { timeout: TIMEOUT }, async () => {
  const spec = openapi(
    { 'GET /trees/{id}': { responses: { 200: json(named('Tree')) } }, 'GET /pets': { responses: { 200: petReply } } },
    { schemas: { Tree: record({ 'parent?': named('Tree') }), Pet: record({ id: int }) } },
  );
  const host = await startServer(({ headers }) => (headers['x-key'] === 'open' ? { json: spec } : { status: 401 }));
  const stray = { ...everywhere, openApiOperation: undefined, openApiOperationId: 'gone' };
  const project = makeProject({
    'config.json': { version: 1, tests: { contractTests: [everywhere, stray] } },
    'options.yaml': 'collectionName: Renamed\nrunNewman: true\n',
  });
  const line = `build --spec ${host.url}/spec --portman-config config.json --portman-options options.yaml -o out.json`;
  const { code, stdout, stderr } = await project.waybill([...line.split(' '), '--spec-header', 'X-Key: open']);
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining('Renamed, 2 requests') });
  expect(stderr.match(/Portman does not check.*/g)).toEqual([expect.stringMatching(/GET \/trees\/\{id\}.*to itself/)]);
  expect(stderr).toMatch(/"gone" matches no operation/);
  expect(stderr).toMatch(/no effect here: runNewman/);
});

test('a config and a spec in UTF-16 give the same collection', { timeout: TIMEOUT }, async () => {
  const files = {
    'api.json': openapi({ 'GET /pets': { summary: 'Größe' } }),
    'portman/config.json': small['portman/config.json'],
  };
  const inUtf16 = ([name, value]) => [name, Buffer.from(`\ufeff${JSON.stringify(value)}`, 'utf16le')];
  const [plain, wide] = [makeProject(files), makeProject(Object.fromEntries(Object.entries(files).map(inUtf16)))];
  for (const project of [plain, wide]) await project.waybill(['build', ...source, '-o', 'out.json']);
  expect(wide.read('out.json')).toBe(plain.read('out.json'));
  expect(wide.read('out.json')).toContain('Größe');
});

test('Portman gets every file of a spec as its overlays have changed it', { timeout: TIMEOUT }, async () => {
  const adding = (target, update, extended) => ({ overlay: '1.0.0', extends: extended, actions: [{ target, update }] });
  const project = makeProject({
    'api.json': openapi({ 'GET /pets': { responses: { 200: json({ $ref: 'parts/all.json#/A pet~1cat' }) } } }),
    'parts/all.json': { 'A pet/cat': record({ age: { $ref: '../age.json' } }) },
    'age.json': int,
    'portman/config.json': { version: 1, tests: { contractTests: [everywhere] } },
    'root.json': adding('$.info', { title: 'Mended' }),
    'part.json': adding('$', { maximum: 4711 }, 'age.json'),
  });

  await project.waybill(['build', ...source, '--overlay', 'root.json', '--overlay', 'part.json', '-o', 'out.json']);

  expect(JSON.parse(project.read('out.json')).info.name).toBe('Mended');
  expect(project.read('out.json')).toContain('\\"maximum\\":4711');
});

test('a build that is stopped leaves no folder behind', { timeout: TIMEOUT }, async () => {
  const project = makeProject({
    ...small,
    'node_modules/@apideck/portman/package.json': {},
    'node_modules/@apideck/portman/dist/lib.js': `exports.getConfig = () => new Promise(() => {
      setTimeout(() => {}, ${TIMEOUT});
      require('node:fs').writeFileSync(__dirname + '/started', '');
    });`,
    'tmp/kept': '',
  });
  const running = project.spawn(['build', ...source, '-o', 'out.json'], { TMPDIR: project.path('tmp') });
  const portmanFiles = () => readdirSync(project.path('node_modules/@apideck/portman/dist'));
  await expect.poll(portmanFiles, { timeout: TIMEOUT / 2 }).toContain('started');
  running.child.kill('SIGTERM');
  expect((await running).code).toBe(143);
  await expect.poll(() => readdirSync(project.path('tmp')), { timeout: TIMEOUT / 2 }).toEqual(['kept']);
});

describe('exit code 2', { timeout: TIMEOUT }, () => {
  const configured = (config) => ({ 'portman/config.json': config });
  test.each([
    ['a missing config', {}, ['--portman-config', 'absent.json'], /absent\.json/],
    ['broken syntax', configured('{\n"version": 1,\n"tests": [}'), [], /config\.json:3/],
    ['an invalid config', configured({ version: 1, tests: { contractTests: 3 } }), [], /Invalid Portman Config/],
    ['a missing script', configured({ version: 1, globals: { collectionTestScripts: ['file:no.js'] } }), [], /no\.js/],
    [
      'a rule that edits a body',
      { 'o.yaml': 'overrides:\n  - operation: addPet\n    body: { $.name: Rex }' },
      ['--overrides', 'o.yaml'],
      /o\.yaml:3.*not "body"/s,
    ],
    ['a selector', {}, ['--only', 'Pets'], /--only cannot be used/],
    ['a spec that names a server, and no base URL', {}, [], /base-url-missing/],
  ])('for %s', async (_, files, flags, said) => {
    const project = makeProject({ ...small, ...files });
    const line = flags[0] === '--portman-config' ? ['--spec', 'api.json', ...flags] : [...source, ...flags];
    expect(await project.waybill(['run', ...line])).toMatchObject({ code: 2, stderr: expect.stringMatching(said) });
  });

  test('for a Portman that lacks a package', async () => {
    const project = makeProject({
      ...small,
      'node_modules/@apideck/portman/package.json': {},
      'node_modules/@apideck/portman/dist/lib.js': "require('tslib');",
    });
    const stderr = expect.stringMatching(/cannot load "tslib".*npm install/s);
    expect(await project.waybill(['build', ...source, '-o', 'out.json'])).toMatchObject({ code: 2, stderr });
  });
});

test('a spec with Windows line ends may refer to another file', { timeout: TIMEOUT }, async () => {
  const spec = openapi({ 'GET /pets': { responses: { 200: json({ $ref: 'pet.json' }) } } });
  const project = makeProject({
    'api.json': JSON.stringify(spec, null, 2).replaceAll('\n', '\r\n'),
    'pet.json': record({ name: text }),
    'portman/config.json': small['portman/config.json'],
  });

  expect(await project.waybill(['build', ...source, '-o', 'out.json'])).toMatchObject({ code: 0 });
});
