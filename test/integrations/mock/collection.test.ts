import { expect, it } from 'vitest';
import { serve } from './serving.js';

const saved = (name, code, url, rest) => ({ name, code, originalRequest: url && { url }, body: name, ...rest });
const user = (value) => ({ host: ['{{url}}'], path: ['users', ':id'], variable: [{ key: 'id', value }] });
const stale = [{ key: 'Content-Length', value: '1' }, 'Content-Encoding: gzip', { key: 'X-Off', disabled: true }];
const collection = {
  variable: [
    { key: 'url', value: 'https://logs.test/api' },
    { key: 'version', value: 'v1' },
  ],
  item: [
    {
      request: '{{url}}/{{version}}/logs',
      response: [
        saved('broken', 500),
        saved('all', 200, '{{url}}/{{version}}/logs?limit=10', { header: stale }),
        saved('errors', 200, '{{url}}/{{version}}/logs?level=error&limit=10'),
        saved('refused', 400, '{{url}}/{{version}}/logs?limit=-1'),
      ],
    },
    {
      item: [
        { request: { url: user('') }, response: [saved('nobody', 404, user('9')), saved('user', 200, user('1'))] },
      ],
    },
    { request: 'http://localhost:3000/users/me', response: [saved('me', 200)] },
    {
      request: { method: 'post', url: '{{other}}/teams/{{team}}' },
      response: [saved('team', 201, undefined, { body: '{"team":"{{team}}","v":"{{version}}"}' })],
    },
  ],
};

it.each([
  ['GET /v1/logs', {}, 'all'],
  ['GET /api/v1/logs/?limit=10', {}, 'all'],
  ['GET /v1/logs?limit=10&level=error', {}, 'errors'],
  ['GET /v1/logs?limit=-1', {}, 'refused'],
  ['GET /v1/logs', { 'x-mock-response-code': '500' }, 'broken'],
  ['GET /anywhere', { 'x-mock-response-name': 'errors' }, 'errors'],
  ['GET /users/5', {}, 'user'],
  ['GET /users/9', {}, 'nobody'],
  ['GET /users/me', {}, 'me'],
  ['GET /v2/logs', {}, expect.stringContaining('no-such-path')],
  ['PUT /v1/logs', {}, expect.stringContaining('no-such-method')],
  ['GET /users/me', { 'x-mock-response-code': '418' }, expect.stringContaining('no-such-reply')],
])('answers %s %j', async (route, headers, text) => {
  expect((await (await serve({ collection })).ask(route, headers)).text).toEqual(text);
});

it('fills in path values, and variables of the environment before its own', async () => {
  const { ask } = await serve({ collection, envVar: { version: 'v2' } });
  expect(await ask('POST /teams/a%22b')).toMatchObject({
    status: 201,
    headers: { 'content-type': 'application/json' },
    json: { team: 'a"b', v: 'v2' },
  });
  expect((await ask('GET /v2/logs')).text).toBe('all');
});

it('refuses a collection without examples', async () => {
  await expect(serve({ collection: { item: [{ request: '/a' }] } })).rejects.toThrow('no-examples');
});
