// What the routes around an operation tell: who creates, where a parameter comes from, and what goes first.
import { describe, expect, test } from 'vitest';
import { int, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

const at = (...names) => ({ parameters: names.map((name) => inPath(name)) });
const repo = record({ name: text, owner: record({ login: text }) });
const repos = {
  'POST /repos': { ...takes(record({ name: text })), ...answers(repo, 201) },
  'GET /repos/{owner}/{repo}': at('owner', 'repo'),
  'DELETE /repos/{owner}/{repo}': at('owner', 'repo'),
};
const users = {
  'POST /users': { ...takes(record({ username: text })), ...answers(record({ username: text }), 201) },
  'DELETE /users/{username}': at('username'),
};
const atPath = (path, parameters, ...methods) =>
  Object.fromEntries(methods.map((one) => [`${one} ${path}`, parameters]));

describe('sibling routes agree', () => {
  const starred = atPath('/starred/{owner}/{repo}', at('owner', 'repo'), 'DELETE', 'GET', 'PUT');

  test('on a row of parameters', async () => {
    const { origin } = await planFor({ ...repos, ...starred, 'GET /starred': answers(listOf(repo)) });
    expect(origin('PUT /starred/{owner}/{repo}', 'path.owner')).toEqual([
      'sibling',
      'POST /repos',
      { body: '$.owner.login' },
    ]);
  });

  test('on a place in the route', async () => {
    const { origin } = await planFor({
      ...repos,
      'GET /repos/{base_owner}/{base_repo}/diff': at('base_owner', 'base_repo'),
    });
    expect(origin('GET /repos/{base_owner}/{base_repo}/diff', 'path.base_owner').at(-1)).toEqual({
      body: '$.owner.login',
    });
  });

  test('but no write goes to an owner that the run did not make', async () => {
    const { whySkipped } = await planFor({ ...repos, 'DELETE /packages/{owner}': at('owner') });
    expect(whySkipped('DELETE /packages/{owner}')).toContain('did not create');
  });

  test('nor to a record of another collection whose key has the same name', async () => {
    const { whySkipped } = await planFor({
      ...atPath('/providers/{alias}', { ...at('alias'), ...answers({}, 201) }, 'PUT', 'DELETE'),
      ...atPath('/flows/{alias}', { ...at('alias'), ...answers({}, 201) }, 'PUT', 'DELETE'),
      'DELETE /flows/actions/{alias}': at('alias'),
    });
    expect(whySkipped('DELETE /flows/actions/{alias}')).toContain('did not create');
  });

  test('and the delete of a tie is not taken for the delete of the record', async () => {
    const { outline } = await planFor({ ...repos, ...starred });
    expect(outline.Repos.filter((key) => /starred|^DELETE|setup/.test(key))).toEqual([
      'PUT /starred/{owner}/{repo}',
      'GET /starred/{owner}/{repo}',
      'DELETE /starred/{owner}/{repo}',
      'DELETE /repos/{owner}/{repo}',
    ]);
  });

  test('on what the description of one of them says', async () => {
    const described = { parameters: [{ ...inPath('who'), description: 'The username of the user to add' }] };
    const { origin } = await planFor({ ...users, 'PUT /staff/{who}': described, 'GET /staff/{who}': at('who') });
    expect(origin('GET /staff/{who}', 'path.who')[1]).toBe('POST /users');
  });
});

describe('the create is', () => {
  const creator = async (operations, key = 'GET /files/{name}') =>
    (await planFor(operations)).origin(key, 'path.name')?.[1];
  const file = atPath('/files/{name}', at('name'), 'GET', 'DELETE');
  const write = (summary, status = 204) => ({
    ...at('name'),
    summary,
    ...takes(record({ content: text })),
    ...answers({}, status),
  });

  test('a PUT at a free name beside a DELETE', async () => {
    expect(await creator({ ...file, 'PUT /files/{name}': write('Set a file') })).toBe('PUT /files/{name}');
  });

  test('no PUT that says that it updates', async () => {
    expect(await creator({ ...file, 'PUT /files/{name}': write('Update a file') })).toBeUndefined();
  });

  test('the POST at a name, where that of the collection changes several', async () => {
    const batch = { summary: 'Modify files', ...answers({}, 201) };
    const operations = { ...file, 'POST /files': batch, 'POST /files/{name}': write('Create a file', 201) };
    expect(await creator(operations)).toBe('POST /files/{name}');
  });
});

test('an id is looked for in the envelopes of a reply that the spec does not describe', async () => {
  const server = await startServer(({ method }) => ({
    status: method === 'POST' ? 201 : 204,
    json: { pet: { id: 7 } },
  }));
  const spec = openapi({ 'POST /pets': { responses: { 201: { description: 'Made' } } }, 'DELETE /pets/{id}': {} });
  await makeProject({ 'api.json': spec }).waybill(['run', '--spec', 'api.json', '--base-url', server.url]);
  expect(server.routes()).toEqual(['POST /pets', 'DELETE /pets/7']);
});

describe('in a folder', () => {
  test('a restriction comes after all that it could hinder, and is then lifted', async () => {
    const actions = ['unarchive', 'archive', 'feed'].map((verb) => [`POST /pets/{id}/${verb}`, {}]);
    const { outline } = await planFor({ ...crud('/pets'), ...Object.fromEntries(actions) });
    expect(outline.Pets.slice(3)).toEqual([
      'POST /pets/{id}/feed',
      'POST /pets/{id}/archive',
      'POST /pets/{id}/unarchive',
      'DELETE /pets/{id}',
    ]);
  });

  test('a rename gets a record of its own', async () => {
    const { outline } = await planFor(
      { ...users, 'POST /users/{username}/rename': at('username') },
      { disposable: true },
    );
    expect(outline.Users.slice(1)).toEqual([
      'DELETE /users/{username}',
      'setup: POST /users',
      'POST /users/{username}/rename',
    ]);
  });

  test('a list is emptied after something is put in it, on the same record', async () => {
    const below = '/users/{username}/badges';
    const { outline } = await planFor({
      ...users,
      [`POST ${below}`]: { ...at('username'), ...answers(record({ id: int }), 201) },
      [`DELETE ${below}`]: at('username'),
      [`DELETE ${below}/{id}`]: at('username', 'id'),
    });
    expect(outline.Users.slice(-3)).toEqual([`setup: POST ${below}`, `DELETE ${below}`, 'DELETE /users/{username}']);
  });

  test('the whole list is replaced after the record is deleted', async () => {
    const overrides = 'overrides: [{ operation: PUT /tags }]';
    const { outline } = await planFor({ ...crud('/tags'), 'PUT /tags': takes(listOf(text)) }, { overrides });
    expect(outline.Tags.slice(-2)).toEqual(['DELETE /tags/{id}', 'PUT /tags']);
  });
});

describe('a record that is also found by its name', () => {
  const id = { type: 'string', format: 'uuid' };
  const named = { ...takes(record({ name: text })), ...answers(record({ id, name: text }), 201) };
  const byId = { parameters: [{ ...inPath('id'), schema: id }] };
  const spec = {
    'POST /routes': named,
    'POST /stops': named,
    'PATCH /stops/{id}': { ...byId, ...takes(record({ name: text })) },
    'GET /stops/name/{name}': at('name'),
    'GET /stops/name/{route_name}/{stop_name}': at('route_name', 'stop_name'),
  };

  test('keeps that name in an update', async () => {
    const { origin } = await planFor(spec);
    expect(origin('PATCH /stops/{id}', '$.name').slice(0, 2)).toEqual(['same-record', 'POST /stops']);
  });

  test('does not give the name of another record beside it', async () => {
    const { origin } = await planFor(spec);
    const from = (place) => origin('GET /stops/name/{route_name}/{stop_name}', place)[1];
    expect([from('path.route_name'), from('path.stop_name')]).toEqual(['setup: POST /routes', 'POST /stops']);
  });
});

test('a write with an empty summary is named by its route when it is not undone', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const project = makeProject({ 'api.json': openapi({ 'POST /ping': { summary: '' } }) });
  const { code, stdout } = await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url]);

  expect(code).toBe(0);
  expect(stdout).toContain('POST /ping, sent by "POST /ping"');
});

