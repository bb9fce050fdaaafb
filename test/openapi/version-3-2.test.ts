import { describe, expect, test } from 'vitest';
import { loadApi } from '../../src/openapi/index.js';
import { createValidator } from '../../src/schema/index.js';
import { serve } from '../integrations/mock/serving.js';
import { apiOf, load } from '../support/load.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const v32 = (operations, more) => openapi(operations, { openapi: '3.2.0', ...more });
const replying = (schema, more) => v32({ 'GET /a': { responses: { 200: json(schema) } } }, more);
const replySchema = (api) => api.operations[0].replies[200].content[0].schema;
const fits = (api, value) => createValidator(api.schemas).validate(value, replySchema(api), 'reply').length === 0;
const done = { responses: { 204: {} } };

function withMethods(spec, path, additionalOperations) {
  return { ...spec, paths: { ...spec.paths, [path]: { ...spec.paths[path], additionalOperations } } };
}

async function run(spec, { flags = [], overrides = [] } = {}) {
  const server = await startServer(({ method }) =>
    method === 'POST' ? { status: 201, json: { id: 7 } } : { status: 204 },
  );
  const project = makeProject({ 'api.json': spec, 'o.json': { overrides } });
  const args = ['run', '--spec', 'api.json', '--overrides', 'o.json', '--base-url', server.url, ...flags];
  return { server, ...(await project.waybill(args)) };
}

test('a reply without a description and the device flow need no warning', async () => {
  const flows = { deviceAuthorization: { deviceAuthorizationUrl: '/device', tokenUrl: '/token', scopes: {} } };
  const spec = v32({ 'GET /a': done }, { securitySchemes: { tv: { type: 'oauth2', flows } }, security: [{ tv: [] }] });
  expect((await load(spec)).warnings).toEqual([]);
});

test('a later version is read with a warning', async () => {
  const { warnings } = await load(v32({ 'GET /a': done }, { openapi: '3.3.0' }));
  expect(warnings.map(({ message }) => message)).toEqual(['OpenAPI 3.3.0 is read as 3.2.']);
});

test('a security requirement may be a reference', async () => {
  const securitySchemes = { key: { type: 'http', scheme: 'basic' } };
  const api = await apiOf(
    v32({ 'GET /a': { security: [{ '#/components/securitySchemes/key': [] }] } }, { securitySchemes }),
  );
  expect(api.operations[0].security).toEqual([{ key: [] }]);
});

test('a media type may be a reference', async () => {
  const content = { 'application/json': { $ref: '#/components/mediaTypes/Count' } };
  const spec = v32(
    { 'GET /a': { responses: { 200: { content } } } },
    { components: { mediaTypes: { Count: { schema: int } } } },
  );
  const api = await apiOf(spec);
  expect([fits(api, 1), fits(api, 'x')]).toEqual([true, false]);
});

