import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { serve } from '../integrations/mock/serving.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const FORM = 'application/x-www-form-urlencoded';
const JSON_TYPE = 'application/json';
const fixed = (value) => ({ const: value });
const search = record({ term: { ...text, enum: ['a b', 'c'] }, 'limit?': { ...int, maximum: 9 } });

function specOf(mediaType, media, { parameter, operations, ...rest } = {}) {
  const parameters = [
    { in: 'querystring', name: 'all', required: true, content: { [mediaType]: media }, ...parameter },
  ];
  return openapi({ ...operations, 'GET /rows': { parameters } }, { openapi: '3.2.0', ...rest });
}

async function run(spec, { query, flags = [], status = 204 } = {}) {
  const server = await startServer(({ path }) => (path === '/notes' ? { json: [{ id: 7 }] } : { status }));
  const overrides = query ? [{ operation: 'GET /rows', query }] : [];
  const project = makeProject({ 'api.json': spec, 'o.json': { overrides } });
  const args = ['run', '--spec', 'api.json', '--overrides', 'o.json', '--base-url', server.url, ...flags];
  const result = await project.waybill(args);
  const queries = server.seen.filter(({ path }) => path === '/rows').map(({ url }) => url.replace(/^[^?]*\??/, ''));
  return { ...result, project, queries };
}

test.each([
  ['a form', FORM, { schema: search }, 'term=a%20b'],
  ['an object in a form', FORM, { schema: record({ at: record({ x: fixed(1) }) }) }, 'at=%7B%22x%22%3A1%7D'],
  [
    'a form with an encoding',
    FORM,
    { schema: record({ ids: listOf(int) }), example: { ids: [1, 2] }, encoding: { ids: { explode: false } } },
    'ids=1,2',
  ],
  ['one of two forms', FORM, { schema: { oneOf: [record({ a: fixed(1) }), record({ b: fixed(2) })] } }, 'a=1'],
  ['a form with only an example', FORM, { example: 'a=1&b=2' }, 'a=1&b=2'],
  ['a JSON object', JSON_TYPE, { schema: search }, '%7B%22term%22%3A%22a%20b%22%7D'],
  ['an empty JSON object', JSON_TYPE, { schema: { type: 'object' } }, '%7B%7D'],
  ['a JSON list', JSON_TYPE, { schema: listOf(fixed(1)) }, '%5B1%5D'],
  ['JSONPath', 'application/jsonpath', { schema: text, example: '$.a[?@.b==1]' }, '%24.a%5B%3F%40.b%3D%3D1%5D'],
  ['plain text', 'text/plain', { schema: text, example: 'a[]=1 2&b' }, 'a%5B%5D=1%202&b'],
])('sends %s', async (_, mediaType, media, query) => {
  expect((await run(specOf(mediaType, media))).queries).toEqual([query]);
});

test('an optional one that requires no field is not sent', async () => {
  const spec = specOf(JSON_TYPE, { schema: record({ 'a?': int }) }, { parameter: { required: false } });
  expect((await run(spec)).queries).toEqual(['']);
});

describe('with an id from an earlier reply', () => {
  const operations = { 'GET /notes': { responses: { 200: json(listOf(record({ id: int }))) } } };
  const schema = record({ noteId: int, label: fixed('{{baseUrl}}') });
  const inJson = encodeURIComponent('{"noteId":7,"label":"{{baseUrl}}"}');

  test.each([
    [FORM, 'noteId=7&label=%7B%7BbaseUrl%7D%7D'],
    [JSON_TYPE, inJson],
  ])('%s holds the id, and text of the spec stays text', async (mediaType, query) => {
    expect((await run(specOf(mediaType, { schema }, { operations }))).queries).toEqual([query]);
  });

  test('stock Newman sends the same JSON', async () => {
    const server = await startServer(({ path }) => (path === '/notes' ? { json: [{ id: 7 }] } : { status: 204 }));
    const project = makeProject({ 'api.json': specOf(JSON_TYPE, { schema }, { operations }) });
    await project.waybill(['build', '--spec', 'api.json', '--out', 'c.json']);
    await project.runInNewman('c.json', { baseUrl: server.url });
    expect(server.seen.at(-1).url).toBe(`/rows?${inJson}`);
  });
});

