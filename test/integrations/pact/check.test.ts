import { expect, test } from 'vitest';
import { checkPacts } from '../../../src/index.js';
import { describeFinding, describeWarning, failuresOf } from '../../../src/report/index.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { makeHost, makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

const SPEC = `
openapi: 3.1.0
info: { title: Users, version: '1' }
servers: [{ url: 'https://users.example/v1' }]
components:
  securitySchemes: { key: { type: http, scheme: bearer } }
paths:
  /users/{id}:
    get:
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer } }
        - { name: 'page[size]', in: query, schema: { type: integer } }
      responses:
        200:
          description: A user
          headers: { X-Left: { schema: { type: integer, maximum: 9223372036854775807 } } }
          content:
            application/json: { schema: { $ref: 'user.yaml' } }
            application/xml: { schema: { $ref: 'user.yaml' } }
        default: { description: An error }
  /users:
    post:
      security: [{ key: [] }]
      requestBody:
        required: true
        content:
          application/json: { schema: { $ref: 'user.yaml' } }
          application/x-www-form-urlencoded: { schema: { $ref: 'user.yaml' } }
      responses: { 201: { description: Made }, 400: { description: Refused } }
`;
const USER = `
type: object
required: [id, age]
properties:
  id: { type: integer, readOnly: true }
  age: { type: integer }
  required: { type: boolean }
  boss: { type: [object, 'null'], properties: { id: { type: integer } } }
  labels: { type: object }
  pair: { type: array, prefixItems: [{ type: string }] }
  pet:
    oneOf:
      - { required: [name, lives], properties: { name: { type: string }, lives: { type: integer } } }
      - { required: [name, tricks], properties: { name: { type: string }, tricks: { type: integer } } }
  petOrCount: { anyOf: [{ $ref: '#/properties/pet' }, { type: object, maxProperties: 0 }] }
  pin: { type: string, writeOnly: true }
  pinAgain: { $ref: '#/properties/pin' }
`;
const files = { 'api.yaml': SPEC, 'user.yaml': USER };

const read = (response, request) => ({
  description: 'a read',
  request: { method: 'GET', path: '/users/7', ...request },
  response: { status: 200, ...response },
});
const create = (request, status = 201) => ({
  description: 'a creation',
  request: { method: 'POST', path: '/users', ...request, headers: { Authorization: 'Bearer x', ...request.headers } },
  response: { status },
});

async function check(pact, options = {}) {
  const host = makeHost(makeProject({ ...files, 'p.json': pact }).dir);
  return checkPacts({ pact: 'p.json', spec: 'api.yaml', reporters: ['json'], host, ...options });
}

async function resultOf(one, version) {
  const [result] = (await check(pactOf([one], { version }))).results();
  return result;
}

test.each([
  ['a part of the fields', read({ body: { id: 1, boss: null, labels: { any: 1 } } })],
  ['a part that fits two alternatives', read({ body: { pet: { name: 'Tom' } } })],
  ['the same inside an anyOf', read({ body: { petOrCount: { name: 'Tom' } } })],
  ['a base path and a bracket in a name', read({}, { path: '/v1/users/7', query: { 'page[size]': ['5'] } })],
  ['a declared header, and a usual one', read({ headers: { 'x-left': '3', ETag: 'é€' } })],
  ['an error under default', read({ status: 404 }, { path: '/users/nobody' })],
  ['a request without its read-only field', create({ body: { age: 3 } })],
  ['a number in a form', create({ body: 'age=3', headers: { 'Content-Type': 'application/x-www-form-urlencoded' } })],
  ['a bad request that expects a refusal', create({ body: { age: 'x' } }, 400)],
])('%s passes', async (_, one) => {
  const result = await resultOf(one);
  expect([result.verdict, failuresOf(result), result.warnings]).toEqual(['passed', [], []]);
});

