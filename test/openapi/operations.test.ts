import { describe, expect, test } from 'vitest';
import { apiOf, load } from '../support/load.js';
import { int, json, listOf, openapi, text } from '../support/openapi.js';

const done = { responses: { 204: { description: 'Done' } } };

async function first(document) {
  const { api, warnings } = await load(document);
  return {
    ...api.operations[0],
    api,
    schemaOf: ({ schema }) => api.schemas[schema.$ref],
    codes: warnings.map(({ code }) => code),
  };
}

describe('OpenAPI 3', () => {
  test('parameters are merged, with defaults filled in and reserved headers left out', async () => {
    const header = (name) => ({ in: 'header', name, schema: text });
    const own = [
      header('x-a'),
      ...['Accept', 'content-type', 'Authorization'].map(header),
      { in: 'query', name: 'q', content: { 'application/json': { schema: int, example: 1 } } },
      {
        in: 'query',
        name: 'p',
        style: 'pipeDelimited',
        allowReserved: true,
        examples: { a: { summary: 'A', value: 'x' } },
      },
    ];
    const shared = [
      { ...header('X-A'), required: true },
      { in: 'path', name: 'id', schema: int },
    ];
    const { parameters, codes } = await first(
      openapi({}, { paths: { '/{id}': { parameters: shared, get: { ...done, parameters: own } } } }),
    );
    expect(codes).toEqual([]);
    expect(parameters).toMatchObject([
      { name: 'x-a', required: false, style: 'simple', explode: false },
      { name: 'id', required: true, schema: { $ref: '#/paths/~1{id}/parameters/1/schema' } },
      { name: 'q', style: 'form', explode: true, mediaType: 'application/json', examples: [{ value: 1 }] },
      {
        name: 'p',
        style: 'pipeDelimited',
        explode: false,
        allowReserved: true,
        examples: [{ name: 'a', summary: 'A', value: 'x' }],
      },
    ]);
  });

  test('encodings, reply headers and links', async () => {
    const encoding = { a: { contentType: 'image/png, image/gif' }, b: { style: 'deepObject' } };
    const links = {
      byId: { operationId: 'read', parameters: { id: '$response.body#/id' } },
      byRef: { operationRef: '#/paths/~1a~1%7Bid%7D/get' },
    };
    const headers = { Location: { required: true, schema: text }, 'Content-Type': { schema: text } };
    const { body, replies } = await first(
      openapi({
        'POST /a': {
          requestBody: { content: { 'multipart/form-data': { encoding } } },
          responses: { 201: { links, headers } },
        },
        'GET /a/{id}': { operationId: 'read' },
      }),
    );
    expect(body.content[0].encoding).toEqual({
      a: { style: 'form', explode: true, mediaType: 'image/png' },
      b: { style: 'deepObject', explode: true },
    });
    expect(replies[201].headers).toMatchObject([{ name: 'Location', required: true }]);
    expect(replies[201].links).toEqual([
      { name: 'byId', operation: 'GET /a/{id}', parameters: { id: '$response.body#/id' } },
      { name: 'byRef', operation: 'GET /a/{id}', parameters: {} },
    ]);
  });

  test('security and servers', async () => {
    const securitySchemes = {
      key: { type: 'apiKey', in: 'cookie', name: 'sid' },
      jwt: { type: 'http', scheme: 'BEARER' },
      oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token' } } },
    };
    const servers = [{ url: 'http://localhost:{port}', variables: { port: { default: 80 } } }];
    const security = [{ key: [], oauth: ['read'] }, {}];
    const api = await apiOf(
      openapi({ 'GET /a': {}, 'GET /b': { security: [] } }, { securitySchemes, security, servers }),
    );
    expect(api.operations.map((operation) => operation.security)).toEqual([security, []]);
    expect(api.servers).toEqual(['http://localhost:80']);
    expect(api.securitySchemes).toEqual({
      key: securitySchemes.key,
      jwt: { type: 'bearer', prefix: 'Bearer' },
      oauth: { type: 'oauth2', clientCredentials: '/token' },
    });
  });
});

