import { load } from 'js-yaml';
import { overlayFiles } from 'openapi-overlays-js/src/overlay.js';
import { expect, test } from 'vitest';
import { learn } from '../../src/index.js';
import {
  inPath,
  integer,
  json,
  needsWidth,
  no,
  object,
  startWorkshop,
  text,
  workshopProject,
  workshopSpec,
} from './workshop.js';

const closed = () => no('The workshop is shut');
const stream = (write) => ({ isTTY: true, write });

test('the last screen gives the reach before and after', async () => {
  const { code, stdout } = await workshopProject().learn(await startWorkshop({ refuse: needsWidth }));

  expect(code).toBe(0);
  expect(stdout).toContain('Operations that answer 2xx: 1 before, 4 now, of 4.');
});

test('the question that would unblock the most tests comes first', async () => {
  const paths = { '/a/{code}': { parameters: [inPath('code')], get: { responses: { 200: { description: '' } } } } };
  const first = ({ path }) => path.startsWith('/a/') && no('No such code', 404);
  const { code, stdout } = await workshopProject({ paths }).learn(await startWorkshop({ refuse: closed, first }));

  expect(code).toBe(0);
  expect(stdout).toMatch(
    /1\) POST \/benches → 400 {2}\(3 tests\)\n.*\n.*The workshop is shut\n2\) GET \/a\/\{code\}.*\n.*path\.code/,
  );
});

test('the screen stays one screen, however much is refused', async () => {
  const read = { get: { responses: { 200: { description: '' } } } };
  const paths = Object.fromEntries([...'abcdefghijklmnopqrst'].map((name) => [`/x/${name}`, read]));
  const first = ({ path }) => path.startsWith('/x/') && no(`Feature ${path.slice(3).repeat(3)} is off`, 403);
  const { stdout } = await workshopProject({ paths }).learn(await startWorkshop({ first }));

  expect(stdout).toContain('… and 13 more');
  expect(stdout.split('\n').length).toBeLessThanOrEqual(40);
});

test('--folder limits the tries too', async () => {
  const server = await startWorkshop({ refuse: needsWidth });
  await workshopProject().learn(server, '--folder', 'listSuppliers');

  expect(new Set(server.routes())).toEqual(new Set(['GET /suppliers']));
});

test('an operation gets no more tries than --learn-tries', async () => {
  const input = object(Object.fromEntries([...'abcdefgh'].map((name) => [name, text])), [...'abcdefgh']);
  const server = await startWorkshop({ refuse: closed });
  await workshopProject({ input }).learn(server, '--learn-tries', '4');

  // The closing run sends one more.
  expect(server.sent('POST')).toHaveLength(5);
});

test('the tries stay within --learn-budget, and the file is written', async () => {
  const project = workshopProject();
  const server = await startWorkshop({ refuse: closed });
  const outcome = await learn({ spec: 'api.json', baseUrl: server.url, learnBudget: 4, host: { cwd: project.dir } });

  expect(outcome.stopped).toBe('budget');
  expect(server.seen.length - outcome.run.counts.passed - outcome.run.counts.failed).toBe(outcome.requests);
  expect(outcome.requests).toBeLessThanOrEqual(4);
  expect(project.read('waybill.learned.yaml')).toContain('learned: true');
});

test('an interrupt ends the tries after their teardown, with what is known written', async () => {
  const project = workshopProject();
  const stop = new AbortController();
  const server = await startWorkshop({
    refuse: needsWidth,
    first: ({ method, path }) => void (method === 'GET' && path.startsWith('/benches/') && stop.abort()),
  });
  const outcome = await learn({
    spec: 'api.json',
    baseUrl: server.url,
    out: 'learned.yaml',
    signal: stop.signal,
    host: { cwd: project.dir },
  });

  expect(outcome).toMatchObject({ stopped: 'interrupt', repaired: ['POST /benches'] });
  expect(outcome.run).toBeUndefined();
  expect(server.ids()).toEqual(['old']);
});

test('a terminal gets a progress line', async () => {
  const project = workshopProject();
  const server = await startWorkshop({ refuse: needsWidth });
  const { main } = await import('../../src/index.js');
  let shown = '';
  const host = { cwd: project.dir, env: {}, err: stream((part) => (shown += part)) };
  await main(['learn', '--spec', 'api.json', '--base-url', server.url], host);

  expect(shown).toContain('Learning: round 1, 1 request of at most 20000, 0 repaired');
});

