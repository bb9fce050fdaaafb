// The values of one request make sense together, and none is invented that only the server could know.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withMendedRanges } from '../../src/plan/request/ranges.js';
import { createValidator } from '../../src/schema/index.js';
import { load } from '../support/load.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

const formatted = (format) => ({ ...text, format });
const inQuery = (name, schema) => ({ in: 'query', name, required: true, schema });
const flag = { type: 'boolean' };

async function bodyFor(fields, route = 'POST /forms') {
  return (await planFor({ [route]: takes(record(fields)) })).body(route);
}

async function queryFor(parameters, more) {
  const { step } = await planFor({ 'GET /rows': { parameters, ...more } });
  return Object.fromEntries(step('GET /rows').request.parameters.map(({ name, value }) => [name, value]));
}

describe('a range ends after it starts', () => {
  const RANGES = [
    ['start', 'end', formatted('date')],
    ['validFrom', 'validUntil', formatted('date-time')],
    ['check_in', 'check_out', formatted('date')],
    ['checkinDate', 'checkoutDate', text],
    ['begin', 'until', formatted('time')],
    ['opens', 'closes', { ...text, pattern: '^\\d\\d:[0-5]\\d$', example: '09:00' }],
    ['startDate', 'dueOn', formatted('date')],
    ['min_price', 'max_price', { type: 'number' }],
    ['from', 'to', int],
  ];

  test.each(RANGES)('%s and %s in a body', async (low, high, schema) => {
    const body = await bodyFor({ [low]: schema, [high]: schema });
    expect(body[high] > body[low]).toBe(true);
  });

  test.each(RANGES)('%s and %s in a query', async (low, high, schema) => {
    const query = await queryFor([inQuery(low, schema), inQuery(high, schema)]);
    expect(query[high] > query[low]).toBe(true);
  });

  test('the end that the spec gives stays', async () => {
    const body = await bodyFor({ from: formatted('date'), to: { ...formatted('date'), example: '2020-03-01' } });
    expect(body).toEqual({ from: '2020-02-29', to: '2020-03-01' });
  });

  test('whatever its bounds, and within them', () => {
    const ends = fc.tuple(fc.integer({ min: -99, max: 99 }), fc.integer({ min: 1, max: 20 }), fc.nat(), fc.nat());
    const holds = ([minimum, width, one, other]) => {
      const bounded = { ...int, minimum, maximum: minimum + width };
      const schema = record({ min: bounded, max: bounded });
      const start = minimum + (one % (width + 1));
      // Both ends may have to move only if they lie at the wrong bounds.
      const end = Math.max(minimum + (other % (width + 1)), minimum + 1);
      const mended = withMendedRanges({ min: start, max: end }, schema, {});
      return mended.max > mended.min && createValidator({}).validate(mended, schema, 'request').length === 0;
    };
    fc.assert(fc.property(ends, holds), { seed: 1, numRuns: 300 });
  });
});

test.each([
  ['birthDate', formatted('date')],
  ['date_of_birth', formatted('date-time')],
  ['dob', text],
  ['bornAt', text],
  ['birthYear', int],
  ['geburtstag', { ...formatted('date'), description: 'Date of birth' }],
])('%s lies in the past', async (name, schema) => {
  expect(String((await bodyFor({ [name]: schema }))[name])).toMatch(/^1990/);
});

test('a place of birth is no date', async () => {
  expect(await bodyFor({ placeOfBirth: text })).toEqual({ placeOfBirth: 'example' });
});

describe('a confirmation', () => {
  test('agrees with a value that is made at run time', async () => {
    const server = await startServer(() => ({ status: 201, json: { id: 1, label: '' } }));
    const project = makeProject({ 'api.json': openapi(crud('/users', { email: text, 'confirm_email?': text })) });
    await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url, '--only', 'POST /users']);
    const { email, confirm_email: again } = server.seen[0].json;
    expect(email).toMatch(/^user-\w+@/);
    expect(again).toBe(email);
  });

  test('agrees with an override', async () => {
    const overrides = 'overrides: [{ operation: POST /forms, body: { $.password: mine } }]';
    const { body } = await planFor(
      { 'POST /forms': takes(record({ password: text, rePassword: text })) },
      { overrides },
    );
    expect(body('POST /forms').rePassword).toBe('mine');
  });

  test('is of the new password, where there are two', async () => {
    const body = await bodyFor({ password: text, newPassword: { ...text, example: 'n' }, confirmPassword: text });
    expect(body.confirmPassword).toBe('n');
  });

  test('is not seen in a second line or a repeated event', async () => {
    const body = await bodyFor({ address: text, address2: { ...text, example: 'B' }, count: int, 'repeatCount?': int });
    expect(body).toEqual({ address: 'example', address2: 'B', count: 1 });
  });
});

describe('an update', () => {
  const update = (fields, method = 'PUT') => ({ ...crud('/pets'), [`${method} /pets/{id}`]: takes(record(fields)) });

  test.each(['id', 'petId'])("repeats its path's id in an optional %s", async (name) => {
    const { body } = await planFor(update({ [`${name}?`]: int, label: text }));
    expect(body('PUT /pets/{id}')[name]).toBe('{{petId}}');
  });

  test('repeats an id that an override puts into its path', async () => {
    const overrides = "overrides: [{ operation: 'PUT /pets/{id}', path: { id: 7 } }]";
    expect((await planFor(update({ id: int }), { overrides })).body('PUT /pets/{id}')).toEqual({ id: 7 });
  });

  test('switches nothing off', async () => {
    const { body } = await planFor(update({ 'note?': text, 'hasWiki?': flag, 'active?': flag }, 'PATCH'));
    expect(body('PATCH /pets/{id}')).toEqual({ note: 'Example', active: true });
  });
});

