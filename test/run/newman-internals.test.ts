// Each private part of Newman that src/run/newman/ relies on, checked against Newman as waybill loads it.
// After an upgrade, the name of a failing test is the part that has moved.
import { EventEmitter, once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadNewman } from '../../src/run/newman/load.js';
import { startServer } from '../support/server.js';
import { collectionOf, request, script } from './running.js';

const { newman, Transfer } = loadNewman();

// A part that has moved may leave a run paused for ever.
const LIMIT = { timeout: 60_000 };

const EVENTS = `beforeIteration beforeItem beforePrerequest prerequest beforeRequest request beforeTest test script
  beforeScript  assertion exception console item iteration beforeDone`.split(/\s+/);

/** Runs stock Newman to its end. `onStart` is called at the `start` event, and `onCreate` before Newman reads its input. */
async function runNewman(items, { onStart, onCreate, ...options } = {}) {
  const server = await startServer(() => ({ json: { n: 1 }, headers: { 'set-cookie': 'sid=1' } }));
  const envVar = [{ key: 'baseUrl', value: server.url }];
  const events = Object.fromEntries(EVENTS.map((name) => [name, []]));
  const emitter = newman.run({ collection: Array.isArray(items) ? collectionOf(items) : items, envVar, ...options });
  onCreate?.(emitter);
  for (const name of EVENTS) emitter.on(name, (_, event) => events[name].push(event));
  let run;
  emitter.on('start', (_, event) => {
    run = event.run;
    onStart?.(run, emitter);
  });
  await once(emitter, 'done');
  return { emitter, run, events, server };
}

let sample;
/** One run that does a bit of everything, shared by the tests that only look at it. */
function sampleRun() {
  const checks = `pm.test("ok", () => {}); console.warn("said"); pm.sendRequest(pm.variables.get("baseUrl"), () => {});
    setTimeout(() => { throw new Error("late"); }, 1); pm.execution.setNextRequest(null);`;
  const before =
    'for (const scope of ["variables", "environment", "collectionVariables", "globals"]) pm[scope].set("a", scope);';
  sample ??= runNewman([request('GET /a', { before, test: checks })]);
  return sample;
}

const partOf = (root, path) => path.split('.').reduce((value, key) => value?.[key], root);

