import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openGates } from '../../../src/report/index.js';
import { journalOf, passed } from '../../support/journal.js';
import { int, listOf, named, record, text } from '../../support/openapi.js';
import { makeProject } from '../../support/project.js';
import { FILE, lostBetween, setUpReplies } from './support.js';

const ANY = {};
const ada = { id: 1, name: 'Ada' };

test.each([
  ['a field', ada, { id: 2 }, ['$.name']],
  ['a nested field', { id: 1, owner: ada }, { id: 1, owner: { id: 1 } }, ['$.owner.name']],
  ['only the outermost field', { id: 1, owner: ada }, { id: 1 }, ['$.owner']],
  ['a field that was null', { id: 1, due: null }, { id: 1 }, ['$.due']],
  ['a field of every item', [ada, ada], [{ id: 1 }, { id: 2 }], ['$[*].name']],
  ['a field of the values of a map', { 7: ada }, { 8: { id: 8 } }, ['$.*.name']],
  ['all fields, in {}', ada, {}, ['$.id', '$.name']],
  ['all fields, in a list in place of the object', ada, [], ['$.id', '$.name']],
  ['all fields, in an object in place of the list', [ada], {}, ['$[*].id', '$[*].name']],
  [
    'the fields of an object that became an id',
    { id: 1, owner: ada },
    { id: 1, owner: 1 },
    ['$.owner.id', '$.owner.name'],
  ],
  ['a field whose neighbours now look like a map', { watts: 9, shade: 'red' }, { watts: 9 }, ['$.shade']],
  ['nothing in a field that is null now', ada, { id: 1, name: null }, []],
  ['nothing below null', { id: 1, owner: ada }, { id: 1, owner: null }, []],
  ['nothing in an empty list', { id: 1, pets: [ada] }, { id: 1, pets: [] }, []],
  ['nothing in a body that is an empty list', [ada], [], []],
  ['nothing that only some items had', [ada, { id: 2 }], [{ id: 3 }], []],
  ['nothing that some items still have', [ada], [{ id: 3 }, ada], []],
  ['nothing in a map with other keys', { ann: 1, bob: 2 }, { eve: 3 }, []],
])('it misses %s', async (_, before, after, lost) => {
  expect(await lostBetween(ANY, before, after)).toEqual(lost);
});

test('it misses a field at the end of a reply that the journal cuts', async () => {
  const padding = 'x'.repeat(100_000);
  expect(await lostBetween(ANY, { padding, ...ada }, { padding, id: 1 })).toEqual(['$.name']);
});

test('it misses a declared field whatever its name', async () => {
  const schema = record({ 'id?': int, "it's 2024?": text });
  expect(await lostBetween(schema, { id: 1, "it's 2024": 'x' }, { id: 1 })).toEqual(["$['it\\'s 2024']"]);
});

const cat = record({ kind: { enum: ['cat'] }, 'lives?': int });
const dog = record({ kind: { enum: ['dog'] }, 'breed?': text });
const pet = { oneOf: [named('Cat'), named('Dog')] };
const schemas = { Cat: cat, Dog: dog };
const looseVariants = { anyOf: [record({ 'id?': int, 'lives?': int }), record({ 'id?': int, 'breed?': text })] };

test.each([
  ['another variant loses nothing', pet, { kind: 'cat', lives: 9 }, { kind: 'dog' }, []],
  ['the same variant loses its field', pet, { kind: 'cat', lives: 9 }, { kind: 'cat' }, ['$.lives']],
  [
    'a variant in a mixed list does too',
    listOf(pet),
    [{ kind: 'cat', lives: 9 }, { kind: 'dog' }],
    [{ kind: 'cat' }],
    ['$[*].lives'],
  ],
  ['variants that fit each other lose nothing', looseVariants, { id: 1, lives: 9 }, { id: 2, breed: 'pug' }, []],
])('%s', async (_, schema, before, after, lost) => {
  expect(await lostBetween(schema, before, after, { schemas })).toEqual(lost);
});

const zoo = record({ 'name?': text, 'pet?': listOf(record({ 'id?': int })) });
test.each([
  ['application/xml', zoo, '<zoo><name>A</name></zoo>', '<zoo/>', ['$.name']],
  ['application/xml', zoo, '<zoo><name>A</name><pet><id>1</id></pet></zoo>', '<zoo><name>A</name></zoo>', []],
  [
    'application/xml',
    undefined,
    '<r><id>1</id><item><id>1</id></item></r>',
    '<r><id>1</id><item><id>1</id></item><item><id>2</id></item></r>',
    [],
  ],
  ['application/x-ndjson', ANY, '{"id":1,"name":"A"}\n', '{"id":1}\n{"id":2}\n', ['$[*].name']],
  ['text/event-stream', ANY, 'data: {"id":1,"name":"A"}\n\n', 'data: {"id":1}\n\n', ['$[*].data.name']],
  ['application/json', ANY, '{"id":1}', '', ['$.id']],
])('it reads %s (%#)', async (mediaType, schema, before, after, lost) => {
  expect(await lostBetween(schema, before, after, { mediaType })).toEqual(lost);
});

