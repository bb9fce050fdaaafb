import { describe, expect, test } from 'vitest';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { changesBetween, said } from './support.js';

const one = (operation, more) => openapi({ 'POST /pets': operation }, more);
const between = (old, now, more) => said(one(old, more), one(now, more));
const query = (more) => ({ parameters: [{ in: 'query', name: 'q', schema: text, ...more }] });
const header = (name, more) => ({ parameters: [{ in: 'header', name, schema: text, ...more }] });
const content = (...types) => ({
  content: Object.fromEntries(types.map((type) => [type, { schema: record({ id: int }) }])),
});
const takes = (...types) => ({ requestBody: content(...types) });
const gives = (...types) => ({ responses: { 200: content(...types) } });
const answers = (...statuses) => ({ responses: Object.fromEntries(statuses.map((status) => [status, {}])) });
const sends = (headers) => ({ responses: { 200: { headers } } });
const parts = (fields) => ({ requestBody: { content: { 'multipart/form-data': { schema: record(fields) } } } });
const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const form = (encoding) => ({
  requestBody: { content: { [FORM]: { schema: record({ tags: listOf(text) }), encoding } } },
});

test.each([
  [{}, { deprecated: true }, 'compatible: is now deprecated'],
  [{ operationId: 'add' }, { operationId: 'create' }, 'warning: had the operationId add, and now has create'],
  [{}, query(), 'compatible: query parameter q was added'],
  [{}, query({ required: true }), 'breaking: query parameter q was added, and is required'],
  [query(), {}, 'warning: query parameter q was removed'],
  [query(), query({ required: true }), 'breaking: query parameter q is now required'],
  [query({ required: true }), query(), 'compatible: query parameter q is now optional'],
  [query(), query({ deprecated: true }), 'compatible: query parameter q is now deprecated'],
  [query(), query({ schema: int }), 'breaking: query parameter q was a string, and is now an integer'],
  [query({ schema: int }), query(), 'compatible: query parameter q was an integer, and is now a string'],
  [
    query({ schema: int }),
    query({ schema: { ...text, format: 'uuid' } }),
    'breaking: query parameter q was an integer, and is now a string',
  ],
  [query(), query({ schema: listOf(text) }), 'compatible: query parameter q was a string, and is now an array'],
  [query({ schema: listOf(text) }), query(), 'breaking: query parameter q was an array, and is now a string'],
  [
    query({ schema: listOf(text) }),
    query({ schema: listOf(text), explode: false }),
    'breaking: query parameter q was written as style form, exploded, and is now as style form, not exploded',
  ],
  [
    query({ schema: { default: 'a' } }),
    query({ schema: { default: 'b' } }),
    'warning: query parameter q had the default "a", and now has "b"',
  ],
  [{}, takes(JSON_TYPE), 'compatible: request body was added'],
  [{}, { requestBody: { ...content(JSON_TYPE), required: true } }, 'breaking: request body was added, and is required'],
  [
    takes(JSON_TYPE),
    { requestBody: { ...content(JSON_TYPE), required: true } },
    'breaking: request body is now required',
  ],
  [takes(JSON_TYPE), {}, 'warning: request body was removed'],
  [takes(JSON_TYPE, FORM), takes(JSON_TYPE), `breaking: request body is no longer ${FORM}`],
  [takes(JSON_TYPE), takes(JSON_TYPE, FORM), `compatible: request body may now be ${FORM}`],
  [takes('*/*'), takes(JSON_TYPE), 'warning: request body was */*, and is now application/json'],
  [
    form(),
    form({ tags: { explode: false } }),
    'breaking: request body.tags was written as style form, exploded, and is now as style form, not exploded',
  ],
  [gives(JSON_TYPE, 'text/csv'), gives(JSON_TYPE), 'breaking: 200 body is no longer text/csv'],
  [
    gives(`${JSON_TYPE};v=1`),
    gives(`${JSON_TYPE};v=2`),
    'warning: 200 body was application/json;v=1, and is now application/json;v=2',
  ],
  [gives(JSON_TYPE), answers(200), 'breaking: 200 body was removed'],
  [answers(200), gives(JSON_TYPE), 'compatible: 200 body was added'],
  [
    parts({ f: { ...text, format: 'binary' } }),
    parts({ f: text }),
    'warning: request body.f no longer has format binary',
  ],
  [
    { responses: { 200: {}, default: content(JSON_TYPE) } },
    { responses: { 200: {}, default: content(JSON_TYPE), 404: {} } },
    'warning: default body is not described for 404',
  ],
  [
    { responses: { 404: content(JSON_TYPE) } },
    { responses: { 404: json({}) } },
    'warning: 404 body no longer has a schema',
  ],
  [answers(200), answers('2XX'), 'warning: 2XX reply was added'],
  [gives(JSON_TYPE), gives('*/*'), 'warning: 200 body was application/json, and is now */*'],
  [
    query({ schema: { ...int, default: 1 } }),
    query({ schema: int }),
    'warning: query parameter q had the default 1, and now has none',
  ],
  [
    query(),
    query({ name: 'all', schema: record({ q: int }) }),
    'breaking: query parameter q was a string, and is now an integer',
  ],
  [parts({ n: int }), parts({ n: text }), 'compatible: request body.n was an integer, and is now a string'],
  [
    parts({ m: record({ n: int }) }),
    parts({ m: record({ n: text }) }),
    'breaking: request body.m.n was an integer, and is now a string',
  ],
  [answers(200), answers(200, 202), 'warning: 202 reply was added'],
  [answers(200, 202), answers(200), 'warning: 202 reply was removed'],
  [answers(200), answers(200, 304), 'compatible: 304 reply was added'],
  [answers(200), answers(200, 404), 'compatible: 404 reply was added'],
  [answers(200, 404), answers(200), 'compatible: 404 reply was removed'],
  [sends({ Link: { schema: text } }), sends({}), 'breaking: 200 header Link was removed'],
  [
    sends({}),
    sends({ Link: { schema: text, required: true } }),
    'compatible: 200 header Link was added, and is required',
  ],
  [
    sends({ Age: { schema: int, required: true } }),
    sends({ age: { schema: int } }),
    'breaking: 200 header Age is now optional',
  ],
  [
    sends({ Age: { schema: int } }),
    sends({ Age: { schema: text } }),
    'breaking: 200 header Age was an integer, and is now a string',
  ],
])('%#: an edit of an operation', async (old, now, expected) => {
  expect(await between(old, now)).toEqual([expected.replace(': ', ': POST /pets ')]);
});

