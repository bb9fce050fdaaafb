import { expect, onTestFinished, test } from 'vitest';
import { Runner, listTests, startThreads, stateOf } from '../../src/run/index.js';
import { build, capture, step } from '../collection/harness.js';
import { startServer } from '../support/server.js';
import { request, suiteOf } from './running.js';

const thing = { resource: 'thing', identity: { id: '{{id}}' } };
const plan = {
  setup: [step('POST /login', { role: 'setup', captures: [capture('user', '$.id')] })],
  folders: [
    {
      name: 'Things',
      steps: [
        step('POST /{{user}}/things', { name: 'Create', captures: [capture('id', '$.id')], creates: thing }),
        step('DELETE /things/{{id}}', { name: 'Delete', removes: thing }),
      ],
    },
  ],
};
const reply = { id: 7, password: 'not-masked-here', padding: 'x'.repeat(100_000) };

async function open(items, options) {
  const server = await startServer(({ path }) => (path === '/broken' ? 'hang up' : { json: reply }));
  const suite = suiteOf(server, items ?? (await build(plan)));
  const runner = new Runner(suite, options);
  onTestFinished(() => runner.close());
  return { server, runner, tests: listTests(suite.collection) };
}

const verdictsOf = (results) => results.map(({ name, verdict }) => `${name}: ${verdict}`);

test('it plays one step, then a folder with what the step captured, and gives whole results', async () => {
  const { server, runner, tests } = await open();
  const [login, ...folder] = tests;

  const first = await runner.play([login]);
  expect(verdictsOf(first.results)).toEqual(['POST /login: passed']);
  expect(JSON.parse(first.results[0].reply.body)).toEqual(reply);
  expect(stateOf(first.scopes).shared.captures).toMatchObject([{ variable: 'user', value: 7 }]);

  const second = await runner.play(folder);
  expect(verdictsOf(second.results)).toEqual(['Create: passed', 'Delete: passed']);
  expect(server.routes()).toEqual(['POST /login', 'POST /7/things', 'DELETE /things/7']);
});

test('it lists a record from its creation until its deletion', async () => {
  const { runner, tests } = await open();
  await runner.play(tests.slice(0, 2));
  expect(runner.leftovers()).toMatchObject([{ suite: 'Mine', resource: 'thing', identity: { id: 7 } }]);
  await runner.play(tests.slice(2));
  expect(runner.leftovers()).toEqual([]);
});

test('it plays a step again from the scopes that it is given', async () => {
  const count = 'pm.environment.set("n", (pm.environment.get("n") ?? 0) + 1);';
  const { server, runner, tests } = await open([request('GET /{{n}}', { before: count })]);
  const { scopes } = await runner.play(tests);
  await runner.play(tests);
  await runner.play(tests, { scopes });
  expect(server.routes()).toEqual(['GET /1', 'GET /2', 'GET /2']);
});

test('it keeps no result that onResult has taken', async () => {
  const { runner, tests } = await open([request('GET /a')]);
  const taken = [];
  const { results } = await runner.play(tests, { onResult: (result) => taken.push(result) });
  expect(verdictsOf(taken)).toEqual(['GET /a: passed']);
  expect(results).toEqual([]);
});

test('bail names the tests that it kept from being sent', async () => {
  const { runner, tests } = await open([request('GET /broken'), request('GET /b')]);
  const stopped = [];
  const { results } = await runner.play(tests, { bail: true, onStopped: ({ name }) => stopped.push(name) });
  expect(verdictsOf(results)).toEqual(['GET /broken: errored']);
  expect(stopped).toEqual(['GET /b']);
});

test('plays that overlap run one after another', async () => {
  const { runner, tests } = await open([request('GET /a'), request('GET /b')]);
  const plays = await Promise.all(tests.map((one) => runner.play([one])));
  expect(plays.map(({ results }) => verdictsOf(results))).toEqual([['GET /a: passed'], ['GET /b: passed']]);
});

test('tests that are given out of order run in the order of the collection, each under its own name', async () => {
  const { server, runner, tests } = await open([{ name: 'Folder', item: [request('GET /a'), request('GET /b')] }]);
  const { results } = await runner.play(tests.toReversed());
  expect(results.map(({ name, request: { url } }) => [name, url])).toEqual([
    ['GET /a', `${server.url}/a`],
    ['GET /b', `${server.url}/b`],
  ]);
});

test('an iteration gets its row of data, and one beyond the last is refused', async () => {
  const { server, runner, tests } = await open([request('GET /{{pet}}')], { rows: [{ pet: 'cat' }, { pet: 'dog' }] });
  await expect(runner.play(tests, { iteration: 2 })).rejects.toThrow('iteration 2');
  await runner.play(tests, { iteration: 1 });
  expect(server.routes()).toEqual(['GET /dog']);
});

test('a result from another thread that cannot be taken shows as a crash, and is not lost silently', async () => {
  const threads = startThreads(2);
  onTestFinished(() => threads.close());
  const { runner, tests } = await open([request('GET /a')], { openLane: threads.openLane });
  const reasons = [];
  function onResult({ verdict, reason }) {
    if (verdict === 'passed') throw new Error('no room');
    reasons.push(reason);
  }
  await runner.play(tests, { onResult });
  expect(reasons).toEqual(['its lane crashed (no room)']);
});