describe('Newman still has', LIMIT, () => {
  test.each([
    'run.pause',
    'run.resume',
    'run.abort',
    'run.queue',
    'run.pool.clear',
    'run.waterfall.reset',
    'run.waterfall.current',
    'run.requester.create',
    'run.triggers.console',
    'run.triggers.exception',
    'run.triggers.assertion',
    'run.host.execute',
    'run.host.dispatch',
    'run.host.on',
    'run.host.removeAllListeners',
    'run.options.requester.cookieJar.serializeSync',
    'run.options.requester.cookieJar.removeAllCookiesSync',
    'run.options.requester.cookieJar._importCookiesSync',
    'emitter.summary.collection.items.clear',
    'emitter.summary.collection.items.add',
    'emitter.summary.collection.forEachItem',
  ])('%s', async (path) => {
    expect(partOf(await sampleRun(), path)).toBeTypeOf('function');
  });

  test.each([
    ['_variables', 'variables'],
    ['environment', 'environment'],
    ['collectionVariables', 'collectionVariables'],
    ['globals', 'globals'],
  ])('run.state.%s, which is pm.%s', async (name, value) => {
    const scope = (await sampleRun()).run.state[name];
    expect(scope.values.all()).toContainEqual(expect.objectContaining({ key: 'a', value }));
    expect(scope.replaceIn('{{a}}')).toBe(value);
  });

  test.each([
    ['beforeItem', { cursor: { position: 0, iteration: 0 }, item: { id: expect.any(String) } }],
    ['beforePrerequest', { events: [{ listen: 'prerequest', script: { exec: expect.any(Array) } }] }],
    ['prerequest', { executions: [{ result: { _variables: { get: expect.any(Function) } } }] }],
    ['beforeRequest', { request: { headers: { add: expect.any(Function), remove: expect.any(Function) } } }],
    ['request', { response: { code: 200, responseTime: expect.any(Number), stream: Buffer.from('{"n":1}') } }],
    ['beforeTest', { events: [{ listen: 'test' }] }],
    ['test', { executions: [{ result: { return: { nextRequest: null } } }] }],
    ['beforeScript', { event: { listen: 'prerequest' } }],
    ['script', { event: { listen: 'prerequest' } }],
    ['assertion', { assertion: 'ok', skipped: false }],
    ['exception', { error: { name: 'Error', message: 'late' } }],
    ['console', { level: 'warn', messages: ['said'] }],
    ...['beforeIteration', 'item', 'iteration', 'beforeDone'].map((name) => [name, {}]),
  ])('the event %s', async (name, payload) => {
    expect((await sampleRun()).events[name][0]).toMatchObject(payload);
  });

  test('cursor.scriptId, on a request that a script sends and on no other', async () => {
    const { events } = await sampleRun();
    expect(events.request.map(({ cursor }) => typeof cursor.scriptId)).toEqual(['undefined', 'string']);
  });

  test('a cookie jar that takes back the cookies it has serialized', async () => {
    const { cookieJar } = (await sampleRun()).run.options.requester;
    const { cookies } = cookieJar.serializeSync();
    cookieJar.removeAllCookiesSync();
    expect(cookieJar.serializeSync().cookies).toEqual([]);
    cookieJar._importCookiesSync({ cookies });
    expect(cookieJar.serializeSync().cookies).toMatchObject([
      { key: 'sid', value: '1', domain: '127.0.0.1', path: '/', lastAccessed: expect.any(String) },
    ]);
  });

  test('run.snrHash, where setNextRequest keeps its lookups', async () => {
    expect((await sampleRun()).run.snrHash).toMatchObject({ names: { 'GET /a': 0 } });
  });

  test('run.state.items, run.pool and the waterfall instruction, which replace what a paused run does next', async () => {
    const onStart = (run) =>
      run.pause(() => {
        run.state.items = run.state.items.slice(1);
        run.waterfall.reset(1, null, 0, 1);
        run.pool.clear();
        run.queue('waterfall', { coords: run.waterfall.current(), static: true, start: true });
        run.resume();
      });
    const iterationData = [{ row: 'x' }, { row: 'y' }];
    const { server } = await runNewman([request('GET /a'), request('GET /b/{{row}}')], { onStart, iterationData });
    expect(server.routes()).toEqual(['GET /b/y']);
  });

  test('emitter.summary, which keeps executions only through listeners on the emitter', async () => {
    function onStart(_, emitter) {
      for (const name of EVENTS) emitter.removeAllListeners(name);
    }
    const { emitter } = await runNewman([request('GET /a')], { onStart });
    expect(emitter.summary.run.executions).toEqual([]);
  });

  test('the emitter.runner setter, early enough to hand a run its sandbox', async () => {
    const booted = await runNewman([]);
    const host = { external: true, instance: Object.create(booted.run.host) };
    function onCreate(emitter) {
      Object.defineProperty(emitter, 'runner', {
        set(runner) {
          runner.options.run = { host };
        },
      });
    }
    const { run } = await runNewman([], { onCreate });
    expect(run.host).toBe(host.instance);
  });

  test('run.host events, which name their script by the id that run.host.execute was given', async () => {
    const seen = {};
    function onStart({ host }) {
      const execute = host.execute.bind(host);
      host.execute = (event, options, done) => {
        seen.execute = options.id;
        host.once(`execution.skipRequest.${options.id}`, () => (seen.skipRequest = options.id));
        execute(event, options, done);
      };
      for (const name of ['console', 'execution.assertion', 'execution.error']) {
        host.on(name, (cursor) => (seen[name] = cursor.execution));
      }
    }
    const speak = 'console.log(1); pm.test("ok", () => {}); setTimeout(() => { throw new Error("late"); }, 1);';
    const before = `${speak} setTimeout(() => pm.execution.skipRequest(), 200);`;
    await runNewman([request('GET /a', { before })], { onStart });
    const id = seen.execute;
    expect(id).toBeTypeOf('string');
    expect(seen).toEqual({
      execute: id,
      console: id,
      'execution.assertion': id,
      'execution.error': id,
      skipRequest: id,
    });
  });

  test('run.host, read anew for each script, which gets the live scopes and may send a request', async () => {
    const host = new EventEmitter();
    let reply;
    host.execute = (_, { id, cursor, context, legacy }, done) => {
      context.environment.set('name', legacy._itemName.length);
      context.request.headers.add({ key: 'X-Added', value: '{{name}}' });
      host.dispatch = (...message) => {
        reply = message;
        done(null, { return: {} });
      };
      host.emit(`execution.request.${id}`, cursor, 'id', 'mine', { url: context.environment.get('baseUrl') });
    };
    const onStart = (run, emitter) => emitter.on('beforeScript', () => (run.host = host));
    const { server } = await runNewman([request('GET /a', { before: 'unused' })], { onStart });
    expect(server.routes()).toEqual(['GET /', 'GET /a']);
    expect(server.seen[1].headers['x-added']).toBe('6');
    expect(reply.slice(0, 4)).toMatchObject(['execution.response.id', 'mine', null, { code: 200 }]);
  });

  test('scope._layers, in which a scope looks for what it lacks', async () => {
    const { environment, globals } = (await sampleRun()).run.state;
    const layered = Object.create(globals, { _layers: { value: [environment.values] } });
    expect([layered.get('a'), layered.replaceIn('{{baseUrl}}')]).toEqual(['globals', environment.get('baseUrl')]);
  });

  test('context.response in run.host.execute, which the update of a Response gets whole', async () => {
    function onStart({ host }) {
      const execute = host.execute.bind(host);
      host.execute = (event, options, done) => {
        options.context.response = { ...options.context.response, added: 'mine' };
        execute(event, options, done);
      };
    }
    const before = `const { prototype } = require('postman-collection').Response;
      const { update } = prototype;
      prototype.update = function (options) { update.call(this, options); this.added = options.added; };`;
    const item = request('GET /a', { before, test: 'console.log(pm.response.added);' });
    expect((await runNewman([item], { onStart })).events.console[0].messages).toEqual(['mine']);
  });

  test('the lists of beforePrerequest and beforeTest, which are the scripts that then run', async () => {
    function onStart(_, emitter) {
      emitter.on('beforePrerequest', (_, { events }) => events.push(script('prerequest', 'console.log("added");')));
      emitter.on('beforeTest', (_, { events }) => events.splice(0));
    }
    const { events } = await runNewman([request('GET /a', { test: 'console.log("removed");' })], { onStart });
    expect(events.console.map(({ messages }) => messages[0])).toEqual(['added']);
  });

  test('event.disabled, which keeps a script of the collection from running again', async () => {
    const onStart = (_, emitter) => emitter.on('script', (_, { event }) => (event.disabled = true));
    const event = [script('prerequest', 'console.log("shared");')];
    const { events } = await runNewman(collectionOf([request('GET /a'), request('GET /b')], { event }), { onStart });
    expect(events.console).toHaveLength(1);
  });

  test('the request of beforeRequest, whose headers are those that are then sent', async () => {
    const onStart = (_, emitter) =>
      emitter.on('beforeRequest', (_, event) => event.request.headers.add({ key: 'X-Late', value: 'yes' }));
    const { server } = await runNewman([request('GET /a')], { onStart });
    expect(server.seen[0].headers['x-late']).toBe('yes');
  });

  test('run.requester.create, which is called with the source of each request', async () => {
    const sources = [];
    function onStart({ requester }) {
      const create = requester.create.bind(requester);
      requester.create = (trace, send) => {
        sources.push(trace.source);
        create(trace, send);
      };
    }
    await runNewman([request('GET /a', { test: 'pm.sendRequest(pm.variables.get("baseUrl"), () => {});' })], {
      onStart,
    });
    expect(sources).toEqual(['collection', 'script']);
  });

  test('Request.prototype.start of postman-request, whose request has the requestAgents and the body', async () => {
    const { prototype } = Transfer;
    const { start } = prototype;
    onTestFinished(() => void (prototype.start = start));
    const started = [];
    prototype.start = function () {
      started.push(this);
      start.call(this);
    };
    await runNewman([request('GET /a')], { requestAgents: { mine: 1 } });
    expect(started).toMatchObject([{ agents: { mine: 1 }, responseContent: { destroy: expect.any(Function) } }]);
  });

  test("the body of a transfer's `complete` event, which is the very stream of the response", async () => {
    const { prototype } = Transfer;
    const { start } = prototype;
    onTestFinished(() => void (prototype.start = start));
    let body;
    prototype.start = function () {
      this.once('complete', (_, bytes) => (body = bytes));
      start.call(this);
    };
    const { events } = await runNewman([request('GET /a')]);
    expect(events.request[0].response.stream).toBe(body);
  });

  test.each(['wrapped.clearAllEvents', 'terminate'])('pm.cookies.jar().store.timers.%s', async (path) => {
    const test = `console.log(typeof pm.cookies.jar().store.timers.${path});`;
    const { events } = await runNewman([request('GET /a', { test })]);
    expect(events.console[0].messages).toEqual(['function']);
  });

  test('the console warning "file load error", for a file that it cannot upload', async () => {
    const body = { mode: 'file', file: { src: 'no-such-file' } };
    const { events } = await runNewman([request('POST /a', { body })]);
    expect(events.console).toMatchObject([{ level: 'warn', messages: [expect.stringMatching(/file load error/i)] }]);
  });
});
