// Values that span the segments of a path, such as `shelves/1/books/2`.
import { expect, test } from 'vitest';
import { createRouter } from '../../src/schema/index.js';
import { apiOf } from '../support/load.js';
import { json, named, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const schemas = { Shelf: record({ 'name?': text, 'theme?': text }), Book: record({ 'name?': text, 'author?': text }) };
const parameter = (name, more) => ({ in: 'path', name, required: true, schema: text, ...more });
const matching = (name, pattern) => parameter(name, { schema: { ...text, pattern } });
const answering = (name) => ({ responses: { 200: json(named(name)) } });
const create = (name, parameters = []) => ({
  parameters,
  post: { requestBody: json(named(name)), ...answering(name) },
});
const item = (name, ...parameters) => ({ parameters, get: answering(name), delete: answering(name) });
const specOf = (paths) => ({
  openapi: '3.0.3',
  info: { title: 'Library', version: '1' },
  paths,
  components: { schemas },
});
const shelves = (paths) => specOf({ '/v1/shelves': create('Shelf'), ...paths });

/** A record's name is its path. A create answers 200 and echoes nothing. */
async function startLibrary(nameFor = (collection, count) => `${collection}/n${count}`) {
  const names = new Set();
  let count = 0;
  const refused = [];
  const server = await startServer(({ method, url, json: body }) => {
    const [name, verb] = url.replace('/v1/', '').split(':');
    const parent = name.replace(/\/?\w+$/, '');
    if (method === 'POST' && !verb && (parent === '' || names.has(parent)) && !body.name) {
      const made = nameFor(name, (count += 1));
      return (names.add(made), { json: { name: made } });
    }
    const isKnown = names.has(name.replace(/\/settings$/, '')) && (body?.name ?? name) === name;
    if (!isKnown) return (refused.push(`${method} ${url}`), { status: 404 });
    if (method === 'DELETE') names.delete(name);
    return { json: { name } };
  });
  return { ...server, names, refused };
}

async function run(spec, server, { overrides = '', args = [] } = {}) {
  const project = makeProject({ 'api.json': spec, 'o.yaml': overrides });
  return project.waybill(['run', '--spec', 'api.json', '--overrides', 'o.yaml', '--base-url', server.url, ...args]);
}

const SPELLINGS = [
  ['/v1/{name=shelves/*}', parameter('name')],
  ['/v1/{name=shelves/**}', parameter('name')],
  ['/v1/{shelf.name=shelves/*}', parameter('shelf.name')],
  ['/v1/{name=**}', parameter('name')],
  ['/v1/{+name}', parameter('name')],
  ['/v1/{+name}', matching('name', '^shelves/[^/]+$')],
  ['/v1/{name}', matching('name', 'shelves/[^/]+')],
  ['/v1/{name_1}', matching('name_1', 'shelves/[^/]+')],
  ['/v1/{shelf.name}', matching('shelf.name', 'shelves/[^/]+')],
  ['/v1/{name}', parameter('name', { description: 'Format: `shelves/{shelf}`.' })],
  ['/v1/{name}', parameter('name', { allowReserved: true })],
  ['/v1/{name}', parameter('name', { 'x-ms-skip-url-encoding': true })],
  ['/v1/{name}', parameter('name')],
];

test.each(SPELLINGS)('a shelf is read and deleted at %s, as %j', async (path, declared) => {
  const server = await startLibrary();
  await run(shelves({ [path]: item('Shelf', declared) }), server, { args: ['--reversible'] });
  expect(server.seen.map(({ method, url }) => `${method} ${url}`)).toEqual([
    'POST /v1/shelves',
    'GET /v1/shelves/n1',
    'DELETE /v1/shelves/n1',
  ]);
});

test('a path that spells the collection out takes the id within the name', async () => {
  const server = await startLibrary();
  const spec = shelves({ '/v1/shelves/{shelf}': item('Shelf', parameter('shelf')) });
  spec.components = { schemas: { Shelf: record({ 'name?': { ...text, readOnly: true } }) } };
  await run(spec, server);
  expect(server.seen.at(-1)).toMatchObject({ method: 'DELETE', url: '/v1/shelves/n1' });
});

const library = shelves({
  '/v1/{name=shelves/*}': item('Shelf', parameter('name')),
  '/v1/{name=shelves/*}:tidy': { parameters: [parameter('name')], post: answering('Shelf') },
  '/v1/{name=shelves/*/settings}': { parameters: [parameter('name')], get: { responses: { 200: json({}) } } },
  '/v1/{parent=shelves/*}/books': create('Book', [parameter('parent')]),
  '/v1/{name=shelves/*/books/*}': item('Book', parameter('name')),
  '/v1/{book.name=shelves/*/books/*}': {
    parameters: [parameter('book.name')],
    patch: { requestBody: json(named('Book')), ...answering('Book') },
  },
});

test('nested names, verbs and single children all run, and nothing is left', async () => {
  const server = await startLibrary();
  const { output } = await run(library, server);
  expect(server.refused).toEqual([]);
  expect(output).toContain('9 of 9 operations');
  expect([...server.names]).toEqual([]);
});

test('stock Newman does the same', async () => {
  const server = await startLibrary();
  const project = makeProject({ 'api.json': library });
  await project.waybill(['build', '--spec', 'api.json', '--out', 'c.json']);
  expect(await project.runInNewman('c.json', { baseUrl: server.url })).toEqual({ code: 0, output: '' });
  expect([...server.names]).toEqual([]);
});

test('a 200 with a name in another collection proves no new record', async () => {
  const server = await startLibrary((_, count) => `operations/n${count}`);
  await run(shelves({ '/v1/{name=shelves/*}': item('Shelf', parameter('name')) }), server);
  expect(server.seen.filter(({ method }) => method === 'DELETE')).toEqual([]);
});

test.each([
  ['as text', 'overrides: [{ operation: read, path: { name: shelves/a b/books/2 } }]'],
  [
    'in a variable',
    "variables: { book: shelves/a b/books/2 }\noverrides: [{ operation: read, path: { name: '{{book}}' } }]",
  ],
  [
    'in part',
    "variables: { shelf: a b }\noverrides: [{ operation: read, path: { name: 'shelves/{{shelf}}/books/2' } }]",
  ],
])('an override gives a name %s, and only its slashes are kept', async (_, overrides) => {
  const server = await startServer(() => ({ json: {} }));
  const read = { parameters: [parameter('name')], get: { operationId: 'read', ...answering('Book') } };
  await run(specOf({ '/v1/{name=shelves/*/books/*}': read }), server, { overrides });
  expect(server.seen.map(({ url }) => url)).toEqual(['/v1/shelves/a%20b/books/2']);
});

test('a name that nothing makes still has the form of its template', async () => {
  const server = await startServer(() => ({ json: {} }));
  await run(
    specOf({ '/v1/{name=shelves/*/books/*}': { parameters: [parameter('name')], get: answering('Book') } }),
    server,
  );
  expect(server.routes()).toEqual(['GET /v1/shelves/example/books/example']);
});

test('an ordinary parameter has its slashes encoded, also if its pattern holds one', async () => {
  const server = await startServer(() => ({ json: {} }));
  const id = parameter('id', { schema: { ...text, pattern: '^[^/]+/[^/]+$' }, example: 'a/b' });
  await run(specOf({ '/projects/{id}': { parameters: [id], get: answering('Book') } }), server);
  expect(server.seen.map(({ url }) => url)).toEqual(['/projects/a%2Fb']);
});

test('a request with a greedy value finds its route', async () => {
  const api = await apiOf(
    specOf({ '/files/{path+}/raw': { parameters: [parameter('path')], get: answering('Book') } }),
  );
  expect(createRouter(api.operations).find('GET', '/files/a/b/c/raw')).toHaveLength(1);
});