describe('Swagger 2.0', () => {
  const swagger = (post, rest) => first({ swagger: '2.0', paths: { '/a': { post: { ...done, ...post } } }, ...rest });

  test('collection formats', async () => {
    const formats = [undefined, 'csv', 'ssv', 'tsv', 'pipes', 'multi'];
    const { parameters, schemaOf } = await swagger({
      parameters: formats.map((collectionFormat, name) => ({
        in: 'query',
        name,
        required: true,
        ...listOf(int),
        collectionFormat,
      })),
    });
    expect(parameters.map(({ style, explode }) => `${style}${explode ? '*' : ''}`).join(' ')).toBe(
      'form form spaceDelimited tabDelimited pipeDelimited form*',
    );
    expect(schemaOf(parameters[0])).toEqual(listOf(int));
  });

  test('a body and a reply take the media types around them', async () => {
    const { body, replies, api } = await swagger(
      {
        produces: ['application/json; charset=utf-8', 'text/csv'],
        parameters: [{ in: 'body', name: 'pet', required: true, schema: { $ref: '#/definitions/Pet' } }],
        responses: {
          200: { schema: listOf(int), examples: { 'application/json': '[1]' }, headers: { 'X-Total': int } },
        },
      },
      {
        consumes: ['application/vnd.pet+json'],
        produces: ['text/xml'],
        definitions: { Pet: {} },
        host: 'localhost',
        basePath: '/v1',
      },
    );
    expect(body).toMatchObject({
      required: true,
      content: [{ mediaType: 'application/vnd.pet+json', schema: { $ref: '#/definitions/Pet' } }],
    });
    expect(replies[200].content).toMatchObject([
      { examples: [{ value: [1] }] },
      { mediaType: 'text/csv', examples: [] },
    ]);
    expect(api.schemas[replies[200].headers[0].schema.$ref]).toEqual(int);
    expect(api.servers).toEqual(['https://localhost/v1']);
  });

  test.each([
    ['string', 'application/x-www-form-urlencoded', text],
    ['file', 'multipart/form-data', { ...text, format: 'binary' }],
  ])('a %s field is sent as %s', async (type, mediaType, a) => {
    const parameters = [
      { in: 'formData', name: 'a', type, required: true },
      { in: 'formData', name: 'b', ...int, 'x-example': 3 },
    ];
    const { body, schemaOf } = await swagger({ parameters }, { consumes: ['application/json'] });
    expect(body).toMatchObject({ required: true, content: [{ mediaType }] });
    expect(schemaOf(body.content[0])).toEqual({
      type: 'object',
      required: ['a'],
      properties: { a, b: { ...int, examples: [3] } },
    });
  });
});

describe('flaws', () => {
  test.each([
    ['/a/{id}', [], '/a/{id}', ['path id'], ['undeclared-parameter']],
    ['/a/{petId}', ['pet_id'], '/a/{petId}', ['path petId'], ['undeclared-parameter']],
    ['/a', ['id'], '/a', [], ['bad-parameter']],
    ['/a/:id/b:run', ['id'], '/a/{id}/b:run', ['path id'], []],
    ['/{id:[0-9]{2}}/{rest+}', ['id', 'rest'], '/{id}/{rest}', ['path id', 'path rest'], []],
    ['/a#second', [], '/a', [], ['odd-path']],
    ['/a{?page}', [], '/a', [], ['odd-path']],
    ['/a?kind=x&q={term}', ['term'], '/a', ['query q', 'query kind'], ['odd-path']],
    ['/a?{flag}', ['flag'], '/a', ['query flag'], ['odd-path']],
    ['a', [], '/a', [], ['odd-path']],
  ])('the path %s with %j', async (written, names, path, sent, codes) => {
    const parameters = names.map((name) => ({ in: 'path', name, schema: int }));
    const found = await first(openapi({}, { paths: { [written]: { get: { ...done, parameters } } } }));
    expect(found).toMatchObject({ path, codes });
    expect(found.parameters.map((parameter) => `${parameter.in} ${parameter.name}`)).toEqual(sent);
  });

  test('paths that differ only in their query stay apart', async () => {
    const api = await apiOf(openapi({ 'GET /a?do=x': {}, 'GET /a?do=y': {} }));
    expect(api.operations.map(({ key, parameters }) => [key, api.schemas[parameters[0].schema.$ref].enum])).toEqual([
      ['GET /a?do=x', ['x']],
      ['GET /a?do=y', ['y']],
    ]);
  });

  test.each([
    ['bad-status', { responses: { '2xx': json(int) } }, { replies: { '2XX': { description: 'JSON' } } }],
    ['no-success-reply', { responses: undefined }, { replies: { '2XX': { content: [] } } }],
    ['unknown-security-scheme', { security: [{ gone: [] }] }, { security: [{}] }],
    ['bad-parameter', { parameters: [{ name: 'a' }] }, { parameters: [] }],
    [
      'authorization-parameter',
      { parameters: [{ in: 'header', name: 'Authorization', required: true }] },
      { parameters: [] },
    ],
    [
      'misplaced-keyword',
      { requestBody: { content: { schema: int } } },
      { body: { content: [{ mediaType: 'application/json' }] } },
    ],
    [
      'dangling-link',
      { responses: { 200: { links: { next: { operationId: 'gone' } } } } },
      { replies: { 200: { links: [] } } },
    ],
  ])('%s', async (code, operation, expected) => {
    expect(await first(openapi({ 'POST /a': operation }))).toMatchObject({ ...expected, codes: [code] });
  });
});

test('a key that is a required parameter too joins every alternative', async () => {
  const key = (name) => ({ type: 'apiKey', in: 'query', name });
  const parameters = [{ in: 'query', name: 'token', required: true, schema: text }];
  const operation = { parameters, security: [{ app: [] }, { user: [] }] };
  const api = await apiOf(
    openapi({ 'GET /a': operation }, { securitySchemes: { app: key('key'), user: key('token') } }),
  );
  expect(api.operations[0].security).toEqual([{ app: [], user: [] }, { user: [] }]);
});