test.each([
  [read({}, { path: '/people/7' }), 'route: expected a path of the spec, got GET /people/7', 'p.json:9'],
  [read({}, { method: 'PUT' }), 'route: expected GET at this path, got PUT /users/7', 'p.json:9'],
  [read({}, { path: '/users/x' }), 'parameter id: expected an integer, got "x"', 'api.yaml:11'],
  [read({}, { query: 'page[size]=x' }), 'parameter page[size]: expected an integer, got "x"', 'api.yaml:12'],
  [
    read({}, { headers: { Accept: 'text/csv' } }),
    'header Accept: expected application/json or application/xml, got "text/csv"',
    'api.yaml:9',
  ],
  [read({ status: 204 }), 'status: expected 200 or default, got 204', 'api.yaml:20'],
  [create({ body: { age: 3 } }, 409), 'status: expected 201 or 400, got 409', 'api.yaml:22'],
  [
    read({ headers: { 'X-Left': 'many' } }),
    'header X-Left: expected a value that must be integer, got "many"',
    'api.yaml:14',
  ],
  [read({ headers: { 'X-Other': '1' } }), 'header x-other: expected no such header, got "1"', 'api.yaml:14'],
  [
    read({ body: 'a', headers: { 'Content-Type': 'text/csv' } }),
    'media type: expected application/json or application/xml, got "text/csv"',
    'api.yaml:14',
  ],
  [read({ body: { age: '3' } }), '$.age: expected an integer, got "3"', 'user.yaml:6'],
  [read({ body: { required: 1 } }), '$.required: expected a boolean, got 1', 'user.yaml:7'],
  [read({ body: { name: 'Al' } }), '$.name: expected no such field, got "Al"', 'user.yaml:2'],
  [read({ body: { boss: { name: 'Al' } } }), '$.boss.name: expected no such field, got "Al"', 'user.yaml:8'],
  [read({ body: { pair: [1] } }), '$.pair[0]: expected a string, got 1', 'user.yaml:10'],
  [read({ body: 0 }), '$: expected an object, got 0', 'user.yaml:2'],
  [read({ status: 404, body: { error: 1 } }), '$: expected no body, got {"error":1}', 'api.yaml:9'],
  [create({ body: {} }), '$.age: expected an integer, got nothing', 'user.yaml:2'],
  [create({}), '$: expected a body, got nothing', 'api.yaml:22'],
  [
    create({ body: { age: 3 }, headers: { Authorization: undefined } }),
    'header credentials: expected those of key, got none',
    'api.yaml:22',
  ],
])('a departure fails, with its place: %#', async (one, text, place) => {
  const result = await resultOf(one);
  const found = failuresOf(result).map((finding) => [describeFinding(finding), Object.values(finding.place).join(':')]);
  expect([result.verdict, found]).toEqual(['failed', [[text, place]]]);
});

test('a field that is only written may be sent, and not expected', async () => {
  expect((await resultOf(create({ body: { age: 3, pin: 'x' } }))).verdict).toBe('passed');
  expect(failuresOf(await resultOf(read({ body: { pin: 'x' } })))).toMatchObject([
    { at: '$.pin', expected: 'no such field' },
  ]);
  expect(failuresOf(await resultOf(read({ body: { pinAgain: 'x' } })))).toMatchObject([{ at: '$.pinAgain' }]);
});

test('a parameter that the spec lacks is a warning', async () => {
  const { verdict, warnings } = await resultOf(read({}, { query: 'sort=age' }));
  expect([verdict, warnings.map(describeWarning)]).toEqual(['passed', ['request: parameter sort is not in the spec']]);
});

test.each([
  { content: { age: 'x' }, contentType: 'application/json', encoded: false },
  { content: '{"age":"x"}', encoded: 'json' },
  { content: btoa('{"age":"x"}'), contentType: 'application/json', encoded: 'base64' },
])('a body of version 4 is unpacked: %j', async (body) => {
  const result = await resultOf({ ...read({ body }), type: 'Synchronous/HTTP' }, '4.0');
  expect(failuresOf(result)).toMatchObject([{ at: '$.age' }]);
});

test('what was not compared is skipped, and that alone is not green', async () => {
  const xml = read({ body: '<user><name/></user>', headers: { 'Content-Type': 'application/xml' } });
  const outcome = await check({ ...pactOf([xml]), messages: [{ description: 'an event' }] });
  expect(outcome).toMatchObject({ status: 'empty', counts: { passed: 0, skipped: 2 } });
  expect([...outcome.results()].map(({ reason }) => reason)).toEqual([
    "The reply's body was not compared: it is application/xml",
    'OpenAPI does not describe messages',
  ]);
});

test('a provider that no pact has, and a missing spec, are bad input', async () => {
  await expect(check(pactOf([read()]), { provider: 'User' })).rejects.toThrow('Did you mean "Users"?');
  await expect(check(pactOf([read()]), { spec: undefined })).rejects.toThrow('no spec');
});

test('the command reads Swagger 2.0 from a URL, and reports a suite for each pact', async () => {
  const responses = { 200: { description: 'A user', schema: { properties: { id: { type: 'integer' } } } } };
  const json = {
    swagger: '2.0',
    info: {},
    basePath: '/api',
    produces: ['application/json'],
    paths: { '/a': { get: { responses } } },
  };
  const server = await startServer(() => ({ json }));
  const project = makeProject({
    'pacts/web.json': pactOf([interaction('/api/a')]),
    'pacts/app.json': pactOf([interaction('/api/b')], { consumer: 'App', provider: 'Others' }),
  });
  const line = ['pact', 'check', 'pacts', '--spec', server.url];
  expect(await project.waybill(line)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('App → Others › a read of /api/b'),
  });
  const suites = project
    .read('waybill-report/junit.xml')
    .split(/<testsuite\s/)
    .slice(1);
  expect(suites.map((suite) => [/App|Web/.exec(suite)[0], suite.includes('<failure')])).toEqual([
    ['App', true],
    ['Web', false],
  ]);
  expect((await project.waybill([...line, '--provider', 'Users'])).code).toBe(0);
});
