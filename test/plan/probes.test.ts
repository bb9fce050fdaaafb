import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { int, json, listOf, named, record, text } from '../support/openapi.js';
import { answers, crud, planFor, takes } from './planning.js';

const probesOf = (plan, operation) =>
  plan.steps.filter((step) => step.probe && step.role === 'test' && step.operation === operation);
const labels = (steps) => steps.map(({ key }) => /\[(.*)\]$/.exec(key)[1]);
const query = (name, schema, required = true) => ({ in: 'query', name, required, schema });

test('there are no probes unless they are asked for', async () => {
  expect((await planFor(crud('/pets'))).steps.filter(({ probe }) => probe)).toEqual([]);
});

test('lifecycle: a name by which another operation finds the record is not changed', async () => {
  const pet = record({ id: int, name: text, note: text });
  const plan = await planFor(
    {
      'POST /pets': { ...takes(record({ name: text })), ...answers(pet, 201) },
      'GET /pets/{id}': answers(pet),
      'PATCH /pets/{id}': takes(record({ 'name?': text, 'note?': text })),
      'GET /pets/named/{name}': { parameters: [{ in: 'path', name: 'name', required: true, schema: text }] },
    },
    { probes: ['lifecycle'] },
  );
  expect(labels(probesOf(plan, 'PATCH /pets/{id}'))).toEqual(['a new note']);
});

test('invalid: a text that must be huge is not built a second time', async () => {
  const body = record({ blob: { ...text, minLength: 1e9, pattern: 'x' }, n: int });
  const plan = await planFor({ 'POST /quote': takes(body) }, { probes: ['invalid'] });
  expect(labels(probesOf(plan, 'POST /quote'))).not.toContain('$.blob too short');
});

test('invalid: each constraint of a body is broken once, close to its bound', async () => {
  const body = record({
    amount: { type: 'number', minimum: 0.01, maximum: 100 },
    'code?': { ...text, pattern: '^[A-Z]+$', minLength: 2, maxLength: 3 },
    'day?': { ...text, format: 'date' },
    'kind?': { ...text, enum: ['a'] },
    'tags?': { ...listOf(int), maxItems: 1 },
  });
  const probes = probesOf(await planFor({ 'POST /quote': takes(body) }, { probes: ['invalid'] }), 'POST /quote');
  expect(labels(probes).sort()).toEqual([
    '$.amount above its maximum',
    '$.amount below its minimum',
    '$.amount missing',
    '$.amount of a wrong type',
    '$.code against its pattern',
    '$.code of a wrong type',
    '$.code too long',
    '$.code too short',
    '$.day in a wrong format',
    '$.day of a wrong type',
    '$.kind of a wrong type',
    '$.kind outside its enum',
    '$.tags of a wrong type',
    '$.tags with an item of a wrong type',
    '$.tags with too many items',
  ]);
  expect(probes.find(({ key }) => key.includes('below')).request.body.value.amount).toBe(0.009);
});

test('invalid: a body that is a list is probed as one', async () => {
  const body = { ...listOf({ ...int, minimum: 1 }), minItems: 1 };
  const probes = probesOf(await planFor({ 'POST /sum': takes(body) }, { probes: ['invalid'] }), 'POST /sum');
  expect(probes.map(({ request }) => request.body.value)).toEqual([[], { wrong: 'type' }, [0], ['not-a-number']]);
});

test('invalid: what is valid once it is text is no probe', async () => {
  const parameters = [
    query('q', { ...text, minLength: 1 }),
    query('page', { ...int, default: 1 }),
    query('tags', listOf(text), false),
  ];
  const requestBody = {
    content: { 'application/x-www-form-urlencoded': { schema: record({ 'note?': text, 'n?': int }) } },
  };
  const plan = await planFor({ 'POST /find': { parameters, requestBody } }, { probes: ['invalid'] });
  expect(labels(probesOf(plan, 'POST /find')).sort()).toEqual([
    '$.n of a wrong type',
    'query.page of a wrong type',
    'query.q missing',
  ]);
});

