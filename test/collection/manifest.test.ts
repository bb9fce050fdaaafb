import fc from 'fast-check';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { buildOf, isSharedCode, manifestOf, requestsOf, stepOf } from '../../src/collection/index.js';
import { writeManifest } from '../../src/collection/manifest.js';
import { publishing } from '../integrations/postman/publishing.js';
import { makeProject } from '../support/project.js';
import { build, editScripts, parameter, step } from './harness.js';

const plan = {
  inputs: [{ name: 'team' }],
  setup: [step('POST /login', { role: 'setup', origin: 'user' })],
  folders: [
    {
      name: 'Things',
      steps: [step('GET /a', { parameters: [parameter('header', 'X-Team', '{{team}}', { overridden: true })] })],
    },
    { name: 'Reset', last: true, steps: [step('POST /reset')] },
  ],
  teardown: [step('DELETE /things/{{id}}', { role: 'cleanup', cleans: 'thing' })],
};

const factsOf = (collection) => [buildOf(collection), ...requestsOf(collection).map(({ item }) => stepOf(item))];

test('tells what the build and each step are', async () => {
  expect(factsOf(await build(plan))).toMatchObject([
    { inputs: ['team'] },
    { kind: 'http', key: 'POST /login', role: 'setup', origin: 'user', writes: true, section: 'setup' },
    { key: 'GET /a', writes: false, overriddenHeaders: ['x-team'] },
    { key: 'POST /reset', section: 'last' },
    { kind: 'cleanup', role: 'cleanup', section: 'teardown' },
  ]);
});

test.each([
  ['a formatter', (text) => format(text, { parser: 'babel', printWidth: 40, useTabs: true, semi: false })],
  ['Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
  ["a teammate's code before and after it", (text) => `console.log('before');\n${text}\nconsole.log('after');`],
])('survives %s', async (_, edit) => {
  const collection = await build(plan);
  const before = factsOf(collection);

  expect(factsOf(await editScripts(collection, edit))).toEqual(before);
});

test('survives new names, ids and descriptions, and the loss of all variables', async () => {
  const collection = await build(plan);
  const edited = JSON.parse(JSON.stringify(collection), (key, value) =>
    ['name', 'id', 'description'].includes(key) ? 'new' : key === 'variable' ? undefined : value,
  );

  expect(factsOf(edited)).toEqual(factsOf(collection));
});

test("survives a round trip through Postman's API", async () => {
  const collection = await build(plan);
  const { publish, held } = await publishing();

  await publish({ collection });

  expect(factsOf(held.collections[0].value)).toEqual(factsOf(collection));
});

test('shared code that is indented anew is still known as such', async () => {
  const collection = await editScripts(await build(plan), (text) => text.replace(/^/gm, '\t'));

  expect(isSharedCode(collection.event[0])).toBe(true);
});

test('any key comes back, and none ends the comment', () => {
  const tricky = fc
    .array(fc.constantFrom('*/', '/*', '\\', '"', '\n', '\u2028', '*', '/', 'a'))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(tricky, (key) => {
      const text = writeManifest({ part: 'step', key });
      expect(new Function(`${text}\nreturn 'ran';`)()).toBe('ran');
      expect(manifestOf({ listen: 'prerequest', script: { exec: text.split('\n') } }).key).toBe(key);
    }),
  );
});

test.each([
  ['"version":3', 'A newer waybill built this collection.'],
  ['"version":2,,', 'The waybill-manifest comment of a script is damaged.'],
])('one with %s is refused, with its line', async (written, message) => {
  const collection = await build(plan);
  await editScripts(collection.item[1], (text) => text.replace('"version":2', written));
  const project = makeProject({ 'c.json': collection });

  const { code, stderr } = await project.waybill(['run', 'c.json', '--base-url', 'http://127.0.0.1:9']);

  expect(code).toBe(2);
  expect(stderr).toMatch(new RegExp(`^error: c\\.json:\\d+: ${message}`));
});