test.each([
  [
    'explode on a list in a header',
    header('X', { schema: listOf(text) }),
    header('X', { schema: listOf(text), explode: true }),
  ],
  [
    'parameters that become an exploded object',
    query({ required: true }),
    query({ name: 'all', required: true, schema: record({ q: text }) }),
  ],
  [
    'parameters that become a deep object',
    query({ name: 'q[a]' }),
    query({ style: 'deepObject', schema: record({ a: text }) }),
  ],
  [
    'null beside an object',
    query({ schema: record({ a: int }) }),
    query({ schema: { anyOf: [record({ a: int }), { type: 'null' }] } }),
  ],
  ["a header's case", header('X-Key'), header('x-key')],
  ['null in a parameter', query({ schema: { ...text, nullable: true } }), query()],
  ['an enum of numbers as texts', query({ schema: { enum: [1, 2] } }), query({ schema: { enum: ['1', '2'] } })],
  ['explode on a single value', query(), query({ explode: false })],
  [
    'the default of a required parameter',
    ...['a', 'b'].map((usual) => query({ required: true, schema: { default: usual } })),
  ],
  ['a charset', gives(JSON_TYPE), gives(`${JSON_TYPE}; charset=UTF-8`)],
  ['a wildcard that is made exact in a reply', gives('*/*'), gives(JSON_TYPE)],
  ['a range that is made exact', answers('2XX', '4XX'), answers(200, 404)],
  ['a success that was only "default"', { responses: { default: content(JSON_TYPE) } }, gives(JSON_TYPE)],
  [
    'a file without a schema',
    ...[{ schema: { ...text, format: 'binary' } }, {}].map((media) => ({
      requestBody: { content: { 'image/png': media } },
    })),
  ],
])('%s is no change', async (_, old, now) => {
  expect(await between(old, now)).toEqual([]);
});

test('another success status breaks', async () => {
  expect(await between(answers(200), answers(201))).toEqual([
    'breaking: POST /pets 200 reply was removed; the success is now 201',
    'warning: POST /pets 201 reply was added',
  ]);
});

test('a new error status is compared with the default that covered it', async () => {
  const old = { responses: { 200: {}, default: json(record({ message: text })) } };
  const now = { responses: { ...old.responses, 404: json(record({ title: text })) } };

  expect(await between(old, now)).toContain('breaking: POST /pets default body.message was removed');
});

