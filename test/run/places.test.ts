// Which scripts run on the host, and which in the sandbox.
import { describe, expect, test } from 'vitest';
import { scriptDigest, scriptText, stepOf } from '../../src/collection/index.js';
import { amendStep } from '../../src/collection/manifest.js';
import { listTests } from '../../src/run/index.js';
import { OwnSteps } from '../../src/run/newman/scripts/own-steps.js';
import { createPlaces, placeScripts } from '../../src/run/newman/scripts/index.js';
import { startNewman } from '../../src/run/newman/start.js';
import { itemsOf } from '../../src/run/tests.js';
import { build, capture, editScripts, expectation, parameter, step } from '../collection/harness.js';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { collectionOf, request, run, script, suiteOf } from './running.js';

const threeSteps = () => build([step('GET /a'), step('GET /b'), step('GET /c')]);
const second = (collection) => collection.item[0].item[1];

function inSandbox(collection) {
  const ownSteps = new OwnSteps(collection);
  return listTests(collection).flatMap((one) => (ownSteps.scriptsOf(one) ? [] : [one.name]));
}

function replaceIn(event, from, to) {
  expect(scriptText(event)).toContain(from);
  event.script.exec = scriptText(event)
    .replace(from, () => to)
    .split('\n');
}

/** As someone would who wants an edited step to pass for a built one. */
function forgeDigests(item) {
  amendStep(item, { prepareDigest: scriptDigest(item.event[0]), judgeDigest: scriptDigest(item.event[1]) });
}

describe('the sandbox gets', () => {
  const [NONE, ONE, ALL] = [[], ['GET /b'], ['GET /a', 'GET /b', 'GET /c']];
  test.each([
    ['nothing of a collection as built', NONE, () => {}],
    ['nothing after new indents', NONE, (all) => editScripts(all, (text) => text.replace(/^\s*/gm, '\t'))],
    ['nothing for an edited request', NONE, (all) => (second(all).request.method = 'HEAD')],
    ["nothing for the empty scripts of Postman's app", NONE, (all) => all.event.push(script('test', ''))],
    [
      'nothing for a disabled script',
      NONE,
      (all) => second(all).event.push({ ...script('test', 'x'), disabled: true }),
    ],
    ['a step with an added script', ONE, (all) => second(all).event.push(script('test', 'x'))],
    ['a step with an added line', ONE, (all) => second(all).event[1].script.exec.push('x')],
    [
      'a step with an edited option',
      ONE,
      (all) => replaceIn(second(all).event[0], "folder: 'Things'", "folder: 'Mine'"),
    ],
    ['a step that has lost a script', ONE, (all) => second(all).event.pop()],
    ['a step with a disabled script', ONE, (all) => (second(all).event[0].disabled = true)],
    ['all in a folder with a script', ALL, (all) => (all.item[0].event = [script('test', 'x')])],
    ['all in a collection with a script', ALL, (all) => all.event.push(script('prerequest', 'x'))],
    ['all with the runtime of another release', ALL, (all) => replaceIn(all.event[0], 'waybill.note', 'waybill.nota')],
    ['all with edited schemas', ALL, (all) => replaceIn(all.event[0], '"schemas":{}', '"schemas":{"a":{}}')],
    [
      'all with a syntax error',
      ALL,
      (all) => replaceIn(all.event[0], 'return runtime.create(', 'return runtime.create(('),
    ],
    ['all without the shared code', ALL, (all) => (all.event = [])],
  ])('%s', async (_, expected, edit) => {
    const collection = await threeSteps();
    await edit(collection);
    expect(inSandbox(collection)).toEqual(expected);
  });

  test("a step that a user's expression judges", async () => {
    const that = { that: 'status === 200' };
    const steps = [
      step('GET /a', { expectations: [that] }),
      step('GET /b', { operation: 'GET /' }),
      step('GET /c', {
        expectations: [
          { path: '$.n', equals: -1.5 },
          { path: '$.id', equals: 2n ** 60n },
        ],
      }),
    ];
    const invariants = [
      { name: 'Code', operations: ['GET /'], expectations: [expectation(that)] },
      { name: 'Data', expectations: [{ path: '$.n', equals: -1.5 }] },
    ];
    expect(inSandbox(await build({ folders: [{ name: 'Things', steps }], invariants }))).toEqual(['GET /a', 'GET /b']);
  });

  test('a step with a filter in a JSONPath, which is JavaScript too', async () => {
    const steps = [
      step('GET /a', { expectations: [{ path: ' $.a[?@.n]', equals: 1 }] }),
      step('GET /b', { captures: [capture('id', '$.a[(@.length - 1)]')] }),
      step('GET /c', { captures: [capture('id', "$..a[*]['?(n)'][1:]")] }),
    ];
    expect(inSandbox(await build(steps))).toEqual(['GET /a', 'GET /b']);
  });

  test('only the hand-written requests that have a script', () => {
    expect(inSandbox(collectionOf([request('GET /a'), request('GET /b', { test: 'x' })]))).toEqual(['GET /b']);
  });

  test('all message steps of a folder, or none', async () => {
    const message = (name, more) => step('POST /m', { name, kind: 'message', rabbit: { does: 'publish' }, ...more });
    const coded = message('Coded', { expectations: [{ that: 'true' }] });
    const folders = [
      { name: 'One', steps: [message('Beside it'), step('GET /a'), coded] },
      { name: 'Two', steps: [message('Alone')] },
    ];
    expect(inSandbox(await build({ folders }))).toEqual(['Beside it', 'Coded']);
  });
});

const TELL = 'pm.variables.set("where", typeof process)';

