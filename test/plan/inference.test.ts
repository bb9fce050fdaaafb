import { describe, expect, test } from 'vitest';
import { int, json, listOf, named, record, text } from '../support/openapi.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

describe('the id of a created record', () => {
  const location = { description: 'Made', headers: { Location: { schema: text } } };
  test.each([
    ['at the top', answers(record({ id: int })), { body: '$.id' }],
    ['with the noun before it', answers(record({ pet_id: int })), { body: '$.pet_id' }],
    ['in an envelope', answers(record({ ok: { type: 'boolean' }, data: record({ id: int }) })), { body: '$.data.id' }],
    ['under the noun', answers(record({ pet: record({ id: int }), owner: record({ id: int }) })), { body: '$.pet.id' }],
    ['beside a nested record', answers(record({ id: int, data: record({ id: int }) })), { body: '$.id' }],
    ['in a list of one', answers(listOf(record({ id: int }))), { body: '$[*].id' }],
    ['as the whole reply', answers(int), { body: '$' }],
    ['in Location', { responses: { 201: location } }, { header: 'Location', segment: 0, type: 'integer' }],
    [
      'in an example alone',
      {
        responses: {
          200: { description: 'Made', content: { 'application/json': { example: { result: { id: 3 } } } } },
        },
      },
      { body: '$.result.id' },
    ],
  ])('%s', async (_, create, from) => {
    const plan = await planFor({ 'GET /pets/{petId}': {}, 'POST /pets': create });
    expect(plan.origin('GET /pets/{petId}', 'path.petId')).toEqual(['nesting', 'POST /pets', from]);
  });

  test('is the name that the client chose, though the reply has an id', async () => {
    const plan = await planFor({
      'POST /users': { ...takes(record({ username: text })), ...answers(record({ id: int })) },
      'GET /users/{username}': { parameters: [inPath('username')] },
    });
    expect(plan.origin('GET /users/{username}', 'path.username')[2]).toEqual({ value: '{{uniqueUsername}}' });
    expect(plan.body('POST /users')).toEqual({ username: '{{uniqueUsername}}' });
  });

  test('is chosen anew where a PUT creates', async () => {
    const parameters = [inPath('file')];
    const plan = await planFor({
      'DELETE /files/{file}': { parameters },
      'PUT /files/{file}': { parameters, ...answers(text, 201) },
    });
    expect(plan.origin('DELETE /files/{file}', 'path.file')).toEqual([
      'nesting',
      'PUT /files/{file}',
      { value: '{{uniqueFile}}' },
    ]);
  });

  test('is chosen anew where a POST creates at an address, and the PUT beside it only updates', async () => {
    const parameters = [inPath('name')];
    const plan = await planFor({
      'PUT /flags/{name}': { parameters, summary: 'Update a flag', ...answers(text, 201) },
      'POST /flags/{name}': { parameters, summary: 'Create a flag' },
      'DELETE /flags/{name}': { parameters },
    });
    expect(plan.outline.Flags).toEqual(['POST /flags/{name}', 'PUT /flags/{name}', 'DELETE /flags/{name}']);
    expect(plan.origin('PUT /flags/{name}', 'path.name')[2]).toEqual({ value: '{{uniqueName}}' });
  });

  test('is not made up where a PUT names a record of another kind', async () => {
    const plan = await planFor({ ...crud('/users'), 'PUT /watchers/{user}': answers(text, 201) });
    expect(plan.origin('PUT /watchers/{user}', 'path.user')[1]).toBe('POST /users');
  });

  test.each([
    ['index', int, undefined, '$.number'],
    ['filepath', text, undefined, '$.path'],
    ['name', text, undefined, '$.rule_name'],
    ['pet', text, 'The slug of the pet', '$.slug'],
    ['pet', text, 'Pet slug', '$.slug'],
    ['pet', text, 'The pet to read', '$.id'],
  ])('is the field that {%s} stands for', async (name, schema, description, body) => {
    const route = `GET /pets/{${name}}`;
    const plan = await planFor({
      'POST /pets': answers(record({ id: schema, number: int, path: text, rule_name: text, slug: text })),
      [route]: { parameters: [{ ...inPath(name, schema), description }] },
    });
    expect(plan.origin(route, `path.${name}`)[2]).toEqual({ body });
  });

  test('is the bare id in the reply, though the client chose a name', async () => {
    const plan = await planFor({
      'POST /pets': { ...takes(record({ name: text })), ...answers(text) },
      'GET /pets/{petId}': { parameters: [inPath('petId')] },
    });
    expect(plan.origin('GET /pets/{petId}', 'path.petId')[2]).toEqual({ body: '$' });
  });

  test.each([
    ['a name where a UUID is due', record({ name: text }), { ...text, format: 'uuid' }],
    ['a text where a number is due', text, int],
  ])('is never %s', async (_, reply, schema) => {
    const plan = await planFor({
      'POST /pets': answers(reply),
      'GET /pets/{id}': { parameters: [inPath('id', schema)] },
    });
    expect(plan.origin('GET /pets/{id}', 'path.id')[2]).toEqual({ body: '$.id' });
  });

  test('is not the id of the job behind a 202', async () => {
    const plan = await planFor(
      { 'POST /pets': answers(named('Job'), 202), 'GET /pets/{id}': {} },
      { schemas: { Job: record({ jobId: int }) } },
    );
    expect(plan.step('POST /pets').captures).toMatchObject([{ skipReason: expect.stringContaining('does not tell') }]);
  });
});