describe('further methods', () => {
  const parameters = [{ in: 'path', name: 'id', required: true, schema: int }];
  const requestBody = json(record({ to: { const: 'shelf' } }));
  const things = v32({
    'POST /things': { requestBody: json(record({ name: text })), responses: { 201: json(record({ id: int })) } },
    'QUERY /things': { requestBody },
    'DELETE /things/{id}': {},
  });
  const spec = withMethods(things, '/things/{id}', {
    COPY: { parameters, requestBody, ...done },
    MOVE: { parameters, ...done },
  });
  const bodyOf = ({ server }, method) => server.seen.find((one) => one.method === method)?.json;

  test('are sent to a record of the run, except for MOVE', async () => {
    const routes = (await run(spec)).server.routes();
    expect(routes).toEqual(['POST /things', 'COPY /things/7', 'QUERY /things', 'DELETE /things/7']);
  });

  test.each(['COPY', 'QUERY'])('stock Newman sends %s with its body', async (method) => {
    const server = await startServer((one) =>
      one.method === 'POST' ? { status: 201, json: { id: 7 } } : { status: 204 },
    );
    const project = makeProject({ 'api.json': spec });
    await project.waybill(['build', '--spec', 'api.json', '--out', 'c.json']);
    await project.runInNewman('c.json', { baseUrl: server.url });
    expect(bodyOf({ server }, method)).toEqual({ to: 'shelf' });
  });

  test.each([
    ['--reversible', ['POST /things', 'QUERY /things', 'DELETE /things/7']],
    ['--read-only', ['QUERY /things']],
  ])('%s sends QUERY and not COPY', async (flag, routes) => {
    expect((await run(spec, { flags: [flag] })).server.routes()).toEqual(routes);
  });

  test('an override that names one sends it under --reversible', async () => {
    const overrides = [{ operation: 'COPY /things/{id}', body: { '$.to': 'box' } }];
    expect(bodyOf(await run(spec, { flags: ['--reversible'], overrides }), 'COPY')).toEqual({ to: 'box' });
  });

  test.each(['GET /x HTTP/1.1\r\nX:', '{{baseUrl}}', 'CONNECT'])('%j is not tested', async (method) => {
    const { warnings } = await load(withMethods(things, '/things', { [method]: done }));
    expect(warnings.map(({ code }) => code)).toEqual(['operation-not-read']);
  });

  test('one that is written twice is an error', async () => {
    const twice = 'openapi: 3.2.0\npaths:\n  /a:\n    additionalOperations:\n      COPY: {}\n      COPY: {}';
    await expect(load(twice)).rejects.toThrow(/COPY/);
  });

  test('a link may lead to one', async () => {
    const links = { copy: { operationRef: '#/paths/~1a/additionalOperations/COPY' } };
    const api = await apiOf(withMethods(v32({ 'GET /a': { responses: { 200: { links } } } }), '/a', { COPY: done }));
    expect(api.operations[0].replies[200].links[0].operation).toBe('COPY /a');
  });

  test('the mock serves COPY', async () => {
    expect((await (await serve({ spec })).ask('COPY /things/1')).status).toBe(204);
  });

  test('the mock says that it cannot read a method that Node lacks', async () => {
    const { ask } = await serve({ spec: withMethods(things, '/things', { POKE: done }) });
    expect((await ask('POKE /things')).json.error).toBe('unknown-method');
  });
});

describe('the cookie style', () => {
  const cookie = (schema, example) =>
    v32({ 'GET /a': { parameters: [{ in: 'cookie', name: 'c', required: true, style: 'cookie', schema, example }] } });

  test.each([
    [text, 'Hello%2C "world", you', 'c=Hello%2C "world", you'],
    [text, 'a; admin=1', 'c=a%3B admin=1'],
    [record({ R: int, G: int }), { R: 1, G: 2 }, 'R=1; G=2'],
  ])('sends example %#', async (schema, example, sent) => {
    expect((await run(cookie(schema, example))).server.seen[0].headers.cookie).toBe(sent);
  });

  test('sends a variable as it is', async () => {
    const overrides = [{ operation: 'GET /a', cookies: { c: 'x {{given}}' } }];
    const { server } = await run(cookie(text), { overrides, flags: ['--env-var', 'given=a, b'] });
    expect(server.seen[0].headers.cookie).toBe('c=x a, b');
  });

  test('is not decoded', async () => {
    const { ask } = await serve({ spec: cookie({ const: 'a%2Cb' }) });
    expect((await ask('GET /a', { cookie: 'c=a%2Cb' })).status).toBe(204);
  });
});