test.each([
  ['a statement', 'waybill.prepare(', `${TELL};\nwaybill.prepare(`],
  ['a value', "folder: 'Things'", `folder: (${TELL}, 'Things')`],
  ['a getter', "folder: 'Things'", `get folder() { ${TELL}; return 'Things'; }`],
  ['a key', "folder: 'Things'", `[(${TELL}, 'folder')]: 'Things'`],
  ['a spread', "folder: 'Things'", `...(${TELL}, { folder: 'Things' })`],
  ['an argument', 'prepare(pm,', `prepare((${TELL}, pm),`],
])('code in %s of a collection runs in the sandbox, also under a forged digest', async (_, from, to) => {
  const server = await startServer(() => ({}));
  const asks = step('GET /c', { parameters: [parameter('query', 'process', '{{where}}')] });
  const collection = await build([step('GET /a'), step('GET /b'), asks]);
  replaceIn(second(collection).event[0], from, to);
  forgeDigests(second(collection));
  expect(stepOf(second(collection)).prepareDigest).toBe(scriptDigest(second(collection).event[0]));
  await run(suiteOf(server, collection));
  expect(server.seen.map(({ url }) => url)).toEqual(['/a', '/b', '/c?process=undefined']);
});

test('a variable that a step in the sandbox has hidden is back for a step on the host', async () => {
  const server = await startServer(() => ({ json: { text: '{{colour}}' } }));
  const sends = (name, value) => step(name, { parameters: [parameter('header', 'X-Text', value)] });
  const collection = await build([
    step('GET /a', { captures: [capture('text', '$.text')] }),
    sends('GET /b', '{{text}}'),
    sends('GET /c', '{{colour}}'),
  ]);
  second(collection).event.pop();
  await run(suiteOf(server, collection, { variables: [{ key: 'colour', value: 'red' }] }));
  expect(server.seen.map(({ headers }) => headers['x-text'])).toEqual([undefined, '{{colour}}', 'red']);
});

/** Each level asks for the next one twice. */
const levels = Array.from({ length: 60 }, (_, level) => ({ $ref: `#/$defs/${level + 1}` }));
// oxlint-disable-next-line no-thenable -- a keyword of JSON Schema
const ENDLESS = { $ref: '#/$defs/0', $defs: { ...levels.map((next) => ({ if: next, then: next })), 60: {} } };

test.each([1, 2])('a slow check on the host costs one test, and keeps its record (%i lanes)', async (concurrency) => {
  const server = await startServer(() => ({ json: { id: 7 } }));
  const create = step('POST /things', {
    captures: [capture('id', '$.id')],
    creates: { resource: 'thing', identity: { id: '{{id}}' } },
    expectations: [{ path: '$.id', schema: ENDLESS }],
  });
  const byId = { parameters: [parameter('path', 'id', '{{id}}')] };
  const collection = await build({
    folders: [{ name: 'Things', steps: [create, step('GET /things/{id}', byId)] }],
    teardown: [step('DELETE /things/{id}', { role: 'cleanup', cleans: 'thing', ...byId })],
  });
  expect(inSandbox(collection)).toEqual([]);
  const { results } = await run(suiteOf(server, collection), { timeoutScript: 1000, concurrency });
  expect(results.map(({ verdict }) => verdict)).toEqual(['failed', 'passed', 'passed']);
  expect(results[0].checks[0].findings[0].actual).toBe('Error: Script execution timed out after 1000ms');
  expect(server.routes()).toEqual(['POST /things', 'GET /things/7', 'DELETE /things/7']);
});

test.each([
  [[], false],
  [['--read-only'], false],
  [['--bail'], false],
  [['--sandbox'], true],
  [['--overrides', 'coded.yaml'], true],
])('with %j, it is %s that a sandbox boots', async (args, boots) => {
  const server = await startServer(() => ({ status: 500 }));
  const project = makeProject({
    'api.json': openapi({ 'GET /a': {}, 'GET /b': {}, 'POST /c': {} }),
    'coded.yaml': 'overrides: [{ operation: GET /b, expect: { that: status > 0 } }]',
    // Every sandbox starts by running Postman's boot code in a context of its own.
    'watch.cjs': `const vm = require('node:vm');
      const { runInContext } = vm;
      vm.runInContext = (...args) => (process.stderr.write('[sandbox]'), runInContext(...args));`,
  });
  const env = { NODE_OPTIONS: `--require ${project.path('watch.cjs')}` };
  const { code, stderr } = await project.spawn(['run', '--spec', 'api.json', '--base-url', server.url, ...args], env);
  expect([code, stderr.includes('[sandbox]')]).toEqual([1, boots]);
});

test('in the sandbox the shared code runs once unless it was added to, and Newman keeps no execution', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const collection = await threeSteps();
  async function countScripts() {
    const spec = { suite: suiteOf(server, { ...collection, item: [] }), newman: { sandbox: true } };
    const { emitter, play, ...member } = await startNewman(spec.suite, spec.newman);
    const counted = { scripts: 0, executions: emitter.summary.run.executions };
    emitter.on('script', (error) => (counted.scripts += error ? NaN : 1));
    const placeBatch = placeScripts(emitter, member, spec, createPlaces(spec));
    for (const one of listTests(collection)) await play(itemsOf([one], await placeBatch([one])), 0);
    member.run.abort();
    return counted;
  }
  expect(await countScripts()).toEqual({ scripts: 7, executions: [] });
  collection.event[0].script.exec.push('pm.variables.set("mine", 1);');
  expect(await countScripts()).toEqual({ scripts: 9, executions: [] });
});
