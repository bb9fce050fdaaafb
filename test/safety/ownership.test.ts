// Which replies prove that a record is the run's own.
import { expect, test } from 'vitest';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const pet = json(named('Pet'));
const located = { description: 'Made', headers: { Location: { schema: text } } };
const OLD = { id: 1, name: 'Old' };
const mine = (name) => ({ id: 7, name });

/** `create(name)` answers the POST. Pet 1 is a stranger's, and `more` may answer before the usual server does. */
async function run(responses, create, { more = () => undefined, overrides = '', args = [] } = {}) {
  const spec = openapi(
    {
      'POST /pets': { operationId: 'addPet', requestBody: json(record({ name: text })), responses },
      'GET /pets': { operationId: 'listPets', responses: { 200: json(listOf(named('Pet'))) } },
      'GET /pets/{id}': { responses: { 200: pet } },
      'DELETE /pets/{id}': { operationId: 'deletePet' },
    },
    { schemas: { Pet: record({ id: int, name: text }) } },
  );
  let name;
  const server = await startServer((request) => {
    const { method, path } = request;
    if (method === 'POST') return create((name = request.json.name));
    if (method === 'DELETE') return { status: 204 };
    return more(path, name) ?? { json: path === '/pets' ? [OLD] : { ...OLD, id: Number(path.split('/').at(-1)) } };
  });
  const project = makeProject({ 'api.json': spec, 'o.yaml': overrides });
  const line = ['run', '--spec', 'api.json', '--overrides', 'o.yaml', '--base-url', server.url, ...args];
  const { output } = await project.waybill(line);
  const deleted = server.routes().filter((route) => route.startsWith('DELETE'));
  return { output, deleted, server, ...JSON.parse(project.read('waybill-report/report.json')) };
}

const showsMine = (at) => (path, name) =>
  path === at ? { json: at === '/pets' ? [OLD, mine(name)] : mine(name) } : undefined;
const withJob = (job) => (path) => (path === '/jobs/1' ? job : undefined);
const queued = () => ({ status: 202, headers: { location: '/jobs/1' } });

test.each([
  ['a 201', { 201: pet }, () => ({ status: 201, json: mine('Renamed') })],
  ['an echo of the fresh name', { 200: pet }, (name) => ({ json: mine(name.toUpperCase()) })],
  ['an echo in a 200 where only a 201 is declared', { 201: pet }, (name) => ({ json: mine(name) })],
  [
    'a 201 with a Location on its route',
    { 201: located },
    () => ({ status: 201, headers: { location: 'http://pod:1/pets/7' } }),
  ],
  ['a 202 with a Location on its route', { 202: located }, () => ({ status: 202, headers: { location: '/pets/7' } })],
  [
    'an echo among several records',
    { 201: json(listOf(named('Pet'))) },
    (name) => ({ status: 201, json: [OLD, mine(name)] }),
  ],
  ['a read that shows the fresh name', { 200: pet }, () => ({ json: { id: 7 } }), showsMine('/pets/7')],
  ['a list that shows the fresh name', { 201: located }, () => ({ status: 201 }), showsMine('/pets')],
  ['a job that links to the record', { 202: located }, queued, withJob({ json: { result: { href: '/pets/7' } } })],
  [
    'a job that redirects to the record',
    { 202: located },
    queued,
    withJob({ status: 303, headers: { location: '/pets/7' } }),
  ],
])('%s is proof', async (_, responses, create, more) => {
  const { deleted, leftovers } = await run(responses, create, { more });

  expect(deleted).toEqual(['DELETE /pets/7']);
  expect(leftovers).toEqual([]);
});