test('invalid: a write keeps its address, and the number of probes is bounded', async () => {
  const fields = Object.fromEntries([...'abcdef'].map((name) => [name, int]));
  const plan = await planFor(crud('/pets', fields), { probes: ['invalid'], probeLimit: 7 });
  expect(probesOf(plan, 'DELETE /pets/{id}')).toEqual([]);
  expect(labels(probesOf(plan, 'POST /pets'))).toEqual(['label', ...'abcdef'].map((name) => `$.${name} missing`));
  expect(probesOf(plan, 'POST /pets').map(({ creates }) => creates.identity)).toEqual(
    Array(7).fill({ leftoverPetId: '{{probePetId}}' }),
  );
});

test('invalid: a field that the server may ignore is left alone', async () => {
  const probed = async (operation, schemas) =>
    labels(probesOf(await planFor({ 'POST /a': operation }, { probes: ['invalid'], schemas }), 'POST /a'));
  const marked = record({
    'id?': int,
    'created_at?': text,
    'rank?': { ...int, description: 'Read-only.' },
    'size?': int,
  });
  expect(await probed(takes(marked))).toEqual(['$.size of a wrong type']);

  const description = 'Only size can be changed. All other fields are ignored.';
  expect(await probed({ ...takes(record({ 'size?': int, 'age?': int })), description })).toEqual([
    '$.size of a wrong type',
  ]);

  const both = { ...takes(named('A')), ...answers(named('A')) };
  const fields = { n: int, 'serial?': int, 'size?': { ...int, maximum: 9 } };
  expect(await probed(both, { A: record(fields) })).toEqual([
    '$.n missing',
    '$.size above its maximum',
    '$.n of a wrong type',
  ]);
  expect(await probed(both, { A: record({ ...fields, 'own?': { ...int, readOnly: true } }) })).toContain(
    '$.serial of a wrong type',
  );
});

test('an override that lifts the safety rules allows no variation of its request', async () => {
  const operations = { 'DELETE /logs': { parameters: [query('before', int)] } };
  const options = {
    probes: ['invalid', 'minimal'],
    overrides: 'overrides: [{ operation: DELETE /logs, query: { before: 1 } }]',
  };
  const plan = await planFor(operations, options);
  expect(plan.step('DELETE /logs').skip).toBeUndefined();
  expect(probesOf(plan, 'DELETE /logs')).toEqual([]);
  expect(probesOf(await planFor(operations, { ...options, disposable: true }), 'DELETE /logs')).toHaveLength(2);
});

test('invalid: whatever the schema, an independent validator refuses every probe', async () => {
  const bound = fc.option(fc.integer({ min: 0, max: 5 }), { nil: undefined });
  const plain = fc.oneof(
    fc.record({ type: fc.constantFrom('integer', 'number'), minimum: bound, maximum: bound.map((n) => n && n + 5) }),
    fc.record({
      type: fc.constant('string'),
      minLength: bound,
      pattern: fc.constantFrom(undefined, '^[a-z]+$', '.*', '^\\S+$'),
    }),
    fc.record({ type: fc.constant('string'), format: fc.constantFrom('uuid', 'date-time', 'email', 'unheard-of') }),
    fc.constant({ enum: [1, 'a'] }),
    fc.constant({}),
  );
  const field = fc.oneof(
    plain,
    plain.map(listOf),
    fc.tuple(plain, plain).map((anyOf) => ({ anyOf })),
    plain.map((inner) => record({ inner })),
  );
  const ajv = addFormats(new Ajv({ strict: false, logger: false }));
  let count = 0;
  await fc.assert(
    fc.asyncProperty(field, field, async (one, other) => {
      const schema = JSON.parse(JSON.stringify(record({ one, 'other?': other })));
      const probes = probesOf(await planFor({ 'POST /act': takes(schema) }, { probes: ['invalid'] }), 'POST /act');
      count += probes.length;
      expect(labels(probes.filter(({ request }) => ajv.validate(schema, request.body.value)))).toEqual([]);
    }),
    { numRuns: 60 },
  );
  expect(count).toBeGreaterThan(120);
});

