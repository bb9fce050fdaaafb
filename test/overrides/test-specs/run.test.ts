import { expect, test } from 'vitest';
import { makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

const TREE = `schema:
  definitions:
    Tree:
      type: object
      required: [id]
      properties:
        id: { type: integer }
        name: { type: string, maxLength: 123 }
        children: { type: array, items: { $ref: '#/schema/definitions/Tree' } }
specs:
  - title: Shows the tree
    url: /tree
    expected:
      status: 200
      headers:
        X-Version: 1.10
      body: { $ref: '#/schema/definitions/Tree' }
  - title: Shows the forest
    url: /forest
    expected:
      immediateResponse:
        status: 200
        body: { type: array, items: { $ref: '#/schema/definitions/Tree' } }
`;

async function runOn(answer, files, ...args) {
  const server = await startServer(answer);
  const project = makeProject(files);
  const ran = await project.waybill(['run', '--tests', 'tests.yaml', '--base-url', server.url, ...args]);
  return { ...ran, server, read: project.read };
}

test('a failure names every wrong place, with its line in the test spec', async () => {
  const tree = { id: 1, children: [{ children: [{ id: 3, name: 4 }] }] };
  const answer = ({ path }) => (path === '/tree' ? { json: tree, headers: { 'x-version': '1.1' } } : { status: 204 });
  const { code, output } = await runOn(answer, { 'tests.yaml': TREE });
  expect(code).toBe(1);
  expect(output).toMatch(/X-Version: expected "1.10", got "1.1" +\(tests.yaml:16\)/);
  expect(output).toMatch(/\$\.children\[0\]\.id: .* got nothing +\(tests.yaml:3\)/);
  expect(output).toMatch(/\$\.children\[0\]\.children\[0\]\.name: expected a string, got 4 +\(tests.yaml:8\)/);
  expect(output).toMatch(/expected 200, got 204 +\(tests.yaml:22\)\s+Drift. The provider broke the contract/);
});

test('a build holds each schema once, is the same from any folder, and runs in stock Newman', async () => {
  const { waybill, runInNewman, read } = makeProject({ 'tests.yaml': TREE, 'deep/tests.yaml': TREE });
  await waybill(['build', '--tests', 'tests.yaml', '--out', 'a.json']);
  await waybill(['build', '--tests', 'deep/tests.yaml', '--out', 'b.json']);
  expect(read('a.json')).toBe(read('b.json'));
  expect(read('a.json').match(/maxLength\W+123/g)).toHaveLength(1);
  for (const [id, code] of [
    [2, 0],
    ['two', 1],
  ]) {
    const tree = { id: 1, children: [{ id }] };
    const headers = { 'x-version': '1.10' };
    const server = await startServer(({ path }) => ({ json: path === '/tree' ? tree : [tree], headers }));
    expect(await runInNewman('a.json', { baseUrl: server.url })).toMatchObject({ code });
  }
});

test('a charset counts only where it is expected, and a body is JSON unless its schema is of text', async () => {
  const cases = {
    'pass 1': ['application/json; charset=utf-8', '{}', { headers: { 'content-type': 'application/json' } }],
    'pass 2': ['Text/Plain;charset="UTF-8"', '', { headers: { 'Content-Type': 'text/plain; charset=utf-8' } }],
    'pass 3': ['text/plain', '12', { body: { type: 'string', pattern: '^1' } }],
    'fail 1': ['text/plain', '', { headers: { 'Content-Type': 'text/plain; charset=utf-8' } }],
    'fail 2': ['application/json; v=2', '{}', { headers: { 'Content-Type': 'application/json' } }],
    'fail 3': ['text/html', '<p>Oops', { body: { required: ['id'] } }],
    'fail 4': ['application/json', '{"id":1,"more":2}', { body: { properties: { id: {} } } }],
  };
  const specs = Object.entries(cases).map(([title, [, , expected]]) => ({ title, url: `/?is=${title}`, expected }));
  const server = await startServer(({ query }) => {
    const [type, body] = cases[query.get('is')];
    return { headers: { 'content-type': type }, body };
  });
  const { waybill, readNdjson } = makeProject({ 'tests.json': { specs } });
  await waybill(['run', '--tests', 'tests.json', '--base-url', server.url, '--strict']);
  const lines = readNdjson('waybill-report/journal.ndjson');
  expect(lines.filter(({ type }) => type === 'result').map(({ name, verdict }) => [name, verdict])).toEqual(
    Object.keys(cases).map((name) => [name, `${name.slice(0, 4)}ed`]),
  );
});

test('a fixture stands around each of its tests, which can use what it captures', async () => {
  const one = `fixture: post, url: '/posts/{{id}}', expected: { body: { properties: { id: { type: integer, const: '{{id}}' } } } }`;
  const files = {
    'tests.yaml': `specs: [{ title: Wrong, ${one} }, { title: Right, ${one} }]`,
    'fixtures.yaml': `fixtures:
  post:
    setup: [{ request: { method: POST, url: /seed }, capture: { id: $.id } }]
    teardown: [{ request: { method: DELETE, url: /seed } }]`,
  };
  let id = 0;
  const answer = ({ method }) => ({ json: { id: method === 'POST' ? ++id : 2 } });
  const { code, output, server } = await runOn(answer, files, '--overrides', 'fixtures.yaml');
  expect(code).toBe(1);
  expect(output).toMatch(/\$\.id: expected 1, got 2/);
  expect(output).toMatch(/\b1 failed/);
  expect(server.routes()).toEqual([1, 2].flatMap((n) => ['POST /seed', `GET /posts/${n}`, 'DELETE /seed']));
});

test('--folder picks a test by its title, and a command loads its fixture', async () => {
  const files = {
    'tests.yaml': `specs: [{ title: One, url: /one }, { title: Two, fixture: rows, url: /two }]`,
    'fixtures.yaml': 'fixtures: { rows: { setup: [{ command: echo seeded > rows.txt }] } }',
  };
  const ran = await runOn(() => ({ json: {} }), files, '--overrides', 'fixtures.yaml', '--folder', 'Two');
  expect([ran.code, ran.server.routes(), ran.read('rows.txt')]).toEqual([0, ['GET /two'], 'seeded\n']);
});

test('tests run beside a spec, and a $ref reaches other files', async () => {
  const schema = { type: 'object', required: ['up'] };
  const responses = { 200: { description: 'Up', content: { 'application/json': { schema } } } };
  const files = {
    'spec.json': { openapi: '3.0.3', info: { title: 'A', version: '1' }, paths: { '/up': { get: { responses } } } },
    'tests.yaml': `specs: [{ title: Has an id, url: /thing, expected: { body: { $ref: 'types/thing.yaml' } } }]`,
    'types/thing.yaml': 'type: object\nproperties:\n  id: { type: integer }\n',
  };
  const { output } = await runOn(() => ({ json: { id: 'x' } }), files, '--spec', 'spec.json');
  expect(output).toMatch(/\$\.up: .*\(GET \/up 200 body.up, spec.json:\d+\)/);
  expect(output).toMatch(/\$\.id: .*\(thing.id, types\/thing.yaml:3\)/);
});

test('waybill.yaml can name the tests, for plan too', async () => {
  const { waybill } = makeProject({ 'waybill.yaml': 'tests: tests.yaml', 'tests.yaml': TREE });
  expect(await waybill(['plan'])).toMatchObject({ code: 0, stdout: expect.stringContaining('GET /forest') });
  const { code, output } = await waybill(['build', '--out', 'tests.yaml']);
  expect([code, output]).toEqual([2, expect.stringContaining('overwrite its own input')]);
});
