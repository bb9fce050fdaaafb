import fc from 'fast-check';
import { expect, it } from 'vitest';
import { matchItems } from '../../../src/integrations/postman/match.js';
import { editScripts } from '../../collection/harness.js';
import { openapi } from '../../support/openapi.js';
import { entriesOf, refusal } from '../../support/postman.js';
import { handWritten, large, loose, pets, publishing, read } from './publishing.js';

it('creates once, and writes nothing while nothing changes', async () => {
  const { publish, writes } = await publishing();
  for (const source of [{ spec: pets() }, { collection: loose }]) {
    expect((await publish(source)).actions).toEqual(['created']);
    expect((await publish(source)).actions).toEqual(['unchanged']);
  }
  expect(writes()).toEqual(['POST /collections', 'POST /collections']);
});

it('keeps the ids of what is renamed, moved or rerouted, and says what changed', async () => {
  const { publish, ids } = await publishing();
  const vet = { operationId: 'vet' };
  await publish({ spec: pets({ 'GET /vet': read('Vet', 'Care', vet), 'GET /old': read('Old', 'Pets') }) });
  const before = ids();
  const spec = openapi({
    'GET /pets': read('All pets', 'Animals'),
    'GET /doctor': read('Doctor', 'Care', vet),
    'GET /new': read('List pets', 'Care'),
  });
  const { out } = await publish({ spec });
  expect(ids()).toMatchObject({
    'All pets': before['List pets'],
    'All pets: 200': before['List pets: 200'],
    Animals: before.Pets,
    Care: before.Care,
    Doctor: before.Vet,
  });
  expect(Object.values(before)).not.toContain(ids()['List pets']);
  expect(out).toContain('~ changed Animals / All pets (was Pets / List pets)');
  expect(out).toContain('+ added Care / List pets');
  expect(out).toContain('- removed Pets / Old');
  expect((await publish({ spec })).actions).toEqual(['unchanged']);
});

it.each([
  ['is of version 1', (text) => text.replace(/^.*waybill-manifest.*\n/, ''), 'Doctor', 'GET /doctor'],
  ['has a damaged manifest', (text) => text.replace('"version":2', '"version":2,,'), 'Vet', 'GET /vet'],
])('keeps the id of a live request that %s', async (_, edit, name, route) => {
  const { publish, ids, held } = await publishing();
  const vet = { operationId: 'vet' };
  await publish({ spec: pets({ 'GET /vet': read('Vet', 'Care', vet) }) });
  const before = ids();
  for (const folder of held.collections[0].value.item) await editScripts(folder, edit);

  await publish({ spec: pets({ [route]: read(name, 'Care', vet) }) });

  expect(ids()[name]).toBe(before.Vet);
});