test('an update keeps a field that it misses as optional, also once it is back', async () => {
  const { update, fields } = await setUpReplies(ANY, [ada, { id: 1 }, ada]);
  for (let round = 0; round < 3; round++) await update();
  expect(fields()).toEqual({ '$.id': 'always', '$.name': 'optional' });
});

test('a declared field that an earlier update did not get stays optional, and a new one is guarded', async () => {
  const { update, fields } = await setUpReplies(record({ id: int, 'name?': text }), [{ id: 1 }, { ...ada, age: 3 }]);
  await update();
  await update();
  expect(fields()).toEqual({ '$.age': 'always', '$.id': 'always', '$.name': 'optional' });
});

test('a field that only some iterations had is optional', async () => {
  const { update, fields } = await setUpReplies(ANY, [{ id: 1 }, ada]);
  await update({ iterationCount: 2 });
  expect(fields()).toEqual({ '$.id': 'always', '$.name': 'optional' });
});

test('a field that any iteration has is not lost', async () => {
  const { update, check } = await setUpReplies(ANY, [ada, { id: 1 }, ada]);
  await update();
  expect((await check({ iterationCount: 2 })).status).toBe('passed');
});

test.each([
  ['ids', ANY, { 17: ada, 18: ada }],
  ['UUIDs', ANY, { '0b9c6a52-7c1e-4f0a-9d3b-5a1e2f3c4d5e': 1 }],
  ['e-mail addresses', ANY, { 'ann@example.test': true }],
  ['dates', ANY, { '2026-03-01': 4 }],
  ['names with numbers', ANY, { ann: 1, bob: 2 }],
  ['names with records', ANY, { ann: ada, bob: ada }],
  ['one name', ANY, { ann: ada }],
  ['tokens', ANY, { qZxWvUtSrQpOnMlKjIhG: { id: 1 } }],
  ['unique names', ANY, { 'pet-k3x9q2ab': 1, 'pet-abcdefgh': 'x' }],
  ['any words, if the spec says so', { additionalProperties: int }, { size: 1, count: 2 }],
])('the file holds no keys of a map by %s', async (_, schema, map) => {
  const { update, project } = await setUpReplies(record({ stock: schema }), [{ stock: map }]);
  await update();
  const written = project.read(FILE);
  expect(written).toContain('$.stock.*');
  expect(Object.keys(map).filter((key) => written.includes(key))).toEqual([]);
});

test.each([
  ['inside a map', { '2026-03-01': { ann: 1, bob: 2 } }],
  ['beside fields', { total: 2, ann: ada, bob: ada }],
])('nor does it hold names %s', async (_, body) => {
  const { update, project } = await setUpReplies(ANY, [body]);
  await update();
  expect(project.read(FILE)).not.toMatch(/ann|bob/);
});

test('a secret that looks like the name of a field reaches neither the file nor the journal', async () => {
  const { update, project } = await setUpReplies(ANY, [{ ...ada, opensesame: true }]);
  await update({ envVar: { apiToken: 'opensesame' } });
  expect([project.read(FILE), ...project.readAll('waybill-report')].join()).not.toContain('opensesame');
});

test('an object that the file calls a map gets no names', async () => {
  const { update, project, fields } = await setUpReplies(ANY, [ada]);
  project.write(FILE, {
    version: 1,
    suites: { 'Test API': { 'GET /it': { fields: { 200: { '$.*': 'optional' } } } } },
  });
  await update();
  expect(fields()).toEqual({ '$.*': 'optional' });
});

test('after updates with any replies, none of them loses a field, and a further update changes no byte', async () => {
  const { body } = fc.letrec((tie) => ({
    body: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 1, 'x', ''),
      fc.array(tie('body'), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom('id', 'name', 'owner', 'ann', '17', 'a b', '__proto__'), tie('body'), {
        maxKeys: 3,
      }),
    ),
  }));
  const project = makeProject();
  let files = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(body, { minLength: 1, maxLength: 3 }), async (bodies) => {
      const observed = `${files++}.json`;
      async function review(value, updateObserved) {
        const reply = { status: 200, headers: [], body: JSON.stringify(value) };
        const gates = await openGates({ observed, updateObserved }, project.dir);
        return (await gates.review(journalOf([passed('A', { reply })]))).observed;
      }
      // A field that a later reply brings is guarded until an update has missed it.
      for (const value of [...bodies, ...bodies]) await review(value, true);
      const written = project.read(observed);
      for (const value of bodies) expect((await review(value, true)).losses).toEqual([]);
      expect(project.read(observed)).toBe(written);
    }),
    { seed: 16, numRuns: 60 },
  );
});
