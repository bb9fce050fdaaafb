import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openGates } from '../../../src/report/index.js';
import { journalOf, passed } from '../../support/journal.js';
import { int, json, listOf, named, openapi, record, text } from '../../support/openapi.js';
import { makeProject } from '../../support/project.js';
import { FILE, lostBetween, setUp, setUpReplies } from './support.js';

const ANY = {};
const OPEN = { type: 'object', additionalProperties: true };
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
  ['unusual fields of one type', { watts: 9, lumens: 3 }, { watts: 9 }, ['$.lumens']],
  ['the only field', { watts: 9 }, {}, ['$.watts']],
  ['the entries of a whole body whose keys are values', { 7: ada }, {}, ['$.*']],
  ['the entries of what may be a record', { settings: { theme: 'dark' } }, { settings: {} }, ['$.settings.*']],
  ['objects that are alike', { id: 1, payer: ada, payee: ada }, { id: 1 }, ['$.payee', '$.payer']],
  ['fields with a number', { id: 1, s3Key: 'a', md5Hash: 'b' }, { id: 1 }, ['$.md5Hash', '$.s3Key']],
  ['a field with a long name', { id: 1, maxHttpThreadsAllowed: 4 }, { id: 1 }, ['$.maxHttpThreadsAllowed']],
  ['all fields, in null', ada, null, ['$.id', '$.name']],
  ['all fields, in an empty text', ada, '', ['$.id', '$.name']],
  ['all fields, in false', ada, false, ['$.id', '$.name']],
  ['nothing in null in place of a list', [ada], null, []],
  ['nothing in a map with other keys', { stock: { ann: 1, bob: 2 } }, { stock: { eve: 3 } }, []],
  ['nothing in an inner map by id that is empty now', { stock: { 7: 1 } }, { stock: {} }, []],
  ['nothing in a map that looks like a record now', { stock: { ann: 1 } }, { stock: { bob: 1, eve: 'x' } }, []],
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

test.each([
  ['a declared map may be empty', { additionalProperties: int }, { ann: 1 }, {}, []],
  ['`propertyNames` declares a map', { propertyNames: { maxLength: 9 } }, { ann: 1, bob: 'x' }, { eve: 1 }, []],
  ['open items are maps', listOf(OPEN), [{ ann: 1, bob: 'x' }], [{ eve: 1 }], []],
  ['open items with usual names are records', listOf(OPEN), [ada], [{ id: 1 }], ['$[*].name']],
  ['an open body is a record', OPEN, { watts: 9 }, {}, ['$.watts']],
])('%s', async (_, schema, before, after, lost) => {
  expect(await lostBetween(schema, before, after)).toEqual(lost);
});

const cat = record({ kind: { enum: ['cat'] }, 'lives?': int });
const dog = record({ kind: { enum: ['dog'] }, 'breed?': text });
const pet = { oneOf: [named('Cat'), named('Dog')] };
const schemas = { Cat: cat, Dog: dog };
const objectOrText = { anyOf: [{ type: 'object' }, text] };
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
  ['an object that shows no variant loses all', looseVariants, { id: 1, lives: 9 }, {}, ['$.id', '$.lives']],
  ['a variant of another type excuses no object', objectOrText, ada, { id: 1 }, ['$.name']],
  ['a variant of another type loses nothing', objectOrText, ada, 'Ada', []],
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

test('a field that an earlier update did not get is optional, unless the spec has only now declared it', async () => {
  const bodies = [{ id: 1 }, { ...ada, age: 3, note: 'x' }];
  const { update, fields, project } = await setUpReplies(record({ id: int, 'name?': text }), bodies);
  await update();
  project.write('api.json', project.read('api.json').replace(/"properties": ?\{/, '$&"age":{},'));
  await update();
  expect(fields()).toEqual({ '$.age': 'always', '$.id': 'always', '$.name': 'optional', '$.note': 'optional' });
});

test.each([
  ['an object that an update got empty may be so again', [{}, ada, {}], 'passed'],
  ['a body that an update got as null may be so again', [null, ada, null], 'passed'],
  ['an object that was null before is guarded', [{ owner: null }, { owner: ada }, { owner: {} }], 'failed'],
])('%s', async (_, bodies, status) => {
  const { update, check } = await setUpReplies(ANY, bodies);
  await update();
  await update();
  expect((await check()).status).toBe(status);
});

async function withTwoStatuses(body) {
  const spec = openapi({ 'GET /it': { responses: { 200: json(ANY), 201: json(ANY), 204: { description: 'None' } } } });
  const bench = await setUp(spec, { GET: { json: body } });
  await bench.update();
  return bench;
}

test.each([
  ['loses the fields that it lacks', ada, { status: 204 }, ['GET /it: $.id', 'GET /it: $.name']],
  ['keeps those that it has', ada, { status: 201, json: ada }, []],
  ['may stand for an empty list', [ada], { status: 204 }, []],
])('a new status of success %s', async (_, body, later, lost) => {
  const { check, answers } = await withTwoStatuses(body);
  answers.GET = later;
  expect((await check()).lost).toEqual(lost);
});

test('one update settles a second status, and the fields of the first stay guarded', async () => {
  const { update, check, answers } = await withTwoStatuses(ada);
  answers.GET = { status: 204 };
  await update();
  expect((await check()).lost).toEqual([]);
  answers.GET = { json: { id: 1 } };
  expect((await check()).lost).toEqual(['GET /it: $.name']);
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
  ['words of several types, if any key is allowed', OPEN, { ann: 'x', bob: 3 }],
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
  ['of records that differ a little', { ann: ada, bob: { id: 2 } }],
  ['that their records repeat', { ann: { login: 'ann' } }],
  ['that are tokens', [{ id: 1, annxqzvtkwpmnbrtyudfghjo: true, bobQxZwTkPaLmNvRsDeFgHjK: 1 }]],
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

test('an object that the file calls a map gets only the names that the spec declares', async () => {
  const { update, project, fields } = await setUpReplies(record({ 'id?': int }), [ada]);
  project.write(FILE, {
    version: 1,
    suites: { 'Test API': { 'GET /it': { fields: { 200: { '$.*': 'optional' } } } } },
  });
  await update();
  expect(fields()).toEqual({ '$.*': 'optional', '$.id': 'always' });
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
      // A place that has held another type may need a second update.
      for (const value of [...bodies, ...bodies]) await review(value, true);
      const written = project.read(observed);
      for (const value of bodies) expect((await review(value, true)).losses).toEqual([]);
      expect(project.read(observed)).toBe(written);
    }),
    { seed: 16, numRuns: 60 },
  );
});