test.each([
  [FORM, { limit: 3 }, 'term=a%20b&limit=3'],
  [FORM, { all: { limit: 3, term: 'c' } }, 'limit=3&term=c'],
  [FORM, { all: 'term=c+d&limit=3' }, 'term=c+d&limit=3'],
  [FORM, { all: '{{given}}' }, 'term=c&limit=4'],
  [FORM, { all: null }, ''],
  [JSON_TYPE, { limit: 3 }, encodeURIComponent('{"term":"a b","limit":3}')],
  [JSON_TYPE, { all: { term: 'c' } }, encodeURIComponent('{"term":"c"}')],
  ['application/sql', { all: 'a', tenant: 1 }, 'a&tenant=1'],
  ['application/sql', { all: 'a = {{given}}' }, encodeURIComponent('a = term=c&limit=4')],
])('in %s, the override %j is sent', async (mediaType, query, sent) => {
  const spec = specOf(mediaType, { schema: mediaType === 'application/sql' ? text : search });
  const { queries } = await run(spec, { query, flags: ['--env-var', 'given=term=c&limit=4'] });
  expect(queries).toEqual([sent]);
});

describe.each([FORM, JSON_TYPE])('in %s', (mediaType) => {
  const spec = specOf(mediaType, { schema: search });

  test('an override that breaks the schema is blamed on the request', async () => {
    const { output } = await run(spec, { query: { limit: 10 }, status: 400 });
    expect(output).toMatch(/limit: expected at most 9, got 10/);
  });

  test('probes pass against the mock of the same spec', async () => {
    const either = { ...record({ 'a?': int, 'b?': int }), minProperties: 1 };
    const both = specOf(mediaType, { schema: either });
    const { url } = await serve({ spec: both });
    const flags = ['--base-url', url, '--probes', 'invalid', '--probes', 'minimal'];
    const { output } = await makeProject({ 'api.json': both }).waybill(['run', '--spec', 'api.json', ...flags]);
    expect(output).toMatch(/4 tests in .*: 4 passed/);
  });

  test('the mock takes any valid value', async () => {
    const schema = record({ term: text, limit: int, tags: listOf(text) });
    const { ask } = await serve({ spec: specOf(mediaType, { schema }) });
    const word = fc.string({ unit: 'grapheme' });
    const value = fc.record({ term: word, limit: fc.integer(), tags: fc.array(word, { minLength: 2 }) });
    const property = fc.asyncProperty(value, async ({ term, limit, tags }) => {
      const form = new URLSearchParams([['term', term], ['limit', limit], ...tags.map((tag) => ['tags', tag])]);
      const query = mediaType === FORM ? form : encodeURIComponent(JSON.stringify({ term, limit, tags }));
      expect((await ask(`GET /rows?${query}`)).status).toBe(204);
    });
    await fc.assert(property, { numRuns: 30 });
  });
});

test.each([
  [FORM, 'term=c&other=1', ['other']],
  [FORM, '', ['term']],
  [FORM, 'term=c&key=secret', undefined],
  [JSON_TYPE, '%7B%22term%22%3A%22c%22%7D&key=secret', undefined],
  [JSON_TYPE, '%7B%22term%22%3A1%7D', ['term']],
  [JSON_TYPE, '%7B%22term%22%3A%22a+b%22%7D=', undefined],
  [JSON_TYPE, 'term=c', ['all']],
  [JSON_TYPE, '', ['all']],
])('in %s, the mock finds in "%s" the faults %j', async (mediaType, query, places) => {
  const securitySchemes = { key: { type: 'apiKey', in: 'query', name: 'key' } };
  const spec = specOf(mediaType, { schema: { ...search, additionalProperties: false } }, { securitySchemes });
  const { ask } = await serve({ spec });
  expect((await ask(`GET /rows?${query}`)).json?.faults.map(({ at }) => at)).toEqual(places);
});

test.each([
  ['%7B%22term%22%3A%22c%22%7D', 0],
  ['%7B%22term%22%3A%22x%22%7D', 1],
])('a hand-written request for ?%s ends with %i', async (query, code) => {
  const server = await startServer(() => ({ status: 204 }));
  const collection = { info: { name: 'Mine' }, item: [{ name: 'Rows', request: `{{baseUrl}}/rows?${query}` }] };
  const project = makeProject({ 'api.json': specOf(JSON_TYPE, { schema: search }), 'c.json': collection });
  const args = ['run', '--collection', 'c.json', '--spec', 'api.json', '--base-url', server.url];
  expect((await project.waybill(args)).code).toBe(code);
});

test('a secret field of a JSON query is masked in the report', async () => {
  const spec = specOf(JSON_TYPE, { schema: record({ password: text }) });
  const { output, project } = await run(spec, { query: { password: 'hunter2hunter2' }, status: 400 });
  expect([output, ...project.readAll('waybill-report')].join()).not.toContain('hunter2');
});
