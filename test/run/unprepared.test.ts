// A script that fails or takes too long costs one test, and no step leaves without its preparation.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { build, capture, parameter, step } from '../collection/harness.js';
import { int, json, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { request, run, script, suiteOf } from './running.js';

const timeoutScript = 1000;
const SPIN = 'for (;;);';
const byId = { parameters: [parameter('path', 'id', '{{id}}')] };
const create = { captures: [capture('id', '$.id')], creates: { resource: 'thing', identity: { id: '{{id}}' } } };
const teardown = [step('DELETE /things/{id}', { name: 'Clean', role: 'cleanup', cleans: 'thing', ...byId })];
const things = () => startServer(() => ({ json: { id: 7 } }));

/** Runs create, delete and another step, after `edit` has changed the scripts of the step at `index`. */
async function runEdited(index, edit, options) {
  const server = await things();
  const steps = [step('POST /things', create), step('DELETE /things/{id}', byId), step('GET /next')];
  const collection = await build(steps);
  edit(collection.item[0].item[index].event);
  const variables = [{ key: 'id', value: 'of-a-stranger' }];
  return { server, ...(await run(suiteOf(server, collection, { variables }), options)) };
}

const first = (code) => (events) => events.unshift(script('prerequest', code));
const last = (code) => (events) => events.push(script('prerequest', code));

test.each([
  ['an earlier script throws', first('throw new Error("boom");'), 'a pre-request script failed (Error: boom)'],
  ['a later script throws', last('throw new Error("boom");'), 'Error: boom'],
  ['a callback throws', last('setTimeout(() => { throw new Error("late"); }, 1);'), 'Error: late'],
  ['a script never yields', first(SPIN), 'timed out after 1000ms'],
  ['a script waits for ever', last('setInterval(() => {}, 50);'), 'timed out after 1000ms'],
  ['its script has a syntax error', ([own]) => own.script.exec.push('}'), 'SyntaxError'],
  ['its script returns early', ([own]) => own.script.exec.splice(1, 0, 'return;'), 'did not finish waybill.prepare'],
  ['its script is disabled', ([own]) => (own.disabled = true), 'did not finish waybill.prepare'],
  ['its script is removed', (events) => events.shift(), 'did not finish waybill.prepare'],
])('a step is not sent if %s', async (_, edit, reason) => {
  const { server, results } = await runEdited(1, edit, { timeoutScript });
  expect(server.routes()).toEqual(['POST /things', 'GET /next']);
  expect(results).toMatchObject([
    { verdict: 'passed' },
    { verdict: 'errored', reason: expect.stringContaining(reason) },
    { verdict: 'passed' },
  ]);
});

test.each([
  ['was not sent', ([own]) => (own.disabled = true)],
  ['was not judged', ([, own]) => own.script.exec.unshift('throw new Error("boom");')],
])("the steps after a create that %s are blocked, and do not take the user's variable", async (_, edit) => {
  const { results } = await runEdited(0, edit);
  expect(results[1]).toMatchObject({ verdict: 'blocked', blockedBy: 'POST /things' });
});

test('the report of an earlier iteration does not let a step out', async () => {
  const server = await things();
  const collection = await build([step('GET /a')]);
  collection.item[0].item[0].event[0].script.exec.splice(1, 0, 'if (pm.info.iteration > 0) return;');
  const { verdicts } = await run(suiteOf(server, collection), { iterationCount: 2 });
  expect(verdicts).toEqual(['GET /a: passed', 'GET /a: errored']);
});

test('--bail stops at a step that was not sent', async () => {
  const { server } = await runEdited(1, first('throw new Error("boom");'), { bail: true });
  expect(server.routes()).toEqual(['POST /things']);
});

test('a hand-written request is sent after its script has thrown, but not after it was cut off', async () => {
  const server = await things();
  const items = [request('GET /threw', { before: 'throw 1;' }), request('GET /cut', { before: SPIN })];
  await run(suiteOf(server, items), { timeoutScript });
  expect(server.routes()).toEqual(['GET /threw']);
});

test('a script that is cut off fails, even if one of its timers then ends well', async () => {
  const item = request('GET /a', { test: `setTimeout(() => {}, 1); ${SPIN}` });
  const { verdicts } = await run(suiteOf(await things(), [item]), { timeoutScript });
  expect(verdicts).toEqual(['GET /a: failed']);
});

test('a create whose checks are cut off still gives its id and is cleaned up', async () => {
  const server = await things();
  const slow = step('POST /things', { ...create, expectations: [{ that: 'status === 200' }] });
  const collection = await build({ folders: [{ name: 'A', steps: [slow, step('GET /things/{id}', byId)] }], teardown });
  const { exec } = collection.item[0].item[0].event[1].script;
  exec.splice(0, Infinity, ...exec.map((line) => line.replace('=> (', `=> (() => { ${SPIN} })() || (`)));
  const { verdicts } = await run(suiteOf(server, collection), { timeoutScript });
  expect(verdicts).toEqual(['POST /things: failed', 'GET /things/{id}: passed', 'Clean: passed']);
  expect(server.routes().at(-1)).toBe('DELETE /things/7');
});

test('a pattern that is too slow to check costs one test, with default settings', async () => {
  const thing = json(record({ id: int, code: { ...text, pattern: String.raw`^(a*)*\1b$` } }));
  const spec = openapi({
    'POST /things': { requestBody: json(record({ size: int })), responses: { 201: thing } },
    'DELETE /things/{id}': {},
  });
  const made = { status: 201, json: { id: 7, code: 'a'.repeat(60) } };
  const server = await startServer(({ method }) => (method === 'POST' ? made : { status: 204 }));
  const project = makeProject({ 'api.json': spec });
  await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url]);
  const { results } = JSON.parse(project.read('waybill-report/report.json'));
  expect(results.map(({ verdict }) => verdict)).toEqual(['failed', 'passed']);
  expect(server.routes()).toEqual(['POST /things', 'DELETE /things/7']);
});

test("one lane's endless script uses up no time of a script or a request in another", async () => {
  const server = await startServer(async ({ path }) => (await sleep(path === '/spin' ? 100 : 400), {}));
  const folders = ['spin', 'waits', 'asks'].map((name) => ({ name, steps: [step(`GET /${name}`)] }));
  const collection = await build({ folders: [...folders, { name: 'more', steps: [step('GET /more')] }] });
  collection.item[0].item[0].event.push(script('test', SPIN));
  collection.item[2].item[0].event.push(script('prerequest', "pm.sendRequest(pm.variables.get('baseUrl'), () => {});"));
  const limits = { timeoutScript: 2000, timeoutRequest: 2000 };
  const { verdicts } = await run(suiteOf(server, collection), { concurrency: 4, ...limits });
  expect(verdicts).toEqual(['GET /spin: failed', 'GET /waits: passed', 'GET /asks: passed', 'GET /more: passed']);
});

test('a test counts that a helper makes with the pm of an earlier script', async () => {
  const before = "utils = { check: () => pm.test('helped', () => { throw new Error('no'); }) };";
  const { verdicts } = await run(suiteOf(await things(), [request('GET /a', { before, test: 'utils.check();' })]));
  expect(verdicts).toEqual(['GET /a: failed']);
});
