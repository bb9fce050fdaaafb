// Which failures of a step block the rest of its scenario.
import { describe, expect, test } from 'vitest';
import { makeBench } from '../overrides/test-specs/message-bench.js';
import { makeProject } from '../support/project.js';
import { startStandIn } from '../support/rabbitmq.js';
import { startServer } from '../support/server.js';

const mine = { info: { name: 'Mine' }, item: [] };
const next = { name: 'Next', request: { url: '/next' } };
const first = (expected, more) => ({ name: 'First', request: { url: '/first' }, expect: expected, ...more });
const story = (...steps) => ({ scenarios: [{ name: 'Story', steps }] });
const WRONG_BODY = { body: { '$.id': 1 } };
const INPUTS = ['--collection', 'mine.json', '--overrides', 'o.json'];

async function setUp(overrides, status) {
  const server = await startServer(({ path }) => ({ status: path === '/first' ? status : 200, json: { id: 2 } }));
  const project = makeProject({ 'mine.json': mine, 'o.json': overrides });
  const run = (...flags) => project.waybill(['run', ...INPUTS, '--base-url', server.url, ...flags]);
  return { server, project, run };
}

test.each([
  ['a wrong body', WRONG_BODY, 200],
  ['the refusal that it expects, with a wrong body', { status: 403, ...WRONG_BODY }, 403],
  ['another success than it expects', { status: 201 }, 200],
  ['another refusal than it expects', { status: 403 }, 404],
  ['a success where it expects a refusal', { status: 403 }, 200],
])('the next step is sent after %s', async (_, expected, status) => {
  const { server, run } = await setUp(story(first(expected), next), status);
  await run();
  expect(server.routes()).toEqual(['GET /first', 'GET /next']);
});

test.each([
  ['a refusal where it expects a success', {}, 400],
  ['a 500 where it expects a refusal', { status: 403 }, 500],
  ['a redirect that it does not expect', { status: 200 }, 302],
])('the next step is blocked after %s', async (_, expected, status) => {
  const { server, run } = await setUp(story(first(expected), next), status);
  await run();
  expect(server.routes()).toEqual(['GET /first']);
});

test("a wrong body in a fixture's setup does not block, in stock Newman either", async () => {
  const fixtures = { seed: { setup: [first(WRONG_BODY)] } };
  const { server, project } = await setUp(
    { fixtures, scenarios: [{ name: 'S', fixture: 'seed', steps: [next] }] },
    200,
  );
  await project.waybill(['build', ...INPUTS, '--out', 'c.json']);
  await project.runInNewman('c.json', { baseUrl: server.url });
  expect(server.routes()).toEqual(['GET /first', 'GET /next']);
});

test('a step that lacks a captured value is still blocked', async () => {
  const steps = [first({}, { capture: { code: '$.code' } }), { request: { url: '/next/{{code}}' } }];
  const { server, run } = await setUp(story(...steps), 200);
  await run();
  expect(server.routes()).toEqual(['GET /first']);
});

test('a run that passes says how many tests a known failure blocks', async () => {
  const { run } = await setUp(story(next, first({}), next, next), 500);
  await run('--baseline', 'known.json', '--update-baseline');
  expect(await run('--baseline', 'known.json')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Not tested: known failures block 2 tests.'),
  });
});

describe('around a wait for a message', () => {
  const wait = (more) => ({ receive: { exchange: 'shop', within: '200ms' }, expect: WRONG_BODY, ...more });

  async function routesOf(steps, message) {
    const { publish, serve, write, run } = await makeBench(await startStandIn());
    const server = await serve(({ path }) => path === '/first' && message && publish('shop', 'a', message));
    write('mine.json', mine);
    write('o.json', story(...steps, next));
    await run(...INPUTS, '--base-url', server.url);
    return server.routes();
  }

  test.each([
    ["a wrong body of the trigger's reply", [first(WRONG_BODY), wait()], { id: 1 }],
    ['a message with a wrong body', [first({}), wait()], { id: 2 }],
  ])('%s does not block', async (_, steps, message) => {
    expect(await routesOf(steps, message)).toEqual(['GET /first', 'GET /next']);
  });

  test.each([
    ['no message', wait(), undefined],
    ['a wrong message that values are taken from', wait({ capture: { id: '$.id' } }), { id: 2 }],
  ])('%s blocks', async (_, step, message) => {
    expect(await routesOf([first({}), step], message)).toEqual(['GET /first']);
  });
});