it('gives each id to one item, and finds no change in a copy', () => {
  const request = fc.record({
    name: fc.constantFrom('a', 'b'),
    request: fc.record({ url: fc.constantFrom('/x', '/y') }),
  });
  const folder = fc.record({ name: fc.constantFrom('a', 'f'), item: fc.array(request, { maxLength: 3 }) });
  const items = fc.array(fc.oneof(request, folder), { maxLength: 5 });
  const idsOf = (item) => entriesOf({ item }).map(({ id }) => id);
  const property = fc.property(items, items, (ours, theirs) => {
    const live = matchItems(theirs, []).items;
    const ids = idsOf(matchItems(ours, live).items);
    expect(new Set(ids).size).toBe(ids.length);
    expect(matchItems(theirs, live)).toEqual({ items: live, changes: [] });
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

it.each([
  ['a header', ({ item }) => item[0].request.header.push({ key: 'X-Mine', value: '1' }), 'Bare'],
  ['a script', ({ item }) => (item[1].item[0].event = []), 'Folder / Odd'],
  ['an example', ({ item }) => (item[1].item[0].response[0].code = 500), 'Folder / Odd'],
  ['the order', (live) => (live.item = live.item.toReversed()), "the collection's order"],
  ['the auth', (live) => (live.auth = { type: 'noauth' }), "the collection's auth"],
])('undoes an edit of %s in Postman', async (_, edit, what) => {
  const { publish, held } = await publishing();
  await publish({ collection: loose });
  edit(held.collections[0].value);
  expect((await publish({ collection: loose })).published[0].changes).toEqual([{ type: 'changed', what }]);
  expect((await publish({ collection: loose })).actions).toEqual(['unchanged']);
});

it('finds its collection on a late page, beside a fork', async () => {
  const { publish, add, writes } = await publishing();
  for (const name of ['A', 'B', 'C', 'By hand'])
    add('collections', { info: { name }, item: [] }).fork = name === 'By hand';
  const { uid } = add('collections', handWritten([]));
  expect((await publish({ collection: loose })).published[0]).toMatchObject({ uid, action: 'updated' });
  expect(writes()).toEqual(['PUT /collections/ID']);
});

it('updates a large collection asynchronously, and reports a task that fails or never ends', async () => {
  let status;
  const { publish, held, server } = await publishing(
    (route) => route.includes('tasks') && status && { json: { status } },
  );
  await publish({ collection: large('a') });
  expect(held.collections[0].value.item).toHaveLength(1);
  expect(server.seen.filter(({ bytes }) => bytes.length > 1e6).map(({ headers }) => headers.prefer)).toEqual([
    'respond-async',
  ]);
  status = 'failed';
  expect((await publish({ collection: large('b') })).failure).toMatch(/task .+ failed/);
  status = 'in-progress';
  expect((await publish({ collection: large('b') })).failure).toContain('still running after 30 minutes');
});

it('reads back, and repeats no write that took effect', async () => {
  const { publish, writes, held } = await publishing((route) => !route.startsWith('GET') && 'lose');
  const first = await publish({ spec: pets(), baseUrl: 'https://a.example', monitor: '0 1 * * *', mock: true });
  expect(first.actions).toEqual(Array(4).fill('created'));
  const second = await publish({
    spec: pets({ 'GET /b': read('B') }),
    baseUrl: 'https://b.example',
    monitor: '0 2 * * *',
    mockPublic: true,
  });
  expect(second.actions).toEqual(Array(4).fill('updated'));
  expect(writes()).toHaveLength(8);
  expect(Object.values(held).map(({ length }) => length)).toEqual([1, 1, 1, 1]);
});

it('repeats a write that had no effect, and reads back after the last try too', async () => {
  const fault = (route, nth) => route === 'POST /collections' && (nth < 5 ? 'hang up' : 'lose');
  const { publish, held } = await publishing(fault);
  expect((await publish({ spec: pets() })).actions).toEqual(['created']);
  expect(held.collections).toHaveLength(1);
});

it.each(['Retry-After', 'X-RateLimit-RetryAfter', 'RetryAfter'])('waits as long as %s says', async (header) => {
  const limited = { ...refusal(429, 'rateLimited'), headers: { [header]: '7' } };
  const { publish, pauses } = await publishing((route, nth) => route === 'POST /collections' && nth === 1 && limited);
  expect((await publish({ spec: pets() })).actions).toEqual(['created']);
  expect(pauses).toEqual([7000]);
});

it.each([
  [refusal(429, 'serviceLimitExhausted', 'Upgrade'), 1, 'quota'],
  [refusal(409, 'conflict'), 7, 'Another update still holds it'],
  [refusal(500, 'serverError'), 5, 'answered 500'],
  [refusal(403, 'forbiddenError'), 1, 'answered 403'],
])('gives up within a bound: %#', async (reply, tries, words) => {
  const { publish, add, writes } = await publishing((route) => route.startsWith('PUT') && reply);
  add('collections', handWritten([]));
  expect((await publish({ collection: loose, mock: true })).failure).toContain(words);
  expect(writes()).toEqual(Array(tries).fill('PUT /collections/ID'));
});
