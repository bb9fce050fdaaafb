// Every command that reads a spec reads it with its overlays.
import { expect, test } from 'vitest';
import { openSource } from '../../src/integrations/mock/index.js';
import { overlayOf } from '../openapi/overlay/support.js';
import { int, json, named, openapi, record, text } from '../support/openapi.js';
import { interaction, pactOf } from '../support/pacts.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const LAMP = '$.components.schemas.Lamp';
const spec = openapi(
  { 'GET /lamp': { responses: { 200: json(named('Lamp')) } }, 'GET /hidden': {} },
  { schemas: { Lamp: record({ watts: int, 'owner?': text }) } },
);
const hiding = { target: "$.paths['/hidden']", remove: true };
const missing = { target: '$.components.schemas.Lantern', remove: true };
const SOURCE = ['--spec', 'api.json', '--overlay', 'mends.yaml'];
const collection = {
  info: { name: 'Mine', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
  item: [{ name: 'Lamp', request: { method: 'GET', url: '{{baseUrl}}/lamp' } }],
};

async function setUp(actions, lamp = { watts: 9 }, files = {}) {
  const server = await startServer(() => ({ json: lamp }));
  const project = makeProject({ 'api.json': spec, 'mends.yaml': overlayOf([hiding, ...actions]), ...files });
  const run = (args = SOURCE, env = {}) => project.waybill(['run', ...args, '--base-url', server.url], env);
  return { project, run, server };
}

const lineOf = (project, start) =>
  project
    .read('api.json')
    .split('\n')
    .findIndex((line) => line.trim().startsWith(start)) + 1;

test.each([
  ['a bound', { target: `${LAMP}.properties.watts`, update: { maximum: 5 } }],
  ['a required field', { target: `${LAMP}.required`, update: 'owner' }],
  ['a type', { target: `${LAMP}.properties.watts.type`, update: 'string' }],
])("%s that an overlay sets is annotated at the overlay's line", async (_, action) => {
  const { run } = await setUp([action]);

  expect((await run([...SOURCE, '-r', 'github'])).stdout).toContain('::error file=mends.yaml,line=4,');
});

test('a rule of the spec keeps its line in a schema that an overlay has changed', async () => {
  const { project, run } = await setUp([{ target: `${LAMP}.required`, update: 'owner' }], { owner: 'Ann' });

  const { stdout } = await run([...SOURCE, '-r', 'github']);

  expect(stdout).toContain(`::error file=api.json,line=${lineOf(project, '"Lamp"')},`);
});

test("an operation that an overlay adds is covered at the overlay's line", async () => {
  const { project, run } = await setUp([
    { target: '$.paths', update: { '/new': { get: { responses: { 200: {} } } } } },
  ]);

  await run();

  expect(project.readNdjson('waybill-report/journal.ndjson')[1].operations).toMatchObject([
    { key: 'GET /lamp', place: { file: 'api.json' } },
    { key: 'GET /new', place: { file: 'mends.yaml', line: 4 } },
  ]);
});

test.each([[['plan']], [['build', '--out', 'built.json']], [['init']], [['pact', 'check', '--pact', 'pact.json']]])(
  '%s names an action that matches nothing',
  async (command) => {
    const { project } = await setUp([missing], {}, { 'pact.json': pactOf([interaction('/lamp')]) });
    const source = command[0] === 'init' ? SOURCE.slice(1) : SOURCE;

    expect((await project.waybill([...command, ...source])).stderr).toMatch(/mends.yaml:4: .*\[overlay-no-match\]/);
  },
);

test('a hand-written collection is judged by the mended spec', async () => {
  const actions = [{ target: `${LAMP}.properties.watts`, update: { nullable: true } }, missing];
  const { run } = await setUp(actions, { watts: null }, { 'mine.json': collection });

  const outcome = await run([...SOURCE, '--collection', 'mine.json']);

  expect(outcome).toMatchObject({ code: 0, stderr: expect.stringContaining('[overlay-no-match]') });
});

test('pact check compares with the mended spec', async () => {
  const actions = [{ target: `${LAMP}.properties`, update: { id: int } }];
  const { project } = await setUp(actions, {}, { 'pact.json': pactOf([interaction('/lamp')]) });
  const check = async (source) => (await project.waybill(['pact', 'check', '--pact', 'pact.json', ...source])).code;

  expect([await check(SOURCE.slice(0, 2)), await check(SOURCE)]).toEqual([1, 0]);
});

test('the mock serves the mended spec', async () => {
  const { project } = await setUp([{ target: '$.info.title', update: 'Mended' }]);

  expect((await openSource({ spec: 'api.json', overlay: ['mends.yaml'] }, project.dir)).title).toBe('Mended');
});

test('learn tries only what the mended spec has', async () => {
  const { project, server } = await setUp([]);

  await project.waybill(['learn', ...SOURCE, '--base-url', server.url, '--out', 'learned.yaml']);

  expect(new Set(server.seen.map(({ path }) => path))).toEqual(new Set(['/lamp']));
});

test('after init, a run needs no flag for the overlay', async () => {
  const { project, run, server } = await setUp([]);
  await project.waybill(['init', ...SOURCE.slice(1)]);

  await run([]);

  expect(server.seen.map(({ path }) => path)).toEqual(['/lamp']);
});

test('build does not overwrite an overlay', async () => {
  const { project } = await setUp([]);

  expect((await project.waybill(['build', ...SOURCE, '--out', 'mends.yaml'])).stderr).toContain('[output-clash]');
});

test('an overlay without a spec is refused', async () => {
  const { run } = await setUp([], {}, { 'mine.json': collection });

  expect((await run(['--collection', 'mine.json', '--overlay', 'mends.yaml'])).stderr).toContain('[needs-spec]');
});

test("a collection that takes the place of waybill.yaml's spec does without its overlay", async () => {
  const { run } = await setUp(
    [],
    {},
    { 'mine.json': collection, 'waybill.yaml': 'spec: api.json\noverlay: mends.yaml' },
  );

  expect((await run(['--collection', 'mine.json'])).code).toBe(0);
});