test.each([
  ['a bare 200', { 200: pet }, () => ({ json: OLD }), /no reply showed a value/],
  ['a 200 in place of a 201', { 201: pet }, () => ({ json: OLD }), /where the spec has a 201/],
  [
    'a 200 beside a 201, with an echo',
    { 200: pet, 201: pet },
    (name) => ({ json: { id: 1, name } }),
    /where the spec has a 201/,
  ],
  [
    'a message that quotes the fresh name',
    { 200: pet },
    (name) => ({ json: { ...OLD, note: `${name} is a duplicate` } }),
    /no reply showed/,
  ],
  [
    'the id of a job that echoes the request',
    { 202: json(record({ id: int })) },
    (name) => ({ status: 202, json: { id: 1, name } }),
    /that of a job/,
  ],
  [
    'a Location on another route',
    { 201: located },
    () => ({ status: 201, headers: { location: '/queue/pets/1' } }),
    /does not tell which/,
  ],
  [
    'a 201 with several records',
    { 201: json(listOf(named('Pet'))) },
    () => ({ status: 201, json: [OLD, mine('x')] }),
    /several records/,
  ],
])('%s is no proof, and the report says so', async (_, responses, create, reason) => {
  const { deleted, leftovers } = await run(responses, create);

  expect(deleted).toEqual([]);
  expect(leftovers).toMatchObject([{ reason: expect.stringMatching(reason) }]);
});

test('a record without proof is read, and the skip of its delete gives the reason', async () => {
  const { results } = await run({ 200: pet }, () => ({ json: OLD }));

  expect(results.slice(-2)).toMatchObject([
    { key: 'GET /pets/{id}', verdict: 'passed' },
    { key: 'DELETE /pets/{id}', verdict: 'skipped', reason: expect.stringContaining('the pet is only read') },
  ]);
});

test('an id that an earlier list held is old, even after a 201', async () => {
  const overrides = 'setup: [{ operation: listPets }]';
  const { deleted } = await run({ 201: pet }, () => ({ status: 201, json: OLD }), { overrides });

  expect(deleted).toEqual([]);
});

test('naming the delete in an override does not make the record the run’s own', async () => {
  const overrides = 'overrides: [{ operation: deletePet, case: 4 }]';

  expect((await run({ 200: pet }, () => ({ json: OLD }), { overrides })).deleted).toEqual([]);
});

test('an id that the user captures and sends needs no proof', async () => {
  const overrides = `overrides:
  - { operation: addPet, capture: { mine: $.id } }
  - { operation: deletePet, path: { id: '{{mine}}' } }`;

  expect((await run({ 200: pet }, () => ({ json: mine('x') }), { overrides })).deleted).toEqual(['DELETE /pets/7']);
});

test('--disposable asks for no proof', async () => {
  const { deleted } = await run({ 200: pet }, () => ({ json: mine('x') }), { args: ['--disposable'] });

  expect(deleted).toEqual(['DELETE /pets/7']);
});

test('the reads that look for proof carry the credential of --header', async () => {
  const args = ['--header', 'Authorization: Bearer a-long-secret'];
  const { server } = await run({ 200: pet }, () => ({ json: { id: 7 } }), { more: showsMine('/pets/7'), args });

  expect(new Set(server.seen.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer a-long-secret']));
});

test('a job on another host is asked for on the server under test', async () => {
  const elsewhere = await startServer(() => ({ json: {} }));
  const { server } = await run({ 202: located }, () => ({
    status: 202,
    headers: { location: `${elsewhere.url}/jobs/1` },
  }));

  expect(server.routes()).toContain('GET /jobs/1');
  expect(elsewhere.seen).toEqual([]);
});

test('a record that the server stores as another kind is deleted as that', async () => {
  const byText = [{ in: 'path', name: 'id', required: true, schema: text }];
  const kind = (route) => ({
    [`POST ${route}`]: { requestBody: json(record({ name: text })), responses: { 201: json(record({ id: text })) } },
    [`GET ${route}/{id}`]: { parameters: byText, responses: { 200: json({}) } },
    [`DELETE ${route}/{id}`]: { parameters: byText },
  });
  const people = new Map();
  const server = await startServer(({ method, path, json: body }) => {
    if (method === 'POST') {
      const id = crypto.randomUUID();
      people.set(`/people/${id}`, body);
      return { status: 201, json: { id } };
    }
    if (method === 'DELETE') return (people.delete(path), { status: 204 });
    return people.has(path) ? { json: people.get(path) } : { status: 404 };
  });
  const project = makeProject({ 'api.json': openapi({ ...kind('/aliases'), ...kind('/people') }) });
  await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url]);

  expect([...people]).toEqual([]);
});