describe('an example', () => {
  const serialised = (serializedValue) => ({ examples: { one: { serializedValue } } });
  const inJson = (more) => ({ 'application/json': { schema: record({ a: int }), ...more } });

  test.each([
    [{ in: 'query', schema: listOf(text), ...serialised('p=a%20b&p=c') }, ['a b', 'c']],
    [{ in: 'header', schema: listOf(int), ...serialised('1,2') }, [1, 2]],
    [{ in: 'path', style: 'label', schema: text, ...serialised('.di%E1%B9%85') }, 'diṅ'],
    [{ in: 'query', content: inJson(), ...serialised('p=%7B%22a%22%3A1%7D') }, { a: 1 }],
    [{ in: 'query', content: inJson(serialised('{"a":1}')) }, { a: 1 }],
    [{ in: 'query', schema: int, examples: { one: { dataValue: 1, serializedValue: 'p=2' } } }, 1],
  ])('of parameter %# is read as data', async (parameter, value) => {
    const route = parameter.in === 'path' ? 'GET /a/{p}' : 'GET /a';
    const api = await apiOf(v32({ [route]: { parameters: [{ name: 'p', ...parameter }] } }));
    expect(api.operations[0].parameters[0].examples).toEqual([{ name: 'one', value }]);
  });

  test.each([
    ['application/json', '{"a":1}', [{ a: 1 }]],
    ['application/json', '{"a":', []],
    ['application/x-www-form-urlencoded', 'a=1', [{ a: 1 }]],
    ['text/csv', 'a\n1', ['a\n1']],
  ])('of a body in %s, serialised as %j, gives %j', async (mediaType, written, values) => {
    const content = { [mediaType]: { schema: record({ a: int }), ...serialised(written) } };
    const api = await apiOf(v32({ 'POST /a': { requestBody: { content } } }));
    expect(api.operations[0].body.content[0].examples.map(({ value }) => value)).toEqual(values);
  });
});

describe('defaultMapping', () => {
  const discriminator = { propertyName: 'kind', defaultMapping: 'Other' };
  const own = {
    Cat: record({ kind: text, lives: int }),
    Dog: record({ kind: { const: 'dog' } }),
    Other: record({ legs: int }),
  };
  const asChoice = { ...own, Pet: { oneOf: Object.keys(own).map(named), discriminator } };
  const children = Object.entries(own).map(([name, schema]) => [name, { allOf: [named('Pet'), schema] }]);
  const asParent = { ...Object.fromEntries(children), Pet: { type: 'object', discriminator } };

  test.each([
    [{ legs: 2 }, true],
    [{ kind: 'Bird', legs: 2, lives: 1 }, true],
    [{ kind: 'dog' }, true],
    [{}, false],
    [{ kind: 'Bird', lives: 1 }, false],
    [{ kind: 'Cat', legs: 4 }, false],
  ])('judges %j as %s, among alternatives and among children', async (value, verdict) => {
    const apis = await Promise.all([asChoice, asParent].map((schemas) => apiOf(replying(named('Pet'), { schemas }))));
    expect(apis.map((api) => fits(api, value))).toEqual([verdict, verdict]);
  });
});

describe('$self', () => {
  async function loadWith(path, files = {}) {
    const server = await startServer(() => ({ json: int }));
    const spec = replying(
      { $ref: `${server.url}/${path}` },
      { $self: `${server.url}/api/openapi`, schemas: { Count: int } },
    );
    const { api } = await loadApi('api.json', { cwd: makeProject({ 'api.json': spec, ...files }).dir });
    return { verdicts: [fits(api, 1), fits(api, 'x')], downloads: server.routes() };
  }
  const local = { verdicts: [true, false], downloads: [] };

  test('names the file itself', async () => {
    expect(await loadWith('api/openapi#/components/schemas/Count')).toEqual(local);
  });

  test('names the files beside it, which may refer back', async () => {
    const files = { 'types/count.json': { $ref: '../api.json#/components/schemas/Count' } };
    expect(await loadWith('api/types/count.json', files)).toEqual(local);
  });

  test('leaves a URL without such a file to be downloaded', async () => {
    expect((await loadWith('api/count.json')).downloads).toEqual(['GET /api/count.json']);
  });
});