test('minimal: fields are tried one by one only if the bare request is refused', async () => {
  const plan = await planFor(
    { 'POST /quote': takes(record({ amount: int, 'memo?': text, 'title?': text, 'rate?': int })) },
    { probes: ['minimal'] },
  );
  expect(
    probesOf(plan, 'POST /quote').map(({ key, request, after: [{ step, was }] }) => [
      key,
      Object.keys(request.body.value).join(),
      step,
      was,
    ]),
  ).toEqual([
    ['POST /quote [only what is required]', 'amount', 'POST /quote', 'accepted'],
    ['POST /quote [without $.memo]', 'amount,title', 'POST /quote [only what is required]', 'refused'],
    ['POST /quote [without $.title]', 'amount,memo', 'POST /quote [only what is required]', 'refused'],
    ['POST /quote [with $.rate]', 'amount,memo,title,rate', 'POST /quote', 'refused'],
  ]);
});

test('minimal: an update is never left empty', async () => {
  const plan = await planFor(
    { ...crud('/pets'), 'PATCH /pets/{id}': takes(record({ 'note?': text })) },
    { probes: ['minimal'] },
  );
  expect(probesOf(plan, 'PATCH /pets/{id}')).toEqual([]);
});

test('examples: the other valid ones are sent, with the ids of this run', async () => {
  const examples = {
    usual: { value: { n: 1, ownerId: 9 } },
    big: { value: { n: 99, ownerId: 9 } },
    broken: { value: { n: 'x' } },
  };
  const requestBody = { content: { 'application/json': { schema: record({ n: int, ownerId: int }), examples } } };
  const plan = await planFor({ ...crud('/owners'), 'POST /quote': { requestBody } }, { probes: ['examples'] });
  expect(probesOf(plan, 'POST /quote').map(({ key, request }) => [key, request.body.value])).toEqual([
    ['POST /quote [example big]', { n: 99, ownerId: '{{sharedOwnerId}}' }],
  ]);
});

test('auth: only where a credential is required, and never for what is skipped', async () => {
  const [key, securitySchemes] = [{ key: [] }, { key: { type: 'http', scheme: 'bearer' } }];
  const operations = {
    'GET /a': { security: [key] },
    'GET /b': { security: [key, {}] },
    'GET /c': {},
    'DELETE /d': { security: [key] },
  };
  const plan = await planFor(operations, { probes: ['auth'], securitySchemes });
  expect(plan.steps.filter(({ probe }) => probe).map(({ operation, credentials }) => [operation, credentials])).toEqual(
    [
      ['GET /a', 'none'],
      ['GET /a', 'wrong'],
    ],
  );
});

test('lifecycle: gone after the delete, then read back on a second record', async () => {
  const operations = { ...crud('/pets'), 'PATCH /pets/{id}': takes(record({ label: text })) };
  const plan = await planFor(operations, { probes: ['lifecycle'] });
  expect(plan.outline.Pets.slice(4)).toEqual([
    'DELETE /pets/{id}',
    'GET /pets/{id} [gone after a delete]',
    'POST /pets [for probes]',
    'GET /pets/{id} [shows what was created]',
    'PATCH /pets/{id} [a new label]',
    'GET /pets/{id} [shows the PATCH of label]',
  ]);
});

test.each([
  ['is deferred', { 'DELETE /pets/{id}': { responses: { 202: json(int) } } }],
  ['only marks the record', { 'GET /pets/{id}': answers(record({ id: int, deleted_at: text })) }],
])('lifecycle: a delete that %s need not show at once', async (_, changes) => {
  const plan = await planFor({ ...crud('/pets'), ...changes }, { probes: ['lifecycle'] });
  expect(labels(probesOf(plan, 'GET /pets/{id}'))).toEqual(['shows what was created']);
});