test('a create at a name repeats that name in its body', async () => {
  const put = { parameters: [inPath('name')], ...takes(record({ name: text })), ...answers({}, 201) };
  const { step } = await planFor({ 'PUT /files/{name}': put });
  const { parameters, body } = step('PUT /files/{name}').request;
  expect(body.value.name).toBe(parameters[0].value);
});

describe('no order is made up', () => {
  test.each(['sort', 'orderBy', 'sort_by', 'order'])('in the %s of a parameter', async (name) => {
    const query = await queryFor([inQuery('pageable', record({ 'page?': int, [`${name}?`]: listOf(text) }))]);
    expect(query.pageable).toEqual({ page: 1 });
  });

  test('in a body', async () => {
    expect(await bodyFor({ 'sort?': text, 'limit?': int }, 'POST /search')).toEqual({ limit: 10 });
  });

  test('where one is required, it is a field of the reply', async () => {
    expect(await queryFor([inQuery('sort', text)], answers(listOf(record({ watts: int }))))).toEqual({ sort: 'watts' });
  });
});

describe('a reference', () => {
  const described = (description) => ({ ...text, description, example: 'abc' });
  const sailor = async (fields, others) =>
    (await planFor({ ...others, ...crud('/sailors', fields) })).body('POST /sailors');

  test.each([
    ['crew', 'Unique identifier of the crew.'],
    ['crewId', 'Must be unique.'],
    ['ship_code', 'The unique code of an existing ship.'],
  ])('%s is not made unique where nothing makes it', async (name, description) => {
    expect((await sailor({ [name]: described(description) }))[name]).toBe('abc');
  });

  test('is left out if it is optional and nothing makes it', async () => {
    expect(await sailor({ 'crew?': described('Unique identifier of the crew.') })).not.toHaveProperty('crew');
  });

  test('is left out of a filter', async () => {
    const { filter } = await queryFor([inQuery('filter', record({ 'page?': int, 'crewId?': int }))]);
    expect(filter).toEqual({ page: 1 });
  });

  test('is found by its description', async () => {
    const { team } = await sailor({ team: described('The unique id of the crew.') }, crud('/crews'));
    expect(team).toMatch(/^\{\{sharedCrewId/);
  });

  test.each([
    ['badge', 'Unique identifier of the sailor.'],
    ['externalId', 'Unique in your system.'],
  ])("is not seen in the record's own %s", async (name, description) => {
    expect((await sailor({ [name]: described(description) }))[name]).toMatch(/^\{\{unique/);
  });
});

describe('a JSON Patch', () => {
  const steps = listOf(record({ 'op?': text, 'path?': text, 'from?': text, 'value?': { type: 'object' } }));
  async function patchFor(content) {
    const operations = { ...crud('/pets'), 'PATCH /pets/{id}': { requestBody: { content } } };
    return (await planFor(operations)).step('PATCH /pets/{id}').request.body;
  }

  test.each([
    ['its media type alone', { 'application/json-patch+json': {} }],
    ['its shape alone', { 'application/json': { schema: steps } }],
    ['the class around it', { 'application/json-patch+json': { schema: record({ 'operations?': steps }) } }],
  ])('that is known by %s changes a field of the record', async (_, content) => {
    expect((await patchFor(content)).value).toEqual([{ op: 'replace', path: '/label', value: 'Example' }]);
  });

  test('is not seen in a plain body of that media type', async () => {
    const { value } = await patchFor({ 'application/json-patch+json': { schema: record({ label: text }) } });
    expect(value).toEqual({ label: 'Example' });
  });

  test("is the spec's example, if there is one", async () => {
    const example = [{ op: 'remove', path: '/collar' }];
    expect((await patchFor({ 'application/json-patch+json': { schema: steps, example } })).value).toEqual(example);
  });
});

test.each([
  ['nullable', { ...text, nullable: true }],
  ['a list of types', { type: ['null', 'string'] }],
  ['an alternative', { anyOf: [{ type: 'null' }, text] }],
])('a text that may be null, by %s, is sent and made unique as any text', async (_, name) => {
  const { body } = await planFor(crud('/pets', { 'name?': name }));
  expect(body('POST /pets').name).toBe('{{uniqueName}}');
});

test.each([
  ['asks for JSON where only errors have a body', json(record({})), /^application\/json, \*\/\*/],
  ['asks for nothing where no reply has one', { description: 'Invalid' }, /^\*\/\*$/],
])('Accept %s', async (_, refusal, accept) => {
  const server = await startServer(() => ({ status: 204 }));
  const spec = openapi({ 'GET /ping': { responses: { 204: { description: 'None' }, 422: refusal } } });
  await makeProject({ 'api.json': spec }).waybill(['run', '--spec', 'api.json', '--base-url', server.url]);
  expect(server.seen[0].headers.accept).toMatch(accept);
});

test.each([
  ['another server is warned of', '/v2', ['own-server']],
  ['the common server is not', '/v1/', []],
])('on an operation, %s', async (_, url, codes) => {
  const { warnings } = await load(openapi({ 'GET /rows': { servers: [{ url }] } }, { servers: [{ url: '/v1' }] }));
  expect(warnings.map(({ code }) => code)).toEqual(codes);
});