test('a setting is read after it is written at its name', async () => {
  const { outline } = await planFor(atPath('/settings/{key}', at('key'), 'GET', 'PUT'), { disposable: true });
  expect(outline.Destructive).toEqual(['PUT /settings/{key}', 'GET /settings/{key}']);
});

describe('if a second create is refused', () => {
  const spec = openapi({
    ...crud('/shifts'),
    'PATCH /shifts/{id}': takes(record({ label: text })),
    'POST /notes': takes(record({ shiftId: int })),
  });

  async function startShifts() {
    const shift = { id: 7, label: 'Early' };
    const server = await startServer(({ method, path }) => {
      if (method === 'GET') return { json: path === '/shifts' ? [] : shift };
      if (method !== 'POST' || path === '/notes') return { status: 204 };
      const isSecond = server.routes().filter((route) => route === 'POST /shifts').length > 1;
      return isSecond ? { status: 409 } : { status: 201, json: shift };
    });
    return server;
  }
  const onShift = (server) => server.routes().filter((route) => route.includes('/shifts/'));

  test.each([[[]], [['--concurrency', '2']]])('only the read takes the shared record, with %j', async (args) => {
    const server = await startShifts();
    await makeProject({ 'api.json': spec }).waybill(['run', '--spec', 'api.json', '--base-url', server.url, ...args]);
    // The delete is that of Teardown.
    expect(onShift(server)).toEqual(['GET /shifts/7', 'DELETE /shifts/7']);
  });

  test('in stock Newman too', async () => {
    const server = await startShifts();
    const project = makeProject({ 'api.json': spec });
    await project.waybill(['build', '--spec', 'api.json', '--out', 'c.json']);
    await project.runInNewman('c.json', { baseUrl: server.url });
    expect(onShift(server)).toEqual(['GET /shifts/7', 'DELETE /shifts/7']);
  });
});
