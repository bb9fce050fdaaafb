import fc from 'fast-check';
import { expect, test } from 'vitest';
import { int, json, listOf, record, text } from '../support/openapi.js';
import { ACTORS, AS_FOUND, BOOKS, RUNNERS, SHELVES, libraryProject, startLibrary } from './library.js';

const TABLE = `${ACTORS}access:
  - { as: reader, operation: 'GET *', expect: 2XX }
  - { as: reader, operation: ['POST *', 'PATCH *', 'DELETE *'], expect: [403, 404] }
`;
const ALL = { ...SHELVES, ...BOOKS };
const routeOf = ({ method, path }) =>
  `${method} ${path.replace(/shelves\/\d+/, 'shelves/{shelfId}').replace(/books\/\d+/, 'books/{bookId}')}`;
const readOnly =
  (holes = [], status = 403) =>
  (user, request) =>
    user === 'reader' && request.method !== 'GET' && !holes.includes(routeOf(request)) ? { status } : undefined;
const ofTable = (project) => project.results().filter(({ access }) => access);
const asReader = ({ log }) => log.filter((line) => line.startsWith('reader'));

test.each(RUNNERS)('a table passes on a server that keeps to it, %s', async (_, run) => {
  const server = await startLibrary({ guard: readOnly() });
  const { code } = await run(libraryProject(TABLE, ALL), server);
  expect({ code, tests: asReader(server).length, data: server.data() }).toEqual({ code: 0, tests: 10, data: AS_FOUND });
});

test.each(RUNNERS)('a hole is told plainly, %s', async (_, run) => {
  const server = await startLibrary({ guard: readOnly(['DELETE /shelves/{shelfId}']) });
  const { output } = await run(libraryProject(TABLE), server);
  expect(output).toContain('reader could DELETE /shelves/{shelfId}: expected 403 or 404, got 204');
});

test('whichever holes a server has, exactly those fail, and its data ends as it began', async () => {
  const writes = Object.keys(ALL).filter((route) => !route.startsWith('GET'));
  const property = fc.asyncProperty(fc.subarray(writes), fc.constantFrom(403, 404), async (holes, status) => {
    const server = await startLibrary({ guard: readOnly(holes, status) });
    const project = libraryProject(TABLE, ALL);
    const { stdout } = await project.run(server);
    const failed = project.results().filter(({ verdict }) => verdict !== 'passed');
    expect(failed.map(({ key }) => key).toSorted()).toEqual(holes.map((route) => `${route} [as reader]`).toSorted());
    expect(server.data()).toEqual(AS_FOUND);
    expect(stdout).not.toContain('Not undone');
  });
  await fc.assert(property, { seed: 15, numRuns: 8 });
});

test('a redirect to a login page can be the refusal', async () => {
  const server = await startLibrary({ guard: readOnly(['PATCH /shelves/{shelfId}'], 302) });
  const project = libraryProject(TABLE.replace('[403, 404]', '302'));
  const { stdout } = await project.run(server);
  expect(stdout).toMatch(/^(?!.*Not undone).*reader could PATCH .* 1 failed/s);
  expect(server.data()).toEqual(AS_FOUND);
});

test('an actor that is wrongly refused is told plainly', async () => {
  const server = await startLibrary({ guard: (user) => (user === 'reader' ? { status: 403 } : undefined) });
  const { stdout } = await libraryProject(TABLE).run(server);
  expect(stdout).toContain('reader could not GET /shelves: expected 2XX, got 403');
});

test('no two tests share a record, nor its parent', async () => {
  const server = await startLibrary({ guard: readOnly() });
  await libraryProject(TABLE, ALL).run(server);
  const ofReader = server.seen.filter(({ headers }) => headers.authorization.includes('reader'));
  const ids = ofReader.flatMap(({ path }) => path.match(/\d+/g) ?? []);
  expect(new Set(ids).size).toBe(11);
});

