import { expect, test } from 'vitest';
import { int, json, openapi, record, text } from '../../support/openapi.js';
import { collectionOf, request, setUp } from './support.js';

const pet = record({ 'id?': int, 'name?': text });
const [mine, other] = [
  { id: 7, name: 'Rex' },
  { id: 1, name: 'Rex' },
];
const others = (length) => Array.from({ length }, (_, id) => ({ id: 100 + id, name: 'Tom' }));
const query = (name, required) => ({ in: 'query', name, required, schema: text });
const LIMIT = [query('limit')];
const LACKS = ['GET /pets: record'];

function shop(parameters, list, created = { status: 201, json: mine }) {
  const spec = openapi({
    'POST /pets': { responses: { [created.status]: json(pet) } },
    'GET /pets': { parameters, responses: { 200: json({}), 204: { description: 'None' } } },
  });
  return setUp(spec, { POST: created, GET: list });
}

test.each([
  ['an empty list', [], [mine], { json: [] }, LACKS],
  ['a list of other records', [], [mine], { json: [other] }, LACKS],
  ['a wrapped list', [], { pets: [mine], total: 1 }, { json: { pets: [other], total: 1 } }, LACKS],
  ['a list of ids', [], [7], { json: [1, 2] }, LACKS],
  ['an empty first page', LIMIT, [mine], { json: [] }, LACKS],
  [
    'a first page whose total is its length',
    LIMIT,
    [mine],
    { json: [other], headers: { 'x-total-count': '1' } },
    LACKS,
  ],
  [
    'a list beside a header that counts nothing',
    [],
    [mine],
    { json: [other], headers: { 'x-account-id': 'a' } },
    LACKS,
  ],
  ['a list that may be sorted', [query('sort')], [mine], { json: [other] }, LACKS],
  ['a list that was sent a version', [query('api-version', true)], [mine], { json: [other] }, LACKS],
  ['a 204 in place of the list', [], [mine], { status: 204 }, LACKS],
  ['no list that shows it', [], [mine], { json: [other, mine] }, []],
  ['no list with a declared parameter', LIMIT, [mine], { json: [other] }, []],
  ['no list that was sent a filter', [query('q', true)], [mine], { json: [] }, []],
  [
    'no list whose filter has a default',
    [query('state')],
    [mine],
    { json: [other], headers: { 'x-total-count': '1' } },
    [],
  ],
  ['no list with a paging header', [], [mine], { json: [other], headers: { 'x-total-count': '2' } }, []],
  ['no list with a greater total', [], { pets: [mine], total: 1 }, { json: { pets: [other], total: 2 } }, []],
  ['no empty page with a cursor', [], { items: [mine], next: null }, { json: { items: [], next: 'c1' } }, []],
  ['no full page', [], [mine], { json: others(20) }, []],
])('it catches %s', async (_, parameters, healthy, later, lost) => {
  const { update, check, answers } = await shop(parameters, { json: healthy });
  await update();
  answers.GET = later;
  expect((await check()).lost).toEqual(lost);
});

test.each([
  [(items) => ({ data: { items } }), LACKS],
  [(pets) => ({ _embedded: { pets } }), LACKS],
  [(pets) => ({ pets, account: 'a' }), LACKS],
  [(data) => ({ data, has_more: false, limit: 20 }), LACKS],
  [(data) => ({ data, meta: { total: 1, page: 1 } }), LACKS],
  [(data) => ({ data, links: { self: '/pets' } }), LACKS],
  [(data) => ({ data, has_more: true }), []],
  [(data) => ({ data, count: 1, page: 1 }), []],
  [(data) => ({ data, next: null, total: 9 }), []],
  [(items) => ({ data: { items, nextCursor: 'c1' } }), []],
])('a list in %s that lacks the record loses %j', async (wrap, lost) => {
  const { update } = await shop([], { json: wrap([other]) });
  expect((await update()).lost).toEqual(lost);
});

test('a create that is sent a query counts', async () => {
  const own = collectionOf('Web', request('Add', 'POST', '/pets?notify=true'), request('List', 'GET', '/pets'));
  const { update } = await setUp({}, { POST: { json: mine }, GET: { json: [other] } }, { 'c.json': own });
  expect((await update({ collection: 'c.json' })).lost).toEqual(['List: record']);
});

test('a record that was only accepted need not be listed', async () => {
  const { update } = await shop([], { json: [] }, { status: 202, json: mine });
  expect((await update()).lost).toEqual([]);
});

test('a list whose filter may never have let the record through may be empty', async () => {
  const { update } = await shop(LIMIT, { json: [] });
  expect((await update()).lost).toEqual([]);
});

test('an update accepts a list that lacks the record, and says so', async () => {
  const { update, check } = await shop([], { json: [other] });
  expect((await update()).out).toContain('GET /pets: the list lacks the record just created');
  expect((await check()).status).toBe('passed');
});

test('the failure names the step that created the record', async () => {
  const { update, check, answers } = await shop([], { json: [mine] });
  await update();
  answers.GET = { json: [] };
  const { status, out } = await check();
  expect(status).toBe('failed');
  expect(out).toContain('expected the record that "POST /pets" has just created, got a list without it');
});

test.each([
  ['is checked', [], ['List: record']],
  ['need not show a record that was changed since', [request('Hide', 'PATCH', '/pets/7')], []],
])("a hand-written collection's list %s", async (_, between, lost) => {
  const own = collectionOf('Web', request('Add', 'POST', '/pets'), ...between, request('List', 'GET', '/pets'));
  const { update } = await setUp(
    {},
    { POST: { json: { data: mine } }, GET: { json: { data: [other] } } },
    { 'c.json': own },
  );
  expect((await update({ collection: 'c.json' })).lost).toEqual(lost);
});