describe('rules for a path', () => {
  const made = answers(record({ id: int }), 201);
  const project = {
    'POST /project': answers(record({ code: text })),
    'GET /project/{code}': { parameters: [inPath('code')] },
  };
  test.each([
    [
      'segment-name',
      { 'POST /posts/{post}/comments': made, 'POST /posts': made },
      'GET /comments/{id}',
      'id',
      'POST /posts/{post}/comments',
    ],
    ['field-name', { 'POST /pets': made }, 'GET /history/{pet_id}', 'pet_id', 'POST /pets'],
    ['action-path', { 'POST /bugs': made }, 'PATCH /bugs/resolve/{id}', 'id', 'POST /bugs'],
    ['same-parameter', project, 'GET /stats/{code}', 'code', 'POST /project'],
    [
      'composite-key',
      { 'POST /peers': takes(record({ host: text, port: int })) },
      'DELETE /peers/{host}/{port}',
      'port',
      'POST /peers',
    ],
    [
      'nesting',
      { 'GET /regions': answers(record({ total: int, rows: listOf(record({ id: int })) })) },
      'GET /regions/{id}',
      'id',
      'GET /regions',
    ],
  ])('%s', async (rule, others, route, name, maker) => {
    const plan = await planFor({ [route]: {}, ...others });
    expect(plan.origin(route, `path.${name}`).slice(0, 2)).toEqual([rule, maker]);
  });

  test.each([
    ['The id of the run.', 'POST /runs'],
    ['Run ID', 'POST /runs'],
    ['ID of the run to draw', 'POST /runs'],
    ['ID of the run being drawn. Plans have none', 'POST /runs'],
    ['The identifier of a finished run object', 'POST /runs'],
    ['The id of the run plan', 'POST /plans'],
    ['The id of the run schedule', undefined],
  ])('description: %s', async (description, maker) => {
    const parameters = [{ ...inPath('id', int), description }];
    const plan = await planFor({ 'POST /runs': made, 'POST /plans': made, 'GET /charts/{id}': { parameters } });
    expect(plan.origin('GET /charts/{id}', 'path.id').slice(0, 2)).toEqual([
      maker ? 'description' : 'unsettled',
      maker,
    ]);
  });

  test("an operation's description does not speak for a parameter with a name of its own", async () => {
    const plan = await planFor({ 'POST /runs': made, 'GET /charts/{chartId}': { description: 'Draws by run id.' } });
    expect(plan.origin('GET /charts/{chartId}', 'path.chartId')[0]).toBe('unsettled');
  });

  test('a variable at the end of a collection names its parent', async () => {
    const plan = await planFor({ ...project, ...crud('/case/{code}') });
    expect(plan.origin('GET /case/{code}/{id}', 'path.code')[1]).toBe('setup: POST /project');
    expect(plan.origin('GET /case/{code}/{id}', 'path.id')[1]).toBe('POST /case/{code}');
  });

  test('a search that finds several kinds of record is the list of none', async () => {
    const plan = await planFor(
      {
        ...project,
        ...crud('/run/{code}'),
        'GET /search': answers(listOf({ oneOf: [named('Run'), named('Case')] })),
      },
      { schemas: { Run: record({ id: int }), Case: record({ id: int }) } },
    );
    expect(plan.origin('GET /run/{code}', 'path.code')[1]).toBe('setup: POST /project');
  });

  test('a short route finds what was created below the same parents, and nothing else', async () => {
    const listed = answers(listOf(record({ id: int })));
    const plan = await planFor({
      ...crud('/shops'),
      'POST /shops/{shop}/orders': made,
      'POST /shops/{shop}/orders/{order}/notes': made,
      'GET /shops/{shop}/notes': listed,
      'GET /shops/{shop}/notes/{id}': {},
      'GET /teams/{team}/notes': listed,
      'GET /teams/{team}/notes/{id}': {},
    });
    expect(plan.origin('GET /shops/{shop}/notes/{id}', 'path.id')[1]).toBe('POST /shops/{shop}/orders/{order}/notes');
    expect(plan.origin('GET /teams/{team}/notes/{id}', 'path.id')[1]).toBe('GET /teams/{team}/notes');
  });

  test('a list of names serves, though another resource is addressed by name too', async () => {
    const parameters = [inPath('name')];
    const plan = await planFor({
      'POST /tags': takes(record({ name: text })),
      'GET /tags/{name}': { parameters },
      'GET /themes': answers(listOf(text)),
      'GET /themes/{name}': { parameters },
    });
    expect(plan.origin('GET /themes/{name}', 'path.name')).toEqual(['nesting', 'GET /themes', { body: '$[*]' }]);
  });

  test('a parameter that is named after another resource takes that one', async () => {
    const plan = await planFor({ ...crud('/customers'), 'POST /orders': made, 'GET /orders/{customerId}': {} });
    expect(plan.origin('GET /orders/{customerId}', 'path.customerId')[1]).toMatch('POST /customers');
  });

  test('an empty example does not fill a segment', async () => {
    const plan = await planFor({ 'GET /files/{name}': { parameters: [inPath('name', { ...text, default: '' })] } });
    expect(plan.step('GET /files/{name}').request.parameters[0].value).toBe('example');
  });

  test('a link beats the id, for the other operations on that path too', async () => {
    const links = { next: { operationId: 'read', parameters: { id: '$response.body#/ticket' } } };
    const plan = await planFor({
      'POST /jobs': { responses: { 201: { ...json(record({ id: int, ticket: int })), links } } },
      'GET /jobs/{id}': { operationId: 'read' },
      'DELETE /jobs/{id}': {},
    });
    expect(plan.origin('DELETE /jobs/{id}', 'path.id')).toEqual(['link', 'POST /jobs', { body: '$.ticket' }]);
  });

  test('a value that nothing makes is told as unsettled', async () => {
    const plan = await planFor({ 'GET /accounts/{id}': {} });
    expect(plan.origin('GET /accounts/{id}', 'path.id')[0]).toBe('unsettled');
  });
});