test('the last row for an actor and an operation counts', async () => {
  const project = libraryProject(`${TABLE}  - { as: [reader, editor], operation: addShelf, expect: 201 }`);
  await project.run(await startLibrary({ guard: readOnly(['POST /shelves']) }));
  const creates = ofTable(project).filter(({ operation }) => operation.id === 'addShelf');
  expect(creates.map(({ actor, verdict }) => `${actor} ${verdict}`)).toEqual(['reader passed', 'editor passed']);
});

test.each([
  ['a glob', "'DELETE *'", ''],
  ['its name', 'removeShelf', ''],
  [
    'its name, and a rule that lets the usual test delete one',
    'removeShelf',
    'overrides: [{ operation: removeShelf }]',
  ],
  [
    'its name, and a rule that expects a refusal',
    'removeShelf',
    'overrides: [{ operation: removeShelf, expect: { status: 404 }, path: { shelfId: 9 } }]',
  ],
])('a write on an old record is not sent for a row with %s', async (_, selector, rule) => {
  const { 'POST /shelves': _create, ...others } = SHELVES;
  const project = libraryProject(
    `${ACTORS}access: [{ as: reader, operation: ${selector}, expect: 403 }]\n${rule}`,
    others,
  );
  await project.run(await startLibrary());
  expect(ofTable(project).map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/^a hole could do lasting harm/),
  ]);
});

test("a rule's `skip` holds for the table", async () => {
  const server = await startLibrary({ guard: readOnly() });
  await libraryProject(`${TABLE}overrides: [{ operation: editShelf, skip: true }]`).run(server);
  expect(server.log.filter((line) => line.includes('PATCH'))).toEqual([]);
});

test('--read-only sends no write for the table', async () => {
  const server = await startLibrary();
  await libraryProject(TABLE).run(server, ['--read-only']);
  expect([...new Set(server.seen.map(({ method }) => method))]).toEqual(['GET']);
});

test('a glob leaves the login and the logout out', async () => {
  const sessions = { 'POST /login': { operationId: 'login' }, 'POST /logout': {}, 'POST /pings': {} };
  const project = libraryProject(
    `setup: [{ operation: login }]\n${ACTORS}access: [{ as: reader, operation: '*', expect: 403 }]`,
    sessions,
  );
  await project.run(await startLibrary({ guard: readOnly() }));
  expect(ofTable(project).map(({ key }) => key)).toEqual(['POST /pings [as reader]']);
});

test('a 404 that the default actor gets too is no pass', async () => {
  const project = libraryProject(TABLE);
  await project.run(
    await startLibrary({ guard: (_, { method }) => (method === 'PATCH' ? { status: 404 } : undefined) }),
  );
  const { verdict, reason } = project.result('PATCH /shelves/{shelfId} [as reader]');
  expect({ verdict, reason }).toEqual({
    verdict: 'skipped',
    reason: 'its 404 proves nothing, as "editShelf" was not accepted either',
  });
});

test('a hole counts even if the default actor is refused', async () => {
  const guard = (user, { method }) => (user === 'owner' && method === 'PATCH' ? { status: 422 } : undefined);
  const { stdout } = await libraryProject(TABLE).run(await startLibrary({ guard }));
  expect(stdout).toContain('reader could PATCH /shelves/{shelfId}');
});

test('a create that the server refuses fails once, not for each test', async () => {
  const project = libraryProject(TABLE);
  const guard = (user, request) =>
    user === 'owner' && request.method === 'POST' ? { status: 422 } : readOnly()(user, request);
  await project.run(await startLibrary({ guard }));
  expect(
    project
      .results()
      .filter(({ verdict }) => verdict === 'failed')
      .map(({ key }) => key),
  ).toEqual(['POST /shelves']);
});