test('XML that is written otherwise breaks', async () => {
  const xml = (id) => ({ responses: { 200: { content: { 'application/xml': { schema: record({ id }) } } } } });

  expect(await between(xml({ ...int, xml: { name: 'id' } }), xml({ ...int, xml: { attribute: true } }))).toEqual([
    'breaking: POST /pets 200 body.id had the XML attribute unset, and now has it true',
  ]);
});

describe('routes', () => {
  const at = (route, url, more) => openapi({ [route]: { ...more } }, { servers: url && [{ url }] });
  const id = (name, schema) => ({ in: 'path', name, required: true, schema });

  test('path parameters are matched by their position', async () => {
    const old = at('GET /a/{x}/b/{y}', undefined, { parameters: [id('x', int), id('y', text)] });
    const now = at('GET /a/{y}/b/{x}', undefined, { parameters: [id('y', int), id('x', { ...text, minLength: 1 })] });

    expect(await said(old, now)).toEqual([]);
  });

  test('a path parameter may become any text', async () => {
    const [old, now] = [int, text].map((schema) => at('GET /a/{x}', undefined, { parameters: [id('x', schema)] }));

    expect(await said(old, now)).toEqual([
      'compatible: GET /a/{x} path parameter x was an integer, and is now a string',
    ]);
  });

  const versions = (usual, ...values) => ({ url: '/{v}', variables: { v: { default: usual, enum: values } } });

  test.each([
    ['a first server with a base path', [], [{ url: '/v1' }], ['warning: base path was /, and is now /v1']],
    [
      'one of two base paths',
      [{ url: '/v2' }, { url: '/v1' }],
      [{ url: '/v2' }],
      ['warning: server /v1 is no longer listed'],
    ],
    [
      'one of two schemes',
      [{ url: 'http://x.test' }, { url: 'https://x.test' }],
      [{ url: 'https://x.test' }],
      ['warning: server http://x.test is no longer listed'],
    ],
    [
      'a value of a variable',
      [versions('v2', 'v1', 'v2')],
      [versions('v2', 'v2')],
      ['warning: server /v1 is no longer listed'],
    ],
    ['the default of a variable', [versions('v1', 'v1', 'v2')], [versions('v2', 'v1', 'v2')], []],
  ])('servers: %s', async (_, old, now, expected) => {
    expect(await said(one({}, { servers: old }), one({}, { servers: now }))).toEqual(expected);
  });

  test('another method is another operation', async () => {
    expect(await said(at('PUT /a'), at('PATCH /a'))).toEqual([
      'breaking: PUT /a was removed',
      'compatible: PATCH /a was added',
    ]);
  });

  test('the last operation can be removed', async () => {
    expect(await said(at('GET /a'), openapi({}))).toEqual(['breaking: GET /a was removed']);
  });

  test('a base path may move into the paths', async () => {
    expect(await said(at('GET /a', 'https://x.test/v1'), at('GET /v1/a', 'https://x.test'))).toEqual([]);
  });

  test('another base path breaks', async () => {
    expect(await said(at('GET /a', '/v1'), at('GET /a', '/v2'))).toEqual([
      'breaking: base path was /v1, and is now /v2',
    ]);
  });

  test('another host is a warning', async () => {
    expect(await said(at('GET /a', 'https://x.test'), at('GET /a', 'https://y.test/'))).toEqual([
      'warning: server https://x.test is no longer listed',
    ]);
  });
});