describe('references in a body', () => {
  const referencesOf = (plan) => plan.step('POST /pets').sources.filter(({ rule }) => rule !== 'unique');
  const schemas = { OwnerId: int, Owner: record({ id: int }) };
  test.each([
    ['field-name', { ownerId: int }, { ownerId: '{{sharedOwnerId}}' }],
    ['field-name', { previous_owner_ids: listOf(int) }, { previous_owner_ids: ['{{sharedOwnerId}}'] }],
    ['field-name', { owners: listOf(int) }, { owners: ['{{sharedOwnerId}}'] }],
    ['field-name', { ownerId: text }, { ownerId: '{{sharedOwnerIdAsString}}' }],
    ['field-name', { 'ownerId?': int }, { ownerId: '{{sharedOwnerId}}' }],
    ['field-name', { shares: listOf(record({ ownerId: int })) }, { shares: [{ ownerId: '{{sharedOwnerId}}' }] }],
    ['nested-id', { keeper: named('Owner') }, { keeper: { id: '{{sharedOwnerId}}' } }],
    ['schema-name', { keeper: named('OwnerId') }, { keeper: '{{sharedOwnerId}}' }],
  ])('%s fills %j', async (rule, fields, body) => {
    const plan = await planFor({ ...crud('/pets', fields), ...crud('/owners') }, { schemas });
    expect(plan.body('POST /pets')).toEqual({ label: expect.any(String), ...body });
    expect(referencesOf(plan).map((source) => source.rule)).toEqual([rule]);
  });

  test.each([
    [{ product_sku: text }, { product_sku: '{{sharedProductSku}}' }],
    [{ productSkus: listOf(text) }, { productSkus: ['{{sharedProductSku}}'] }],
    [{ lines: listOf(record({ sku: text })) }, { lines: [{ sku: '{{sharedProductSku}}' }] }],
    [{ vendor_sku: text }, { vendor_sku: 'example' }],
  ])('the field that addresses a resource is a reference in %j', async (fields, body) => {
    const plan = await planFor({
      ...crud('/orders', fields),
      'POST /products': takes(record({ sku: text })),
      'GET /products/{sku}': { parameters: [inPath('sku')] },
    });
    expect(plan.body('POST /orders')).toMatchObject(body);
    expect(plan.body('POST /products')).toEqual({ sku: '{{uniqueSku}}' });
  });

  test('a number that is named like its own record is no id of a namesake', async () => {
    const plan = await planFor({
      ...crud('/times', { time: int }),
      'GET /archive/times': answers(listOf(record({ id: int }))),
    });
    expect(plan.body('POST /times').time).toBe(1);
  });

  test("a create's optional own id is left out, though its end names another resource", async () => {
    const plan = await planFor({ ...crud('/gift-cards', { 'giftCardId?': int }), ...crud('/cards') });
    expect(Object.keys(plan.body('POST /gift-cards'))).toEqual(['label']);
  });

  test('a label is the record’s own, though another resource is addressed by one', async () => {
    const plan = await planFor({
      'POST /volumes': takes(record({ label: text })),
      'POST /tags': takes(record({ label: text })),
      'DELETE /tags/{label}': { parameters: [inPath('label')] },
    });
    expect(plan.step('POST /volumes').sources.filter(({ step }) => step)).toEqual([]);
  });

  test("an update repeats its record's id in the body's own type, though no reply shows that id", async () => {
    const plan = await planFor({
      'POST /pets': {},
      'PUT /pets/{petId}': { parameters: [inPath('petId')], ...takes(record({ petId: int })) },
    });
    expect(plan.body('PUT /pets/{petId}')).toEqual({ petId: '{{petIdAsInteger}}' });
  });

  test('an optional one that nothing makes is left out, example or not', async () => {
    const plan = await planFor(crud('/pets', { 'vetId?': { ...int, example: 7 } }));
    expect(Object.keys(plan.body('POST /pets'))).toEqual(['label']);
  });

  test('an optional name of another record is filled only in place of an example', async () => {
    const pools = {
      'POST /pools': takes(record({ name: text })),
      'DELETE /pools/{name}': { parameters: [inPath('name')] },
    };
    const bodyWith = async (schema) =>
      (await planFor({ ...pools, ...crud('/pets', { 'pool_name?': schema }) })).body('POST /pets');
    expect(await bodyWith({ ...text, example: 'blue' })).toHaveProperty('pool_name', '{{sharedPoolName}}');
    expect(await bodyWith(text)).not.toHaveProperty('pool_name');
  });

  test('an optional one stays if its object may not be empty', async () => {
    const plan = await planFor(crud('/pets', { vet: { ...record({ 'vetId?': int }), minProperties: 1 } }));
    expect(plan.body('POST /pets').vet).toEqual({ vetId: 1 });
  });

  test('a cycle is broken at its optional field, whichever comes first', async () => {
    const [teams, users] = [crud('/teams', { 'userId?': int, 'teamId?': int }), crud('/users', { teamId: int })];
    for (const operations of [
      { ...teams, ...users },
      { ...users, ...teams },
    ]) {
      const plan = await planFor(operations);
      expect(Object.keys(plan.body('POST /teams'))).toEqual(['label']);
      expect(plan.body('POST /users').teamId).toBe('{{sharedTeamId}}');
    }
  });

  test('text is no reference, though a resource has its name', async () => {
    const plan = await planFor({
      ...crud('/pets', { comment: text }),
      'POST /comments': answers(record({ id: text }), 201),
    });
    expect(referencesOf(plan)).toEqual([]);
  });

  test('a name is not put where an id of a fixed form is due', async () => {
    const plan = await planFor({
      ...crud('/pets', { owner: { ...text, minLength: 24 } }),
      'POST /owners': takes(record({ name: text })),
    });
    expect(referencesOf(plan)).toEqual([]);
  });

  test.each([
    ['^OW\\d+$', 1],
    ['^XY\\d+$', 0],
  ])('an id that begins with OW, in a field like %s, is used %i times', async (pattern, times) => {
    const plan = await planFor({
      ...crud('/pets', { 'ownerId?': { ...text, pattern } }),
      'POST /owners': answers(record({ id: { ...text, pattern: '^OW[0-9]+$' } })),
      'DELETE /owners/{id}': { parameters: [inPath('id')] },
    });
    expect(referencesOf(plan)).toHaveLength(times);
  });

  test('a text id is not put into a number', async () => {
    const plan = await planFor({
      ...crud('/pets', { 'ownerId?': int }),
      ...crud('/owners'),
      'GET /owners': {},
      'POST /owners': answers(record({ id: text })),
    });
    expect(referencesOf(plan)).toEqual([]);
  });

  test('a required query parameter is filled', async () => {
    const plan = await planFor({
      ...crud('/teams'),
      'GET /report': { parameters: [{ in: 'query', name: 'team_id', required: true, schema: int }] },
    });
    expect(plan.origin('GET /report', 'query.team_id')[1]).toBe('setup: POST /teams');
  });

  test('an update keeps the key of its record', async () => {
    const [body, parameters] = [record({ slug: text }), [inPath('slug')]];
    const plan = await planFor({ 'POST /pages': takes(body), 'PUT /pages/{slug}': { parameters, ...takes(body) } });
    expect(plan.body('PUT /pages/{slug}')).toEqual({ slug: '{{pageSlug}}' });
  });
});