test("drift that an operation's usual test has reported does not fail the table", async () => {
  const strict = json(record({ id: int, label: text, width: int }));
  const operations = {
    ...SHELVES,
    'POST /shelves': { ...SHELVES['POST /shelves'], responses: { 201: strict } },
    'GET /shelves': { responses: { 200: json(listOf(text)) } },
  };
  const project = libraryProject(TABLE, operations);
  await project.run(await startLibrary({ guard: readOnly() }));
  expect(
    project
      .results()
      .filter(({ verdict }) => verdict === 'failed')
      .map(({ key }) => key),
  ).toEqual(['POST /shelves', 'GET /shelves']);
});

test("a row's `needs` act on the record of the test", async () => {
  const shared = new Set();
  function guard(user, { path }) {
    if (path.endsWith('/readers')) return (shared.add(path.replace('/readers', '')), { status: 204 });
    return user === 'reader' && !shared.has(path) ? { status: 404 } : undefined;
  }
  const operations = { ...SHELVES, 'PUT /shelves/{shelfId}/readers': { operationId: 'share' } };
  const project = libraryProject(
    `${ACTORS}access: [{ as: reader, operation: getShelf, expect: 200, needs: [{ operation: share }] }]`,
    operations,
  );
  await project.run(await startLibrary({ guard }));
  expect(ofTable(project).map(({ verdict }) => verdict)).toEqual(['passed']);
});

test('`learn` sends nothing for the table while it tries', async () => {
  const server = await startLibrary({ guard: readOnly() });
  const project = libraryProject(TABLE);
  const given = ['--auth', 'token=owner-5e1f07', '--env-var', 'first=reader-7a20c4'];
  await project.waybill(['learn', ...project.inputs, '--base-url', server.url, '--out', 'learned.yaml', ...given]);
  expect(asReader(server)).toHaveLength(5);
});

test('a rule that names an operation does not allow a row another path', async () => {
  const server = await startLibrary();
  const row = 'access: [{ as: reader, operation: removeShelf, expect: 403, path: { shelfId: 1 } }]';
  await libraryProject(`${ACTORS}${row}\noverrides: [{ operation: removeShelf, case: 3 }]`).run(server);
  expect(server.data()).toEqual(AS_FOUND);
});

test.each([
  ['by a redirect', 303, ({ id }) => ({ headers: { location: `/shelves/${id}` } })],
  ['by a bare 202', 202, () => ({})],
  ['by a 200 with its id', 200, ({ id }) => ({ json: { id } })],
])('a record that a hole makes %s is removed, though the actor may read nothing', async (_, status, toReply) => {
  const server = await startLibrary({
    guard: (user, { method }) => (user === 'reader' && method !== 'POST' ? { status: 403 } : undefined),
    decorate: (reply, user, { method }) =>
      user === 'reader' && method === 'POST' ? { status, ...toReply(reply.json) } : reply,
  });
  await libraryProject(`${ACTORS}access: [{ as: reader, operation: addShelf, expect: 403 }]`).run(server);
  expect(server.data()).toEqual(AS_FOUND);
});

test.each([
  [
    'that a rule expects of the default actor',
    'overrides: [{ operation: getShelf, path: { shelfId: 9 }, expect: { status: 404 } }]',
  ],
  [
    'for a record that the folder has deleted',
    `setup: [{ operation: addShelf, capture: { mine: $.id } }]
overrides: [{ operation: [getShelf, removeShelf], path: { shelfId: '{{mine}}' } }]`,
  ],
])('a 404 %s is no pass', async (_, rules) => {
  const project = libraryProject(`${ACTORS}access: [{ as: reader, operation: getShelf, expect: 404 }]\n${rules}`);
  await project.run(await startLibrary());
  expect(ofTable(project).map(({ verdict }) => verdict)).toEqual(['skipped']);
});

test("an id that a rule captures from the create is that of the test's own record", async () => {
  const project = libraryProject(`${TABLE}overrides:
  - { operation: addShelf, capture: { mine: $.id } }
  - { operation: [getShelf, removeShelf], path: { shelfId: '{{mine}}' } }`);
  await project.run(await startLibrary({ guard: readOnly() }));
  expect(ofTable(project).map(({ verdict }) => verdict)).toEqual(Array(5).fill('passed'));
});