describe('security', () => {
  const oauth = (flows) => ({ type: 'oauth2', flows });
  const token = (tokenUrl) => ({ tokenUrl, scopes: {} });
  const securitySchemes = {
    key: { type: 'apiKey', in: 'header', name: 'X-Key' },
    renamed: { type: 'apiKey', in: 'header', name: 'x-key' },
    inQuery: { type: 'apiKey', in: 'query', name: 'X-Key' },
    swaggerBearer: { type: 'apiKey', in: 'header', name: 'Authorization' },
    bearer: { type: 'http', scheme: 'bearer' },
    mtls: { type: 'mutualTLS' },
    oauth: oauth({ password: token('/token'), clientCredentials: token('/token') }),
    oneFlow: oauth({ password: token('/token') }),
    otherFlow: oauth({ clientCredentials: token('/token') }),
    moved: oauth({ password: token('/v2/token') }),
  };
  const needs = (...alternatives) => ({
    security: alternatives.map((names) => (typeof names === 'string' ? { [names]: [] } : names)),
  });

  test.each([
    ['credentials where none were needed', {}, needs('key'), ['breaking credentials-required']],
    ['credentials that were optional', needs({}, 'key'), needs('key'), ['breaking credentials-required']],
    ['an alternative less', needs('key', 'bearer'), needs('key'), ['breaking credentials-required']],
    [
      'a second scheme, which waybill cannot send',
      needs('key'),
      needs({ key: [], mtls: [] }),
      ['breaking credentials-required'],
    ],
    ['a key in another place', needs('key'), needs('inQuery'), ['breaking credentials-required']],
    [
      'a required Authorization header',
      {},
      header('Authorization', { required: true }),
      ['breaking credentials-required'],
    ],
    ['a scope more', needs({ oauth: ['a'] }), needs({ oauth: ['a', 'b'] }, 'bearer'), ['breaking scope-required']],
    ['a flow less', needs('oauth'), needs('oneFlow'), ['breaking flow-removed']],
    ['another token URL', needs('oneFlow'), needs('moved'), ['warning flow-moved']],
    ['a token from elsewhere', needs('bearer'), needs('oauth'), ['warning credentials-changed']],
    ['a scope less', needs({ oauth: ['a', 'b'] }), needs({ oauth: ['a'] }), ['compatible credentials-relaxed']],
    ['an alternative more', needs('key'), needs('key', 'bearer'), ['compatible credentials-relaxed']],
    ['no credentials any more', needs('key'), {}, ['compatible credentials-relaxed']],
    ['a scheme of another name', needs('key'), needs('renamed'), []],
    ['flows that are spread over two schemes', needs('oauth'), needs('oneFlow', 'otherFlow'), []],
    ["Swagger's bearer token as OpenAPI 3 writes it", needs('swaggerBearer'), needs('bearer'), []],
    ['a key that was a parameter', header('X-Key', { required: true }), needs('key'), []],
  ])('%s', async (_, old, now, expected) => {
    const changes = await changesBetween(one(old, { securitySchemes }), one(now, { securitySchemes }));

    expect(changes.map(({ level, rule }) => `${level} ${rule}`)).toEqual(expected);
  });

  test("the document's own security is one change for all operations", async () => {
    const spec = (more) => openapi({ 'GET /a': {}, 'GET /b': {} }, { securitySchemes, ...more });

    expect(await changesBetween(spec(needs('key')), spec(needs('bearer')))).toMatchObject([
      { at: 'security', uses: [{ operation: 'GET /a' }, { operation: 'GET /b' }] },
    ]);
  });

  test('so is security that the document had not', async () => {
    const spec = (more) => openapi({ 'GET /a': {}, 'GET /b': {} }, { securitySchemes, ...more });

    expect(await said(spec(), spec(needs('key')))).toEqual([
      'breaking: security took no credentials, and now needs key (header X-Key)',
    ]);
  });
});

describe('what operations share is one change', () => {
  const spec = (Pet) =>
    openapi(
      {
        'GET /pets': { responses: { 200: json(listOf(named('Pet'))) } },
        'POST /pets': { requestBody: json(named('Pet')), responses: { 201: json(named('Pet')) } },
      },
      { schemas: { Pet } },
    );
  const usesOf = (changes) => changes.map(({ uses }) => uses.map((use) => `${use.direction} ${use.operation}`));

  test('a schema, with every use that may break', async () => {
    const changes = await changesBetween(spec(record({ id: int, 'name?': text })), spec(record({ id: int })));

    expect(usesOf(changes)).toEqual([['reply GET /pets', 'request POST /pets', 'reply POST /pets']]);
  });

  test('without the uses that cannot', async () => {
    const changes = await changesBetween(spec(record({ id: int })), spec(record({ id: int, name: text })));

    expect(usesOf(changes)).toEqual([['request POST /pets']]);
  });

  test('a parameter of the components', async () => {
    const shared = (required) => {
      const operation = { parameters: [{ $ref: '#/components/parameters/Limit' }] };
      const document = openapi({ 'GET /a': operation, 'GET /b': operation });
      document.components.parameters = { Limit: { in: 'query', name: 'limit', required, schema: int } };
      return document;
    };

    expect(await said(shared(false), shared(true))).toEqual(['breaking: query parameter limit is now required']);
  });
});