test('names differ in every run where records stay, and examples are sent as written elsewhere', async () => {
  const fields = { name: { ...text, example: 'Rex' }, colour: { ...text, example: 'red' } };
  const plan = await planFor({ ...crud('/pets', fields), 'POST /greet': takes(record(fields)) });
  expect(plan.body('POST /pets')).toMatchObject({ name: '{{uniqueName}}', colour: 'red' });
  expect(plan.body('POST /greet')).toEqual({ name: 'Rex', colour: 'red' });
});

test('a new account gets its optional password, and an update does not', async () => {
  const user = takes(record({ login: text, 'password?': text }));
  const plan = await planFor({ 'POST /users': user, 'PATCH /users/{id}': user });
  expect(Object.keys(plan.body('POST /users'))).toEqual(['login', 'password']);
  expect(Object.keys(plan.body('PATCH /users/{id}'))).toEqual(['login']);
});

test('an owner and a name address a record together', async () => {
  const repo = record({ id: int, name: text, owner: record({ id: int, login: text }) });
  const route = 'DELETE /repos/{owner}/{repo}';
  const plan = await planFor({
    'POST /user/repos': answers(repo, 201),
    [route]: { parameters: [inPath('owner'), inPath('repo')] },
  });
  expect(['path.owner', 'path.repo'].map((place) => plan.origin(route, place)[2])).toEqual([
    { body: '$.owner.login' },
    { body: '$.name' },
  ]);
});
