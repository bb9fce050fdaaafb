// What a spec and overrides, as people write them, put on the wire.
import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const FORM = 'application/x-www-form-urlencoded';
const takes = (type, media) => ({ requestBody: { content: { [type]: media } } });
const orNull = (schema) => ({ anyOf: [schema, { type: 'null' }] });
const partsOf = ({ bytes, headers }) =>
  new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();

async function send(operations, overrides = {}, { securitySchemes, ...options } = {}) {
  const server = await startServer(() => ({ status: 204 }));
  const { dir } = makeProject({ 'api.json': openapi(operations, { securitySchemes }), 'o.json': overrides });
  const given = { spec: 'api.json', overrides: 'o.json', baseUrl: server.url, host: makeHost(dir) };
  const { status, warnings } = await run({ ...given, ...options });
  expect(status).toBe('passed');
  return { ...Object.fromEntries(server.seen.map((one) => [one.path, one])), url: server.url, warnings };
}

test('a file is sent as a file, however its schema is wrapped', async () => {
  const file = { type: 'string', format: 'binary' };
  const schema = { oneOf: [record({ one: orNull(file), many: orNull(listOf(file)), pdf: {}, note: text })] };
  const encoding = { pdf: { contentType: 'application/pdf' } };
  const seen = await send({ 'POST /a': takes('multipart/form-data', { schema, encoding }) });
  const parts = [...(await partsOf(seen['/a']))].map(([name, part]) => [name, part.name]);
  expect(Object.fromEntries(parts)).toStrictEqual({
    one: 'sample.txt',
    many: 'sample.txt',
    pdf: 'sample.pdf',
    note: undefined,
  });
});

test('makes up no header of the connection, and none that cannot be sent', async () => {
  const names = ['Content-Length', 'host', 'Transfer-Encoding', 'X Key'];
  const parameters = names.map((name) => ({ in: 'header', name, required: true, schema: int }));
  const seen = await send({ 'POST /a': { parameters, ...takes('text/plain', { example: 'all of it' }) } });
  expect(seen['/a']).toMatchObject({ body: 'all of it', headers: { host: new URL(seen.url).host } });
  expect(seen.warnings.map(({ message }) => message)).toEqual([expect.stringContaining('"X Key" cannot be')]);
});

test('a body that is written out as text is sent as that body', async () => {
  const headers = { 'Content-Type': 'application/json' };
  const seen = await send(
    {
      'POST /json': takes('application/json', { example: '{"a": 7}' }),
      'POST /string': takes('application/json', { schema: text, example: '{"a": 7}' }),
      'POST /form': takes(FORM, { schema: record({ 'a?': int, 'b?': listOf(text) }), example: 'a=5&b=x+y&b=z' }),
    },
    {
      variables: { n: 2, s: 'a"b' },
      setup: [{ request: { method: 'POST', url: '/own', headers, body: '{"n": {{n}}, "s": "{{s}}"}' } }],
    },
  );
  expect(['/json', '/string', '/own'].map((path) => seen[path].json)).toEqual([
    { a: 7 },
    '{"a": 7}',
    { n: 2, s: 'a"b' },
  ]);
  expect(seen['/form'].body).toBe('a=5&b=x%20y&b=z');
});

test('a Content-Type from an override chooses how the body is written', async () => {
  const requestBody = json(record({ n: { ...int, example: 7 } }));
  const as = (path, type) => ({ operation: `POST ${path}`, headers: { 'content-type': type } });
  const seen = await send(
    { 'POST /a': { requestBody }, 'POST /b': { requestBody }, 'POST /c': { requestBody } },
    { overrides: [as('/a', FORM), as('/b', 'multipart/form-data'), as('/c', 'application/merge-patch+json')] },
  );
  expect(seen['/a']).toMatchObject({ body: 'n=7', headers: { 'content-type': FORM } });
  expect([...(await partsOf(seen['/b']))]).toEqual([['n', '7']]);
  expect(seen['/c']).toMatchObject({ json: { n: 7 }, headers: { 'content-type': 'application/merge-patch+json' } });
});

test('text from an environment takes the type that the spec demands of its place', async () => {
  const fields = { n: orNull(int), on: { type: 'boolean' }, ids: listOf(int), code: text, twin: int, at: int };
  const body = {
    $: { n: '{{n}}', on: '{{on}}', ids: ['{{id}}'], code: '{{code}}', twin: '{{code}}', at: '{{$timestamp}}' },
  };
  const seen = await send(
    { 'POST /a': { requestBody: json(record(fields)) } },
    { overrides: [{ operation: 'POST /a', body }] },
    { envVar: { n: '5', on: 'false', id: '9007199254740993', code: '12' } },
  );
  expect(seen['/a'].json).toEqual({
    n: 5,
    on: false,
    ids: [9007199254740993n],
    code: '12',
    twin: '12',
    at: expect.any(Number),
  });
});

test('a Digest password is not sent like a token', async () => {
  const options = { securitySchemes: { login: { type: 'http', scheme: 'digest' } }, envVar: { auth_login: 'me:pw' } };
  const seen = await send({ 'GET /a': { security: [{ login: [] }] } }, {}, options);
  expect(seen['/a'].headers.authorization).toBeUndefined();
  expect(seen.warnings.map(({ code }) => code)).toEqual(['unknown-security-scheme']);
});

test('a credential that a caller leaves undefined is not sent as that word', async () => {
  const options = { securitySchemes: { token: { type: 'http', scheme: 'bearer' } }, auth: { token: undefined } };
  const seen = await send({ 'GET /a': { security: [{ token: [] }] } }, {}, options);
  expect(seen['/a'].headers.authorization).toBeUndefined();
  expect(seen.warnings.map(({ code }) => code)).toEqual(['credentials-missing']);
});

test('an extra header takes what setup has captured, as text', async () => {
  const server = await startServer(() => ({ json: { ticket: 'a\nb{{baseUrl}}' } }));
  const setup = [{ request: { method: 'POST', url: '/login' }, capture: { ticket: '$.ticket' } }];
  const { dir } = makeProject({ 'api.json': openapi({ 'GET /a': {} }), 'o.json': { setup } });
  const header = { 'X-Ticket': '{{ticket}}' };
  await run({ spec: 'api.json', overrides: 'o.json', baseUrl: server.url, header, host: makeHost(dir) });
  expect(server.seen.at(-1).headers['x-ticket']).toBe('a b{{baseUrl}}');
});