describe('webhooks and callbacks are judged as replies', () => {
  const post = (fields) => ({ post: { requestBody: json(record(fields)) } });
  const hooks = (webhooks) => openapi({}, { openapi: '3.1.0', webhooks });
  const calling = (name, url, fields) => ({ callbacks: { [name]: { [url]: post(fields) } } });

  test('a webhook that is gone', async () => {
    expect(await said(hooks({ born: post({}) }), hooks({}))).toEqual(['breaking: webhook born was removed']);
  });

  test('the fields of a webhook', async () => {
    expect(await said(hooks({ born: post({ id: int }) }), hooks({ born: post({ name: text }) }))).toEqual([
      'breaking: webhook born body.id was removed',
      'compatible: webhook born body.name was added, and is required',
    ]);
  });

  test('the fields of a callback, whatever its name', async () => {
    expect(await between(calling('done', '{$url}', { id: int }), calling('ended', '{$url}', { 'id?': int }))).toEqual([
      'breaking: callback done of POST /pets body.id is now optional',
    ]);
  });

  test('a callback that goes to another URL', async () => {
    expect(
      await between(calling('done', '{$request.query.a}', {}), calling('done', '{$request.query.b}', {})),
    ).toContain('breaking: callback done of POST /pets was removed');
  });
});

test('a move from Swagger 2.0 to OpenAPI 3.1 changes nothing', async () => {
  const info = { title: 'Pets', version: '1' };
  const old = {
    swagger: '2.0',
    info,
    host: 'pets.test',
    basePath: '/v1',
    consumes: [JSON_TYPE],
    produces: [JSON_TYPE],
    securityDefinitions: {
      login: { type: 'oauth2', flow: 'application', tokenUrl: '/token', scopes: {} },
      basic: { type: 'basic' },
    },
    security: [{ login: ['write'] }, { basic: [] }],
    definitions: {
      Pet: record({ age: { ...int, minimum: 0, exclusiveMinimum: true }, 'tag?': { ...text, 'x-nullable': true } }),
    },
    paths: {
      '/pets': {
        post: {
          parameters: [
            { in: 'query', name: 'tags', type: 'array', items: text },
            { in: 'query', name: 'ids', type: 'array', items: int, collectionFormat: 'multi' },
            { in: 'body', name: 'pet', required: true, schema: { $ref: '#/definitions/Pet' } },
          ],
          responses: { 201: { schema: { $ref: '#/definitions/Pet' }, headers: { Location: text } } },
        },
      },
      '/pets/{id}/photo': {
        parameters: [{ in: 'path', name: 'id', required: true, ...int }],
        get: { produces: ['image/png'], responses: { 200: { schema: { type: 'file' } } } },
        put: {
          consumes: ['multipart/form-data'],
          parameters: [
            { in: 'formData', name: 'file', type: 'file', required: true },
            { in: 'formData', name: 'note', ...text },
          ],
          responses: { 204: {} },
        },
      },
    },
  };
  const upload = record({ file: { contentMediaType: 'application/octet-stream' }, 'note?': text });
  const now = openapi(
    {
      'POST /pets': {
        parameters: [
          { in: 'query', name: 'tags', explode: false, schema: listOf(text) },
          { in: 'query', name: 'ids', schema: listOf(int) },
        ],
        requestBody: { required: true, ...json(named('Animal')) },
        responses: { 201: { ...json(named('Animal')), headers: { location: { schema: text } } } },
      },
      'GET /pets/{petId}/photo': { responses: { 200: { content: { 'image/png': {} } } } },
      'PUT /pets/{petId}/photo': {
        requestBody: { required: true, content: { 'multipart/form-data': { schema: upload } } },
      },
    },
    {
      openapi: '3.1.0',
      servers: [{ url: 'https://pets.test/v1' }],
      securitySchemes: {
        oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token' } } },
        basic: { type: 'http', scheme: 'Basic' },
      },
      security: [{ basic: [] }, { oauth: ['write'] }],
      schemas: { Animal: record({ age: { ...int, exclusiveMinimum: 0 }, 'tag?': { type: ['string', 'null'] } }) },
    },
  );

  expect(await said(old, now)).toEqual([]);
});

test('past millions of uses, every change is still found, and says that it has more', async () => {
  const fields = (schema) => record(Object.fromEntries(Array.from({ length: 2000 }, (_, at) => [`f${at}`, schema])));
  const reading = (name) => ({ responses: { 200: json(named(name)) } });
  const routes = Array.from({ length: 1000 }, (_, at) => [`GET /p${at}`, reading('Wide')]);
  const [old, now] = [int, text].map((schema) =>
    openapi(
      { ...Object.fromEntries(routes), 'GET /last': reading('Last') },
      { schemas: { Wide: fields(schema), Last: schema } },
    ),
  );
  const changes = await changesBetween(old, now);

  expect(changes.filter(({ hasMoreUses }) => hasMoreUses)).toHaveLength(2000);
  expect(changes.at(-1)).toMatchObject({ at: 'Last', uses: [{ operation: 'GET /last' }] });
});
