import { describe, expect, it } from 'vitest';
import { withJudge, withUserSteps } from '../../src/collection/index.js';
import { collectionOf, request, run, suiteOf } from '../run/running.js';
import { apiOf } from '../support/load.js';
import { int, json, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { build, planOf, runCollection, runPlan, step } from './harness.js';

const pet = json(record({ id: int }));
const problem = json(record({ message: text }));
const form = record({ age: int, 'photo?': { type: 'string', format: 'binary' } });
const spec = openapi(
  {
    'GET /pets/{id}': { operationId: 'getPet', responses: { 200: pet, 404: problem } },
    'GET /pets': { parameters: [{ in: 'query', name: 'limit', schema: { ...int, maximum: 9 } }] },
    'POST /pets': {
      requestBody: { required: true, ...json(record({ name: text, 'age?': int })) },
      responses: { 201: pet, 400: problem },
    },
    'PUT /form': {
      requestBody: {
        required: true,
        content: { 'multipart/form-data': { schema: form }, 'application/x-www-form-urlencoded': { schema: form } },
      },
    },
    'GET /old': { responses: { 302: { description: 'Moved' } } },
  },
  { servers: [{ url: 'https://api.example.com/v1' }] },
);

const REFUSED = { status: 400, json: { message: 'no' } };
const CREATED = { status: 201, json: { id: 1 } };
const post = (body, more) =>
  request('POST /pets', { body: { mode: 'raw', raw: body, options: { raw: { language: 'json' } } }, ...more });
const expects = (status) => ({ test: `pm.test('own', () => pm.response.to.have.status(${status}));` });
const failures = ({ checks }) =>
  checks.flatMap(({ findings }) => findings).map(({ side, part, at }) => `${side} ${at ?? part}`);

/** Each row is a request, and the reply that it gets. Stock Newman must fail the same requests. */
async function judge(rows, { variables = {}, basePath = '', plan = planOf({}), ...options } = {}) {
  const items = rows.map(([item], index) => ({ ...item, name: `row ${index}` }));
  let sent = 0;
  const server = await startServer(() => rows[sent++ % rows.length][1]);
  const collection = withJudge(collectionOf(items), plan, { api: await apiOf(spec), ...options });
  const values = { baseUrl: server.url + basePath, ...variables };
  const pairs = Object.entries(values).map(([key, value]) => ({ key, value }));
  const { results } = await run(suiteOf(server, collection, { baseUrl: undefined, variables: pairs }));
  const stock = await runCollection(collection, values);
  expect(stock.failed).toEqual(results.filter(({ verdict }) => verdict !== 'passed').map(({ name }) => name));
  return results;
}

describe('a hand-written collection, judged by a spec', () => {
  it('tells whose side each failure is on', async () => {
    const results = await judge([
      [post('{"name":"Rex"}'), CREATED],
      [post('{"name":"Rex"}'), { status: 201, json: { id: 'one' } }],
      [post('{"name":"Rex"}'), REFUSED],
      [post('{"age":"old"}', expects(201)), REFUSED],
      [post('{}'), CREATED],
      [post('{}'), { status: 500 }],
      [request('GET /pets?limit=10'), { status: 204 }],
      [request('GET /cats'), { status: 404 }],
      [request('GET /pets/1', expects(202)), { json: { id: 1 } }],
    ]);
    expect(results.map(failures)).toEqual([
      [],
      ['provider $.id'],
      ['provider status'],
      ['request $.age', 'request $.name', 'request status', 'request expectation'],
      ['request $.name'],
      ['request $.name', 'provider status'],
      ['request limit'],
      ['request route'],
      ['provider expectation'],
    ]);
    expect(results.at(-1)).toMatchObject({ key: 'row 8', operation: { key: 'GET /pets/{id}', id: 'getPet' } });
  });

  it('lets a negative test pass, and still judges the refusal', async () => {
    const results = await judge([
      [post('{}', expects(400)), REFUSED],
      [post('{}', expects(400)), { status: 400, json: {} }],
      [post('{}', expects(400)), CREATED],
      [post('{}', expects(422)), { status: 422 }],
      [request('GET /cats', expects(404)), { status: 404 }],
      [request('GET /pets/9'), { status: 404, json: { message: 'none' } }],
      [request('GET /pets/9'), { status: 401 }],
    ]);
    expect(results.map((result) => [failures(result), result.warnings.length])).toEqual([
      [[], 0],
      [['provider $.message'], 0],
      [['provider expectation'], 1],
      [[], 1],
      [[], 0],
      [[], 1],
      [['provider status'], 0],
    ]);
  });

  it('reads forms, path variables and values from scripts as they were sent', async () => {
    const sending = (mode, value) => request('PUT /form', { body: { mode, [mode]: [{ key: 'age', value }] } });
    const url = { host: ['{{baseUrl}}'], path: ['pets', ':id'], variable: [{ key: 'id', value: '{{id}}' }] };
    const byId = (id) => request('GET /', { url, before: `pm.variables.set('id', '${id}')` });
    const results = await judge([
      ...['urlencoded', 'formdata'].flatMap((mode) => ['3', 'old'].map((age) => [sending(mode, age), { status: 204 }])),
      ...['7', 'é x'].map((id) => [byId(id), { json: { id: 7 } }]),
    ]);
    expect(results.map(failures)).toEqual([[], ['request $.age'], [], ['request $.age'], [], ['request id']]);
    expect(results[5].checks[0].findings[0].actual).toBe('"é x"');
  });

  it('finds the operation under any host variable and base path', async () => {
    const urls = ['{{api}}/pets/1', '{{api}}/v1/pets/1', '{{slashed}}pets/1', '{{pets}}/1', '{{baseUrl}}/v1/pets/1/'];
    const variables = { api: '{{baseUrl}}/stage/a', slashed: '{{baseUrl}}/b/', pets: '{{baseUrl}}/v1/pets' };
    const rows = [...urls, '{{api}}/owners/1/pets/1'].map((url) => [request(`GET ${url}`), { json: { id: 1 } }]);
    const results = await judge(rows, { variables });
    expect(results.map(({ operation }) => operation?.id)).toEqual([...urls.map(() => 'getPet'), undefined]);
  });

  it('leaves alone another server, and the far end of a redirect', async () => {
    const other = await startServer(() => ({ json: {} }));
    const server = await startServer(() => ({ status: 302, headers: { Location: other.url } }));
    const collection = collectionOf([request(`POST ${other.url}/token`), request('GET /old')]);
    const { results } = await run(suiteOf(server, withJudge(collection, planOf({}), { api: await apiOf(spec) })));
    expect(results.map(({ verdict }) => verdict)).toEqual(['passed', 'passed']);
    expect(results[0].warnings[0].actual).toBe('POST /token on another server, which is not judged');
  });

  it('fails an undeclared field under strict', async () => {
    const [result] = await judge([[request('GET /pets/1'), { json: { id: 1, extra: 1 } }]], { strict: true });
    expect(failures(result)).toEqual(['provider $.extra']);
  });

  it('is built once and for all, and shows the line of the spec', async () => {
    const server = await startServer(() => REFUSED);
    const project = makeProject({
      'api.json': spec,
      'mine.json': collectionOf([post('{"name":1}')]),
      'steps.yaml': 'setup: [{ request: { method: POST, url: /login }, expect: { status: 400 } }]',
    });
    const build = (from, ...more) => project.waybill(['build', '--collection', from, '--spec', 'api.json', ...more]);
    await build('mine.json', '--overrides', 'steps.yaml', '--out', 'once.json');
    await build('once.json', '--out', 'twice.json');
    expect(project.read('twice.json')).toBe(project.read('once.json'));
    expect(project.read('once.json').match(/runtime\.create\(/g)).toHaveLength(1);
    const { code, output } = await project.waybill([
      'run',
      '--collection',
      'once.json',
      '--spec',
      'api.json',
      '--base-url',
      server.url,
    ]);
    expect(output).toMatch(/\$\.name: expected a string, got 1 +\(POST \/pets request body\.name, api\.json:\d+/);
    expect(output).toContain('The request broke the contract.');
    expect(output).not.toContain('overrides file');
    expect(code).toBe(1);
  });
});

describe('invariants of a collection that was read', () => {
  const invariants = [{ name: 'Never negative', expectations: [{ path: '$..balance', schema: { minimum: 0 } }] }];
  const plan = planOf({ invariants, setup: [step('GET /login', { role: 'setup' })] });

  it.each([
    ['hand-written', async () => collectionOf([request('GET /a'), request('GET /b')])],
    ['built', () => build([step('GET /a'), step('GET /b')])],
    [
      'built with the same',
      () => build({ invariants, folders: [{ name: 'A', steps: [step('GET /a'), step('GET /b')] }] }),
    ],
  ])('are checked once on each reply of one that is %s', async (_, make) => {
    const server = await startServer(({ path }) => ({ json: { balance: path === '/b' ? -1 : 1 } }));
    const { results } = await run(suiteOf(server, withJudge(withUserSteps(await make(), plan), plan)));
    const statuses = results.map(({ checks }) =>
      checks.filter(({ name }) => name === 'Never negative').map(({ status }) => status),
    );
    expect(statuses).toEqual([['passed'], ['passed'], ['failed']]);
  });
});

it('runs a scenario behind a hand-written script that ends the run', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const plan = planOf({ folders: [{ name: 'Scenario', last: true, steps: [step('GET /c')] }] });
  const own = collectionOf([request('GET /a', { test: 'pm.execution.setNextRequest(null)' }), request('GET /b')]);
  await run(suiteOf(server, withJudge(withUserSteps(own, plan), plan)));
  expect(server.routes()).toEqual(['GET /a', 'GET /c']);
});

describe('a step that overrides have shaped', () => {
  const shaped = (name, body, more) =>
    step('POST /pets', { name, operation: 'POST /pets', json: body, judgeRequest: true, ...more });

  it('is at fault if the spec forbids what the server refuses', async () => {
    const replies = [REFUSED, REFUSED, { status: 500 }, CREATED, REFUSED];
    const steps = [
      shaped('forbidden', { age: '{{age}}' }),
      shaped('allowed', { name: 'Rex' }),
      shaped('crashes', {}),
      shaped('accepted', {}),
      shaped('meant', {}, { status: ['400'] }),
    ];
    const outcome = await runPlan(steps, () => replies.shift(), {
      spec,
      basePath: '/stage',
      variables: { age: 'old' },
    });
    expect(outcome.notes.map(failures)).toEqual([
      ['request $.age', 'request $.name', 'request status'],
      ['provider status'],
      ['request $.name', 'provider status'],
      [],
      [],
    ]);
    expect(outcome.warned).toEqual([expect.stringContaining('$.name')]);
  });

  it.each([
    '{ operation: POST /pets, body: { $.name: 1 } }',
    `{ target: "$..item[?(@.name=='POST /pets')]", set: { $.request.body.raw: '{"name":1}' } }`,
  ])('is told as the cause after the rule %s', async (rule) => {
    const server = await startServer(() => REFUSED);
    const project = makeProject({ 'api.json': spec, 'edit.yaml': `overrides: [${rule}]` });
    const source = ['--spec', 'api.json', '--overrides', 'edit.yaml', '--only', 'POST /pets'];
    const { output } = await project.waybill(['run', ...source, '--base-url', server.url]);
    expect(output).toContain('$.name: expected a string, got 1');
    expect(output).toContain('The request broke the contract.');
  });

  it('brings the request schemas of its own operation alone', async () => {
    const steps = [shaped('a', {}), shaped('b', {}), step('GET /pets', { operation: 'GET /pets' })];
    const shared = (await build(steps, { spec })).event[0].script.exec.join('\n');
    expect(shared.match(/"age":/g)).toHaveLength(1);
    expect(shared).not.toContain('"maximum":9');
  });
});
