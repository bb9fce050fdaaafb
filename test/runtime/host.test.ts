// The runtime on a host of plain objects in Node, with no sandbox and no Newman.
import { expect, test } from 'vitest';
import { emptyState } from '../../src/runtime/index.js';
import { createBroker } from '../../src/runtime/rabbitmq/index.js';
import { createRuntime } from '../../src/runtime/runtime.js';
import { startServer } from '../support/server.js';

const PET = { type: 'object', required: ['id'], properties: { id: { type: 'integer' } } };
const REPLY = { pointer: '/reply', content: [{ mediaType: 'application/json', schema: PET }] };
const SHARED = {
  contracts: { 'GET /pets/{id}': { pointer: '/operation', replies: { 200: REPLY } } },
  schemas: {},
  schemes: { login: { type: 'oauth2', clientCredentials: '/token' } },
  typed: [],
};

async function fetchReply(url, { method, headers, body }) {
  const response = await fetch(url, { method, headers, body });
  const text = await response.text();
  const fields = [...response.headers].map(([key, value]) => ({ key, value }));
  return { status: response.status, headers: fields, text: () => text };
}

/** Plays steps against a server that answers with `answer`. Its clock moves only when the runtime waits. */
async function startPlayer(answer, given = {}) {
  const server = await startServer(answer);
  const runtime = createRuntime(SHARED);
  const values = new Map(Object.entries({ baseUrl: server.url, ...given }));
  const variables = {
    get: (name) => values.get(name),
    getGlobal: () => undefined,
    names: () => [...values.keys()],
    fill: (template) => template,
    setLocal: (name, value) => values.set(name, value),
    unsetLocal: (name) => values.delete(name),
    setInEnvironment: (name, value) => values.set(name, value),
  };
  let state = emptyState();
  let clock = 0;

  async function play(route, { raw, prepare, judge } = {}) {
    const [method, path] = route.split(' ');
    const body = raw && { mode: 'raw', raw, isJson: true };
    let request = { method, url: `{{baseUrl}}${path}`, query: [], headers: [], body };
    let reply;
    const sideRequests = [];
    const played = { checks: {}, isSkipped: false, isRepeated: false };
    const host = {
      item: { id: route, name: route },
      lane: undefined,
      canRepeat: true,
      variables,
      itemPath: () => ['Pets', route],
      loadState: () => state,
      saveState: (saved) => (state = saved),
      request: () => request,
      setRequest: (filled) => (request = { ...request, ...filled }),
      reply: () => reply,
      send: (side, done) => sideRequests.push(fetchReply(side.url, side).then(done)),
      report: (report) => (played.report = report),
      reportCheck: (name, status, message) => (played.checks[name] = message ?? status),
      warn: () => undefined,
      skip: () => (played.isSkipped = true),
      repeat: () => (played.isRepeated = true),
      wait: (ms) => (clock += ms),
      now: () => clock,
      random: () => 0.5,
    };

    runtime.prepare(host, { key: route, folder: 'Pets', ...prepare });
    for (const side of sideRequests) await side;
    if (played.isSkipped) return played;
    const headers = request.headers.map(({ key, value }) => [key, value]);
    reply = await fetchReply(request.url, { method, headers, body: request.body?.raw });
    runtime.judge(host, judge);
    return played.isRepeated ? play(route, { raw, prepare, judge }) : played;
  }
  return { ...server, runtime, play };
}

const capturesId = { prepare: { captures: [{ variable: 'id', from: [{ body: '$.id' }] }] } };

test('a value from one reply goes into the next request', async () => {
  const { play, routes } = await startPlayer(() => ({ json: { id: 7 } }));

  await play('POST /pets', capturesId);
  await play('GET /pets/{{id}}');

  expect(routes()).toEqual(['POST /pets', 'GET /pets/7']);
});

test('a reply is judged by its contract', async () => {
  const { play } = await startPlayer(() => ({ json: { id: 'seven' } }));

  const { checks } = await play('GET /pets/7', { prepare: { operation: 'GET /pets/{id}' } });

  expect(checks).toEqual({
    'Status is 200': 'passed',
    'Media type matches the spec': 'passed',
    'Body matches the spec': expect.stringMatching(/^\$\.id: expected .*integer, got "seven"$/),
  });
});

test('a step that lacks a value is blocked', async () => {
  const { play } = await startPlayer(() => ({ status: 500 }));

  await play('POST /pets', capturesId);
  const played = await play('GET /pets/{{id}}');

  expect(played).toMatchObject({ isSkipped: true, report: { outcome: 'blocked', blockedBy: 'POST /pets' } });
});

test('the host sends the request for a token', async () => {
  const { play, seen } = await startPlayer(() => ({ json: { access_token: 't1' } }), { auth_login: 'app:secret' });

  await play('GET /pets', { prepare: { security: [{ login: [] }] } });

  expect(seen.map(({ path, headers }) => [path, headers.authorization])).toEqual([
    ['/token', `Basic ${btoa('app:secret')}`],
    ['/pets', 'Bearer t1'],
  ]);
});

test("a step is repeated by the host's clock", async () => {
  const { play, seen } = await startPlayer(() => ({ status: 503 }));

  await play('GET /pets', { judge: { retry: { forMs: 3_600_000, everyMs: 1_200_000 } } });

  expect(seen).toHaveLength(4);
});

test("a fresh value comes from the host's randomness", async () => {
  const { play, seen } = await startPlayer(() => ({ status: 201 }));

  const fresh = { age: { kind: 'integer', min: 0, max: 99 } };
  await play('POST /pets', { raw: '{"age": "{{age}}"}', prepare: { fresh } });

  expect(seen[0].json).toEqual({ age: 50 });
});

const publishes = {
  raw: '{"payload": "hi", "properties": {}}',
  prepare: { rabbit: { does: 'publish', exchange: 'shop' } },
};

test('a message is published once the code for RabbitMQ is plugged in', async () => {
  const { play, runtime } = await startPlayer(() => ({ json: { routed: true } }));
  runtime.plugIn(createBroker);

  const { checks } = await play('POST /publish', publishes);

  expect(checks).toEqual({ 'The message is routed': 'passed' });
});

test('a message is blocked without the code for RabbitMQ', async () => {
  const { play } = await startPlayer(() => ({ json: { routed: true } }));

  const { report } = await play('POST /publish', publishes);

  expect(report).toMatchObject({
    outcome: 'blocked',
    reason: expect.stringContaining('without the code for RabbitMQ'),
  });
});
