import { expect, test } from 'vitest';
import { integer, needsWidth, no, object, startWorkshop, text, workshopProject, workshopSpec } from './workshop.js';

const EARLIER = `learned: true
overrides:
  - operation: addBench
    body:
      # Without it: 400: as it was said then
      $.width: 77
`;

test('each entry has a comment with what the server said', async () => {
  const project = workshopProject();
  await project.learn(await startWorkshop({ refuse: needsWidth }));

  expect(project.read('learned.yaml')).toContain('      # Without it: 400: "width" is required\n      $.width: 1\n');
});

test('two servers give the same file, though each repeats its own ids and the secret', async () => {
  const refuse = ({ json, headers }) =>
    json.width === undefined && no(`${json.name} lacks width (${headers.authorization}, ${crypto.randomUUID()})`);
  const files = [];
  for (const project of [workshopProject(), workshopProject()]) {
    await project.learn(await startWorkshop({ refuse }), '--header', 'Authorization: Bearer canary-5e0b77aa');
    files.push(project.read('learned.yaml'));
  }

  expect(files[0]).toContain('# Without it: 400: … lacks width (***, …)');
  expect(files[1]).toBe(files[0]);
});

test('a repair that still works is kept', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  const { stdout } = await project.learn(await startWorkshop({ refuse: needsWidth }));

  expect(project.rules()).toMatchObject([{ body: { '$.width': 77 } }]);
  expect(stdout).not.toContain('Dropped');
});

test('a repair that works only in the whole run is kept', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  const followsList = () => server.routes().at(-2) === 'GET /suppliers';
  const server = await startWorkshop({ refuse: ({ json }) => !(json.width === 77 && followsList()) && no('No') });
  await project.learn(server);

  expect(project.rules()).toMatchObject([{ body: { '$.width': 77 } }]);
});

test('a repair that is no longer needed is dropped', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  const { stdout } = await project.learn(await startWorkshop());

  expect(project.rules()).toEqual([]);
  expect(stdout).toContain('Dropped the earlier repairs of: addBench');
});

test('a repair that no longer works is replaced', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  const refuse = (request) => needsWidth(request) || (request.json.width > 50 && no('width is at most 50'));
  await project.learn(await startWorkshop({ refuse }));

  expect(project.rules()[0].body['$.width']).toBeLessThanOrEqual(50);
});

test('a repair for an operation that the spec has lost is dropped', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER.replace('addBench', 'addStool') });
  const { code, stdout } = await project.learn(await startWorkshop());

  expect(code).toBe(0);
  expect(project.rules()).toEqual([]);
  expect(stdout).toContain('Dropped the earlier repairs of: addStool');
});

test('a run with a rule that no longer fits the spec says to learn again', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER.replace('addBench', 'addStool') });
  const { code, stderr } = await project.run(await startWorkshop());

  expect(code).toBe(2);
  expect(stderr).toMatch(/learned\.yaml:3.*\n.*Run `waybill learn` again/);
});

test.each([
  ['is not selected', ['--only', 'listSuppliers'], undefined],
  ['is not sent in this mode', ['--read-only'], undefined],
  ['meets a wrong credential', [], () => no('Who are you?', 401)],
])('a repair stays, with its comment, if its operation %s', async (_, flags, refuse) => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  await project.learn(await startWorkshop({ refuse }), ...flags);

  expect(project.read('learned.yaml')).toContain('# Without it: 400: as it was said then\n      $.width: 77');
});

test('a server that does not answer leaves the file as it is', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  const { code, stderr } = await project.learn(await startWorkshop({ first: () => 'hang up' }));

  expect(code).toBe(1);
  expect(stderr).toContain('[no-reply]');
  expect(project.read('learned.yaml')).toBe(EARLIER);
});

test.each([
  ['a file of the user', 'overrides: []\n'],
  ['a learned file with a step of the user', `${EARLIER}setup: [{ operation: listSuppliers }]\n`],
  ['a learned file with a check of the user', `${EARLIER}    expect: { status: 201 }\n`],
])('%s is not replaced', async (_, content) => {
  const project = workshopProject({}, { 'learned.yaml': content });
  const server = await startWorkshop();
  const { code, stderr } = await project.learn(server);

  expect(code).toBe(2);
  expect(stderr).toContain('[learned-file]');
  expect(project.read('learned.yaml')).toBe(content);
  expect(server.seen).toEqual([]);
});

test("a value of the user's is never changed in a try", async () => {
  const project = workshopProject({}, { 'own.yaml': 'overrides: [{ operation: addBench, body: { $.width: 3 } }]' });
  const server = await startWorkshop({ refuse: ({ json }) => json.width !== 9 && no('width must be 9') });
  await project.learn(server, '--overrides', 'own.yaml');

  expect(new Set(server.sent('POST').map(({ json }) => json.width))).toEqual(new Set([3]));
});

test("the user's rule wins over a learned one that comes after it", async () => {
  const project = workshopProject(
    {},
    { 'learned.yaml': EARLIER, 'own.yaml': 'overrides: [{ operation: addBench, body: { $.width: 3 } }]' },
  );
  const server = await startWorkshop();
  await project.waybill([
    'run',
    '--spec',
    'api.json',
    '--base-url',
    server.url,
    '--overrides',
    'own.yaml',
    '--overrides',
    'learned.yaml',
  ]);

  expect(server.sent('POST')[0].json.width).toBe(3);
});

test('a refusal of a learned value needs input, and is not blamed on the provider', async () => {
  const project = workshopProject({}, { 'learned.yaml': EARLIER });
  const { stdout } = await project.run(await startWorkshop({ refuse: () => no('width is wrong') }));

  expect(stdout).toContain('$.width = 77');
  expect(stdout).not.toContain('provider broke');
});

test('`out` in waybill.yaml is where `build` writes, and not `learn`', async () => {
  const project = workshopProject({}, { 'waybill.yaml': 'spec: api.json\nout: built.json\n' });
  await project.waybill(['learn', '--base-url', (await startWorkshop()).url]);

  expect(project.read('waybill.learned.yaml')).toContain('learned: true');
});

test('{{$unique}} is the same all through a request, and another in the next', async () => {
  const input = object({ name: text, slug: text, width: integer }, ['name', 'slug']);
  const own =
    "overrides: [{ operation: addBench, body: { $.name: 'A {{$unique}}', $.slug: 'a-{{$unique}}' }, headers: { X-Tag: '{{$unique}}' } }]";
  const project = workshopProject({}, { 'api.json': workshopSpec({ input }), 'learned.yaml': own });
  const server = await startWorkshop();
  await project.run(server, '-n', '2');
  const [one, other] = server.sent('POST');
  const letters = one.headers['x-tag'];

  expect(letters).toMatch(/^[a-z]{6}$/);
  expect(one.json).toEqual({ name: `A ${letters}`, slug: `a-${letters}` });
  expect(other.headers['x-tag']).not.toBe(letters);
});
