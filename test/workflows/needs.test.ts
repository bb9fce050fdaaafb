import { describe, expect, test } from 'vitest';
import { crud, planFor } from '../plan/planning.js';
import { AS_FOUND, BOOKS, RUNNERS, SHELVES, libraryProject, startLibrary } from './library.js';

const ALL = { ...SHELVES, ...BOOKS };
const TICKET =
  "{ request: { method: POST, url: /tickets, body: { code: 't-{{$unique}}' } }, capture: { ticket: 'request:$.code' } }";
const withTicket = (selector) =>
  `overrides: [{ operation: ${selector}, needs: [${TICKET}], headers: { X-Pass: '{{ticket}}' } }]\n`;

/** Each request with one of these methods uses a ticket up. */
function startWithTickets(methods, more = () => undefined) {
  const tickets = new Set();
  return startLibrary({
    guard(user, request) {
      const { method, path, json, headers } = request;
      if (!user) return undefined;
      if (path === '/tickets') return more(request) ?? void tickets.add(json.code);
      return methods.includes(method) && !tickets.delete(headers['x-pass']) ? { status: 402 } : undefined;
    },
  });
}
const refused = ({ log }) => log.filter((line) => line.endsWith(' 402'));

describe('needs', () => {
  test.each(RUNNERS)('come before each request of the operation, in probes and scenarios too, %s', async (_, run) => {
    const server = await startWithTickets(['POST']);
    const story = 'scenarios: [{ name: Story, steps: [{ operation: addShelf }, { operation: addBook }] }]';
    await run(libraryProject(withTicket("'add*'") + story, ALL), server, ['--probes', 'lifecycle,auth']);
    const creates = server.log.filter((line) => line.endsWith(' 201'));
    expect({ refused: refused(server), creates: creates.length }).toEqual({ refused: [], creates: 7 });
  });

  test.each(RUNNERS)('come before each delete of a clean-up, %s', async (_, run) => {
    const server = await startWithTickets(['DELETE']);
    const story =
      'scenarios: [{ name: Story, steps: [{ operation: addShelf }, { operation: addShelf }, { operation: addShelf }] }]';
    const { code } = await run(libraryProject(withTicket("'remove*'") + story, ALL), server);
    expect({ code, refused: refused(server), data: server.data() }).toEqual({ code: 0, refused: [], data: AS_FOUND });
  });

  test.each(RUNNERS)('give a clean-up a value that is sent like a credential, %s', async (_, run) => {
    const server = await startWithTickets(['DELETE']);
    const overrides = withTicket("'*'").replace('X-Pass', "X-CSRF-Token: '{{ticket}}', X-Pass");
    const story = 'scenarios: [{ name: Story, steps: [{ operation: addShelf }] }]';
    await run(libraryProject(overrides + story), server, ['--only', 'addShelf']);
    expect({ refused: refused(server), data: server.data() }).toEqual({ refused: [], data: AS_FOUND });
  });

  test("an operation that a delete needs acts on the clean-up's record", async () => {
    const edited = new Set();
    function guard(user, { method, path }) {
      if (method === 'PATCH') edited.add(path);
      return method === 'DELETE' && !edited.has(path) ? { status: 400 } : undefined;
    }
    const server = await startLibrary({ guard });
    const overrides = `overrides: [{ operation: removeBook, needs: [{ operation: editBook }] }]
scenarios: [{ name: Story, steps: [{ operation: addBook }, { operation: addBook }] }]`;
    await libraryProject(overrides, ALL).run(server, ['--folder', 'Story']);
    expect(Object.keys(server.data()).filter((path) => path.includes('books'))).toEqual([]);
  });

  test('a clean-up with nothing to delete sends none', async () => {
    const server = await startWithTickets(['DELETE']);
    await libraryProject(withTicket('removeShelf')).run(server);
    expect(server.routes().filter((route) => route === 'POST /tickets')).toHaveLength(1);
  });

  test('one that fails blocks the request', async () => {
    const project = libraryProject(
      'overrides: [{ operation: listShelfs, needs: [{ name: Ring, request: { url: /bell } }] }]',
    );
    await project.run(await startLibrary({ guard: (_, { path }) => (path === '/bell' ? { status: 500 } : undefined) }));
    expect(project.result('GET /shelves')).toMatchObject({ verdict: 'blocked', blockedBy: 'Ring' });
  });

  test('a record that one makes is deleted', async () => {
    const server = await startLibrary();
    await libraryProject(
      'overrides: [{ operation: listBooks, needs: [{ operation: addBook }, { operation: addBook }] }]',
      ALL,
    ).run(server);
    expect(server.data()).toEqual(AS_FOUND);
  });

  test.each([
    ['the teardown', 'teardown: [STEP]'],
    [
      "a fixture's teardown",
      'fixtures: { f: { setup: [{ operation: listShelfs }], teardown: [STEP] } }\nscenarios: [{ name: S, fixture: f, steps: [{ operation: listShelfs }] }]',
    ],
  ])('so is one that %s needs', async (_, overrides) => {
    const server = await startLibrary();
    const step = '{ operation: listShelfs, needs: [{ operation: addShelf }] }';
    await libraryProject(overrides.replace('STEP', step)).run(server);
    expect(server.data()).toEqual(AS_FOUND);
  });

  test('another host gets no credential', async () => {
    const [server, other] = [await startLibrary(), await startLibrary({ userOf: () => 'anyone' })];
    await libraryProject(
      `overrides: [{ operation: listShelfs, needs: [{ request: { url: '${other.url}/bell' } }] }]`,
    ).run(server);
    expect(other.seen.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test('a read that needs a write is skipped by --read-only', async () => {
    const server = await startWithTickets([]);
    await libraryProject(withTicket('listShelfs')).run(server, ['--read-only']);
    expect(server.routes()).toEqual(['GET /shelves/1']);
  });

  test('a later step of a scenario sees what one has captured', async () => {
    const server = await startWithTickets([]);
    const story =
      "scenarios: [{ name: Story, steps: [{ operation: addShelf }, { operation: getShelf, query: { t: '{{ticket}}' } }] }]";
    await libraryProject(withTicket('addShelf') + story).run(server, ['--folder', 'Story']);
    expect(server.seen[2].query.get('t')).toBe(server.seen[0].json.code);
  });

  test('the request takes the record that one has made', async () => {
    const { origin } = await planFor(crud('/pets'), {
      overrides: "overrides: [{ operation: 'GET /pets/{id}', needs: [{ operation: POST /pets }] }]",
    });
    expect(origin('GET /pets/{id}', 'path.id')[1]).toBe('GET /pets/{id} › needs: POST /pets');
  });

  test('their own needs come first, and a glob does not make them need themselves', async () => {
    const overrides = `overrides:
  - { operation: '*', needs: [{ operation: GET /b }] }
  - { operation: GET /b, needs: [{ operation: GET /c }] }`;
    const { outline } = await planFor({ 'GET /a': {}, 'GET /b': {}, 'GET /c': {} }, { overrides });
    expect(outline.A).toEqual(['GET /a › needs: GET /c', 'GET /a › needs: GET /b', 'GET /a']);
  });
});

describe('after', () => {
  const rules = (...pairs) =>
    `overrides: [${pairs.map(([one, after]) => `{ operation: '${one}', after: '${after}' }`)}]`;
  const pets = { ...crud('/pets'), 'POST /pets/{id}/feed': {}, 'POST /pets/{id}/walk': {}, 'POST /pets/{id}/wash': {} };

  test('puts the request off, and leaves the others in their order', async () => {
    const { outline } = await planFor(pets, { overrides: rules(['POST /pets/{id}/feed', 'POST /pets/{id}/wash']) });
    expect(outline.Pets.slice(3, 6)).toEqual(['POST /pets/{id}/walk', 'POST /pets/{id}/wash', 'POST /pets/{id}/feed']);
  });

  test('moves a request on no record into the other folder, so that lanes keep the order', async () => {
    const { outline } = await planFor(
      { ...pets, 'GET /trash': {} },
      { overrides: rules(['GET /trash', 'DELETE /pets/{id}']) },
    );
    expect(outline.Pets.slice(-2)).toEqual(['DELETE /pets/{id}', 'GET /trash']);
  });

  test('sends a request of another folder in Setup, on the shared record', async () => {
    const { outline } = await planFor(
      { ...pets, ...crud('/pets/{id}/toys', {}, 'toy') },
      { overrides: rules(['POST /pets/{id}/toys', 'POST /pets/{id}/feed']) },
    );
    expect(outline.Setup).toEqual(['setup: POST /pets', 'setup: POST /pets/{id}/feed']);
  });

  test('refuses to delete a shared record', async () => {
    const planned = planFor(
      { ...pets, ...crud('/toys') },
      { overrides: rules(['GET /toys/{id}', 'DELETE /pets/{id}']) },
    );
    await expect(planned).rejects.toMatchObject({
      diagnostics: [{ code: 'after-needs-scenario', place: { line: 1 } }],
    });
  });

  test('refuses a cycle', async () => {
    const planned = planFor(
      { 'GET /a': {}, 'GET /b': {} },
      { overrides: rules(['GET /a', 'GET /b'], ['GET /b', 'GET /a']) },
    );
    await expect(planned).rejects.toMatchObject({ diagnostics: [{ code: 'capture-cycle', place: { line: 1 } }] });
  });

  test('does not wait for a request that is skipped', async () => {
    const overrides = 'overrides: [{ operation: GET /a, after: GET /b }, { operation: GET /b, skip: true }]';
    const { outline } = await planFor({ 'GET /a': {}, 'GET /b': {} }, { overrides });
    expect(outline).toEqual({ A: ['GET /a'], B: [] });
  });

  test('shows in the plan', async () => {
    const project = libraryProject('overrides: [{ operation: listShelfs, after: editShelf }]');
    expect((await project.waybill(['plan', ...project.inputs])).stdout).toMatch(/listShelfs\n +after "editShelf"\n/);
  });
});

describe('the parent of a scenario', () => {
  const nested = { ...crud('/pets'), ...crud('/pets/{id}/toys', {}, 'toy') };
  const story = (...steps) => `setup: [{ operation: POST /pets, capture: { pet: $.id } }]
scenarios: [{ name: Story, steps: [${steps}] }]`;

  test('stays the prepared one if a step on it has its path given', async () => {
    const overrides = story(
      "{ operation: 'POST /pets/{id}/toys' }",
      "{ operation: 'GET /pets/{id}', path: { id: '{{pet}}' } }",
    );
    const { origin } = await planFor(nested, { overrides });
    expect(origin('Story › POST /pets/{id}/toys', 'path.id')[1]).toBe('setup: POST /pets');
  });

  test('is that of the records which its steps refer to', async () => {
    const games = crud('/pets/{id}/games', { toyId: { type: 'integer' } }, 'game');
    const overrides = story("{ operation: 'GET /pets/{id}' }", "{ operation: 'POST /pets/{id}/games' }");
    const { origin } = await planFor({ ...nested, ...games }, { overrides });
    expect(origin('Story › POST /pets/{id}/games', '$.toyId')[1]).toBe('Story › setup: POST /pets/{id}/toys');
  });
});
