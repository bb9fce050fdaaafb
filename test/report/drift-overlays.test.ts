// What `-r drift` writes goes back in with --overlay.
import { existsSync, symlinkSync } from 'node:fs';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { overlayOf } from '../openapi/overlay/support.js';
import { commitAll } from '../support/git.js';
import { int, json, named, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const [FIRST, SECOND] = ['waybill-report/drift.overlay.yaml', 'waybill-report/drift.overlay.2.yaml'];
const specOf = (Lamp) => openapi({ 'GET /lamp': { responses: { 200: json(named('Lamp')) } } }, { schemas: { Lamp } });
const overlays = (...files) => files.flatMap((file) => ['--overlay', file]);
const ONE_SPEC = { 'api.json': specOf(record({ a: int, b: int })), 'waybill.yaml': 'spec: api.json' };

async function setUp(files, lamp) {
  const state = { lamp };
  const server = await startServer(() => ({ json: state.lamp }));
  const project = makeProject(files);
  const run = (...args) => project.waybill(['run', '--base-url', server.url, ...args]);
  const targetsIn = (file) => load(project.read(file)).actions.map(({ target }) => target);
  return { project, run, state, targetsIn };
}

test.each([FIRST, 'linked.yaml'])('a run keeps the overlay in its report folder that it gets as %s', async (name) => {
  const { project, run } = await setUp(ONE_SPEC, { a: null, b: 1 });
  await run('-r', 'drift');
  symlinkSync(FIRST, project.path('linked.yaml'));
  const written = project.read(FIRST);

  expect((await run('-r', 'drift', ...overlays(name))).code).toBe(0);
  expect(project.read(FIRST)).toBe(written);
});

test('further drift gets a further overlay, which applies on top', async () => {
  const { run, state, targetsIn } = await setUp(ONE_SPEC, { a: null, b: 1 });
  await run('-r', 'drift');
  state.lamp = { a: null, b: null };

  const { stdout } = await run('-r', 'drift', ...overlays(FIRST));

  expect(stdout).toContain(`run with: --overlay ${FIRST} --overlay ${SECOND}\n`);
  expect(targetsIn(SECOND)).toEqual(['$.components.schemas.Lamp.properties.b']);
  expect((await run(...overlays(FIRST, SECOND))).code).toBe(0);
});

test('an export does not replace an overlay of the run', async () => {
  const mends = overlayOf([{ target: '$..a', update: { nullable: true } }]);
  const { project, run } = await setUp({ ...ONE_SPEC, 'mends.yaml': mends }, { a: null, b: null });

  await run('-r', 'drift', '--reporter-drift-export', 'mends.yaml', ...overlays('mends.yaml'));

  expect(project.read('mends.yaml')).toBe(mends);
  expect(existsSync(project.path('mends.2.yaml'))).toBe(true);
});

test("report reads the spec with the run's overlays", async () => {
  const mends = overlayOf([{ target: '$..properties', update: { c: int } }]);
  const { project, run, targetsIn } = await setUp({ ...ONE_SPEC, 'mends.yaml': mends }, { a: 1, b: 1, c: null });
  await run(...overlays('mends.yaml'));

  await project.waybill(['report', 'waybill-report', '-r', 'drift']);

  expect(targetsIn(FIRST)).toEqual(['$.components.schemas.Lamp.properties.c']);
});

test.each(['api.json', 'git:main:api.json'])('the overlays of the split spec %s make it pass', async (spec) => {
  const files = {
    'api.json': specOf(record({ a: int, bulb: { $ref: 'parts/bulb.json' } })),
    'parts/bulb.json': record({ b: int }),
  };
  const { project, run } = await setUp(files, { a: null, bulb: { b: null } });
  commitAll(project.dir);
  await run('--spec', spec, '-r', 'drift');

  expect(await run('--spec', spec, '--strict', ...overlays(FIRST, SECOND))).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('warning'),
  });
});

const TWO_SPECS = { 'v1.json': specOf(record({ a: int })), 'v2.json': specOf(record({ a: int })) };
const TWO_APIS = 'apis:\n  v1: { spec: v1.json }\n  v2: { spec: v2.json }';

test('each API of a run gets its own overlay back', async () => {
  const { run } = await setUp({ ...TWO_SPECS, 'waybill.yaml': TWO_APIS }, { a: null });
  await run('-r', 'drift');

  expect((await run(...overlays(FIRST, SECOND))).code).toBe(0);
});

test("one API's overlay does not loosen another", async () => {
  const { run } = await setUp({ ...TWO_SPECS, 'waybill.yaml': TWO_APIS }, { a: null });
  await run('-r', 'drift');

  const { code, stderr } = await run(...overlays(FIRST));

  expect(code).toBe(1);
  expect(stderr).toMatch(/extends no file of v2.json.*\[overlay-other-spec\]/);
});

test('an overlay that is listed under an API applies to it, whatever it extends', async () => {
  const mends = overlayOf([{ target: '$..a', update: { nullable: true } }], { extended: 'upstream.json' });
  const config = TWO_APIS.replace('v1.json', 'v1.json, overlay: mends.yaml');
  const { run } = await setUp({ ...TWO_SPECS, 'waybill.yaml': config, 'mends.yaml': mends }, { a: null });

  expect((await run('--api', 'v1')).code).toBe(0);
});
