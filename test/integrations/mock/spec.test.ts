import { expect, it } from 'vitest';
import { MAX_BODY_BYTES } from '../../../src/integrations/mock/server.js';
import { int, json, openapi, record, text } from '../../support/openapi.js';
import { serve } from './serving.js';

const pet = record({ id: int });
const examples = (values) => ({
  schema: pet,
  examples: Object.fromEntries(values.map(([name, id]) => [name, { value: { id } }])),
});
const spec = openapi(
  {
    'GET /pets/{id}': {
      operationId: 'getPet',
      responses: {
        200: {
          description: 'A pet',
          headers: {
            'X-Note': { schema: { ...text, example: 'a\r\nX-Other: é' } },
            'X-Next': { schema: text, example: '/pets/7' },
            'Bad name': {},
            'Content-Length': { schema: int },
          },
          content: {
            'application/xml': { schema: pet, example: '<pet/>' },
            'application/json': examples([
              ['stale', 'x'],
              ['rex', 41],
              ['tom', 42],
            ]),
          },
        },
        '4XX': { description: 'No pet', content: { 'application/json': examples([['gone', -1]]) } },
      },
    },
    'POST /pets': {
      parameters: [{ in: 'query', name: 'dry', schema: { type: 'boolean' } }],
      requestBody: json(record({ name: text, age: int })),
      responses: { 201: json(pet) },
    },
    'DELETE /toys/{id}': {},
    'DELETE /toys/{name}': { parameters: [{ in: 'path', name: 'name', schema: text }], responses: { 202: json(pet) } },
  },
  { servers: [{ url: 'https://pets.test/v1' }] },
);

it('serves the first valid example of the first success, with or without the base path', async () => {
  const { ask, lines } = await serve({ spec });
  expect(await ask('GET /pets/1?key=secret')).toMatchObject({ status: 200, json: { id: 41 } });
  expect(await ask('HEAD /v1/pets/1')).toMatchObject({ status: 200, text: '', headers: { 'content-length': '9' } });
  expect(lines).toEqual(['GET /pets/1 200 getPet', 'HEAD /v1/pets/1 200 getPet']);
  expect([(await ask('DELETE /toys/1')).status, (await ask('DELETE /toys/ball')).status]).toEqual([204, 202]);
});

it.each([
  [{ 'x-mock-response-code': '410' }, { status: 410, json: { id: -1 } }],
  [{ 'x-mock-response-name': 'tom' }, { status: 200, json: { id: 42 } }],
  [{ 'x-mock-response-name': 'gone' }, { status: 400, json: { id: -1 } }],
  [{ 'x-mock-response-code': '500' }, { status: 404, json: { available: ['200', '4XX'] } }],
  [{ 'x-mock-response-name': 'nobody' }, { status: 404, json: { available: ['stale', 'rex', 'tom', 'gone'] } }],
  [{ accept: 'application/json;q=0.5, application/*' }, { text: '<pet/>' }],
  [{ accept: 'text/csv' }, { status: 406 }],
])('honours %j', async (headers, expected) => {
  expect(await (await serve({ spec })).ask('GET /pets/1', headers)).toMatchObject(expected);
});

it('gives a header its example', async () => {
  expect((await (await serve({ spec })).ask('GET /pets/1')).headers['x-next']).toBe('/pets/7');
});

it('keeps text of the spec from breaking headers', async () => {
  const { headers } = await (await serve({ spec })).ask('GET /pets/1');
  expect(headers['x-note']).toBe('a%0D%0AX-Other: %C3%A9');
  expect(headers).not.toHaveProperty('x-other');
});

it('names each wrong place, with its line in the spec', async () => {
  const { ask } = await serve({ spec });
  const { status, json: refusal } = await ask(
    'POST /pets?dry=2',
    { 'content-type': 'application/json' },
    '{"age":"x"}',
  );
  expect(status).toBe(400);
  expect(refusal.faults.map(({ at }) => at).toSorted()).toEqual(['$.age', '$.name', 'dry']);
  expect(refusal.faults[0]).toMatchObject({
    in: 'query',
    actual: '"2"',
    spec: expect.stringMatching(/^api.json:\d+$/),
  });
});

it('explains an unknown path, a wrong method and a body that is too large', async () => {
  const { ask } = await serve({ spec });
  expect(await ask('GET /pet')).toMatchObject({ status: 404, json: { hint: 'Did you mean "/pets"?' } });
  expect(await ask('PUT /pets')).toMatchObject({ status: 405, headers: { allow: 'POST' } });
  expect(await ask('POST /pets', {}, Buffer.alloc(MAX_BODY_BYTES + 1))).toMatchObject({ status: 413 });
});

it('allows CORS', async () => {
  const { ask } = await serve({ spec });
  const origin = 'http://app.test';
  const asked = { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'x-key' };
  expect(await ask('OPTIONS /pets', asked)).toMatchObject({
    status: 204,
    headers: { 'access-control-allow-methods': 'POST', 'access-control-allow-headers': 'x-key' },
  });
  expect((await ask('GET /pets/1', { origin })).headers).toMatchObject({
    'access-control-allow-origin': origin,
    'access-control-expose-headers': 'X-Note, X-Next, Content-Type',
  });
});

it.each([
  ['utf-16x', 'utf8'],
  ['utf-16lex', 'utf8'],
  ['UTF-16LE', 'utf16le'],
])('reads a body with the charset %s as %s', async (charset, encoding) => {
  const { ask } = await serve({ spec });
  const body = Buffer.from('{"name":"Rex","age":3}', encoding);
  const { status } = await ask('POST /pets', { 'content-type': `application/json; charset=${charset}` }, body);
  expect(status).toBe(201);
});

it('refuses a text that is too slow to check against its pattern, and says so', async () => {
  const requestBody = json(record({ code: { ...text, pattern: String.raw`^(a*)*\1b$` } }));
  const { ask } = await serve({ spec: openapi({ 'POST /codes': { requestBody } }) });
  const body = JSON.stringify({ code: 'a'.repeat(60) });
  const reply = await ask('POST /codes', { 'content-type': 'application/json' }, body);
  expect(reply).toMatchObject({ status: 400, text: expect.stringContaining('too slow to check') });
});