test('after `init`, `learn` and `run --update-baseline` the gate is green, with no line written by hand', async () => {
  const project = workshopProject();
  const first = ({ method, path }) => method === 'GET' && path.startsWith('/benches/') && { json: { id: 7 } };
  const server = await startWorkshop({ refuse: needsWidth, first });
  const { stdout } = await project.waybill(['init', 'api.json', '--base-url', server.url]);
  await project.waybill(['learn']);
  const red = await project.waybill(['run']);
  await project.waybill(['run', '--update-baseline']);
  const green = await project.waybill(['run']);

  expect(stdout).toContain('Next: npx waybill learn');
  expect(red.code).toBe(1);
  expect(green.code).toBe(0);
  expect(green.stdout).not.toContain('width');
});

const limit = { in: 'query', name: 'limit', schema: integer };
const DRIFT = {
  'an optional field that is demanded': {
    refuse: needsWidth,
    place: ['paths', '/benches', 'post', 'requestBody', 'content', 'application/json', 'schema', 'required'],
    fixed: ['name', 'width'],
  },
  'the same in a shared schema': {
    input: { $ref: '#/components/schemas/Bench' },
    refuse: needsWidth,
    place: ['paths', '/benches', 'post', 'requestBody', 'content', 'application/json', 'schema'],
    fixed: { allOf: [{ $ref: '#/components/schemas/Bench' }, { required: ['width'] }] },
  },
  'a shared parameter that is demanded': {
    create: { parameters: [{ $ref: '#/components/parameters/limit' }] },
    refuse: ({ query }) => !query.has('limit') && no('limit is missing'),
    place: ['paths', '/benches', 'post', 'parameters'],
    fixed: [{ ...limit, required: true }],
  },
  'a value outside an enum': {
    input: object({ name: text, wood: { ...text, enum: ['elm'] } }, ['name', 'wood']),
    refuse: ({ json: { wood } }) => wood !== 'ELM' && no('wood must be "ELM" or "ASH"'),
    place: [
      'paths',
      '/benches',
      'post',
      'requestBody',
      'content',
      'application/json',
      'schema',
      'properties',
      'wood',
      'enum',
    ],
    fixed: ['elm', 'ELM'],
  },
  'an undeclared media type': {
    refuse: ({ headers }) => headers['content-type'] !== 'application/x+json' && no('Use application/x+json', 415),
    place: ['paths', '/benches', 'post', 'requestBody', 'content', 'application/x+json', 'schema', 'required'],
    fixed: ['name'],
  },
};

test.each(Object.entries(DRIFT))(
  '%s is said to be drift, and the overlay mends the spec',
  async (_, { refuse, place, fixed, ...shape }) => {
    const components = { schemas: { Bench: object({ name: text, width: integer }, ['name']) }, parameters: { limit } };
    const project = workshopProject({}, { 'api.json': { ...workshopSpec(shape), components } });
    const { stdout } = await project.learn(await startWorkshop({ refuse }));
    const mended = load(overlayFiles(project.path('api.json'), project.path('waybill-report/drift.overlay.yaml')));

    expect(stdout).toMatch(/Drift: .* See waybill-report\/drift\.overlay\.yaml\n✗ POST \/benches/);
    expect(mended).toHaveProperty(place, fixed);
  },
);

test('a later run with the learned file still reports the drift', async () => {
  const project = workshopProject();
  const server = await startWorkshop({ refuse: needsWidth });
  await project.learn(server);
  await project.run(server, '-r', 'drift', '--report-dir', 'later');

  expect(project.read('later/drift.overlay.yaml')).toContain(
    'POST /benches demands $.width, which the spec does not require.',
  );
});

test('a server error that a repair avoids is still told', async () => {
  const input = object({ name: text, clone: { ...text, example: 'b-1' } }, ['name']);
  const { stdout } = await workshopProject({ input }).learn(
    await startWorkshop({ refuse: ({ json: { clone } }) => clone && no('Oops', 500) }),
  );

  expect(stdout).toContain('✗ POST /benches answers 5xx to a $.clone that the spec allows');
});

test('a required field that the server does without is drift, and the run with the file passes', async () => {
  const input = object({ name: text, clone: text }, ['name', 'clone']);
  const { stdout } = await workshopProject({ input }).learn(
    await startWorkshop({ refuse: ({ json: { clone } }) => clone && no('Unknown clone') }),
  );

  expect(stdout).toContain('✗ POST /benches does without $.clone, which the spec requires');
  expect(stdout).toContain('A run with this file: 4 passed');
});

test('a reply that breaks the spec still fails after learning', async () => {
  const project = workshopProject({
    create: { responses: { 201: json(object({ id: text, height: integer }, ['id', 'height'])) } },
  });
  await project.learn(await startWorkshop({ refuse: needsWidth }));
  const { code, stdout } = await project.run(await startWorkshop({ refuse: needsWidth }));

  expect(code).toBe(1);
  expect(stdout).toContain('height');
});
