// The list of what a run has not undone is whole and true, and --reversible keeps it empty.
import { expect, test } from 'vitest';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const made = { responses: { 201: json(record({ id: int })) } };
const BOARDS = { 'POST /boards': made, 'DELETE /boards/{id}': {} };
const PING = { 'GET /ping': {} };

async function setUp(operations, { overrides = '', statuses = {}, files } = {}) {
  let lastId = 0;
  const server = await startServer(({ method, path }) => {
    const isMade = operations[`${method} ${path.replace(/\d+/g, '{id}')}`] === made || path === '/things';
    const usual = isMade ? { status: 201, json: { id: ++lastId } } : { status: 204 };
    return statuses[`${method} ${path}`] ?? usual;
  });
  const project = makeProject({ 'api.json': openapi(operations), 'o.yaml': overrides, ...files });
  return {
    project,
    writes: () => server.routes().filter((route) => !route.startsWith('GET')),
    run: (...args) => project.waybill(['run', '--base-url', server.url, ...args]),
    async notUndone(...args) {
      await project.waybill(['run', '--spec', 'api.json', '--overrides', 'o.yaml', '--base-url', server.url, ...args]);
      return JSON.parse(project.read('waybill-report/report.json')).leftovers.map(({ request }) => request);
    },
  };
}

const steps = (part, ...routes) =>
  `${part}: [${routes.map((route) => `{ request: { method: ${route.replace(' ', ', url: "')}" }, capture: ${route === 'POST /things' ? '{ id: $.id }' : '{}'} }`)}]\n`;

test.each([
  ['a plain POST', { 'POST /newsletter': {} }, {}, ['POST /newsletter']],
  [
    'a plain POST without a reply',
    { 'POST /newsletter': {} },
    { statuses: { 'POST /newsletter': 'hang up' } },
    ['POST /newsletter'],
  ],
  ['no POST that was refused', { 'POST /newsletter': {} }, { statuses: { 'POST /newsletter': { status: 422 } } }, []],
  ['no search', { 'POST /boards/search': {} }, {}, []],
  ['a record that nothing deletes', { 'POST /boards': made }, {}, ['POST /boards']],
  [
    'a setting that an override names',
    { 'PUT /settings': {} },
    { overrides: 'overrides: [{ operation: PUT /settings }]' },
    ['PUT /settings'],
  ],
  ['no action on a record that is deleted', { ...BOARDS, 'POST /boards/{id}/archive': {} }, {}, []],
  ['no child that went with its parent', { ...BOARDS, 'POST /boards/{id}/rules': made }, {}, []],
  [
    'a child with an address of its own',
    { ...BOARDS, 'POST /boards/{id}/cards': made, 'GET /cards/{id}': {} },
    {},
    ['POST /boards/1/cards'],
  ],
  [
    'a child whose parent stays',
    { ...BOARDS, 'POST /boards/{id}/rules': made },
    { statuses: { 'DELETE /boards/1': { status: 403 } } },
    ['POST /boards', 'POST /boards/1/rules'],
  ],
  ['the user’s own write', PING, { overrides: steps('setup', 'POST /seed') }, ['POST /seed']],
  ['no login', PING, { overrides: steps('setup', 'POST /login') }, []],
  [
    'no write that the user’s teardown undoes',
    PING,
    { overrides: steps('setup', 'POST /seed') + steps('teardown', 'POST /reset') },
    [],
  ],
  [
    'one whose teardown failed',
    PING,
    {
      overrides: steps('setup', 'POST /seed') + steps('teardown', 'POST /reset'),
      statuses: { 'POST /reset': { status: 500 } },
    },
    ['POST /seed'],
  ],
  [
    'one that the user’s delete is not for',
    PING,
    { overrides: steps('setup', 'POST /seed', 'POST /things') + steps('teardown', 'DELETE /things/{{id}}') },
    ['POST /seed'],
  ],
])('the list holds %s', async (_, operations, options, listed) => {
  expect(await (await setUp(operations, options)).notUndone()).toEqual(listed);
});

test('--disposable lists its writes too', async () => {
  expect(await (await setUp({ 'DELETE /boards': {} })).notUndone('--disposable')).toEqual(['DELETE /boards']);
});

test('the list is printed without the cli reporter too', async () => {
  const { run } = await setUp({ 'POST /newsletter': {} });

  expect((await run('--spec', 'api.json', '-r', 'junit')).stdout).toContain('Not undone: POST /newsletter, sent by');
});

const MIXED = { ...BOARDS, 'POST /rundschreiben': {} };
const REVERSIBLE = ['POST /boards', 'DELETE /boards/1'];

test('--reversible means the same for a collection that was built without it', async () => {
  const { project, run, writes } = await setUp(MIXED);
  await project.waybill(['build', '--spec', 'api.json', '--out', 'built.json']);
  await run('built.json', '--reversible');

  expect(writes()).toEqual(REVERSIBLE);
});

const handWritten = {
  info: { name: 'Mine' },
  item: [{ name: 'Send', request: { method: 'POST', url: '{{baseUrl}}/x' } }],
};

test('--reversible sends no write of a hand-written collection', async () => {
  const { run, writes } = await setUp(MIXED, { files: { 'mine.json': handWritten } });
  await run('mine.json', '--reversible');

  expect(writes()).toEqual([]);
});

test.each([
  [[], REVERSIBLE],
  [['--disposable'], [...REVERSIBLE, 'POST /rundschreiben']],
  [['--no-reversible'], [...REVERSIBLE, 'POST /rundschreiben']],
  [['mine.json'], ['POST /x']],
])('after init, a run with %j sends %j', async (args, sent) => {
  const { project, run, writes } = await setUp(MIXED, { files: { 'mine.json': handWritten } });
  await project.waybill(['init', 'api.json']);
  await run(...args);

  expect(writes()).toEqual(sent);
});

test('--reversible and --disposable together are refused', async () => {
  const { run } = await setUp({ ...MIXED, 'GET /boards': { responses: { 200: json(listOf(text)) } } });

  expect((await run('--spec', 'api.json', '--reversible', '--disposable')).code).toBe(2);
});
