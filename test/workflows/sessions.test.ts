import { describe, expect, test } from 'vitest';
import { json, record, text } from '../support/openapi.js';
import { OWNER, RUNNERS, SHELVES, libraryProject, startLibrary } from './library.js';

const LOGIN = '{ method: POST, url: /login }';
const TAKES_TOKEN = 'capture: { auth_token: $.token }';
const row = (more = '') => `access: [{ as: reader, operation: listShelfs, expect: 4XX, ${more} }]\n`;
const ONLY_LIST = ['--only', 'listShelfs'];
const WITH_LOGIN = {
  ...SHELVES,
  'POST /login': { operationId: 'login', responses: { 200: json(record({ token: text })) } },
};
const guard = (_, { path }) =>
  path.startsWith('/shelves') ? undefined : { json: { token: 'reader-7a20c4', code: 'c7' } };
const listedBy = ({ log }) => log.filter((line) => line.includes('GET /shelves ')).map((line) => line.split(' ')[0]);

describe('where an actor gets its token', () => {
  test.each([
    [
      'the `needs` of its login',
      `actors: { reader: { login: [{ request: { url: /me }, needs: [{ request: ${LOGIN}, ${TAKES_TOKEN} }] }] } }\n${row()}`,
    ],
    [
      'a login that needs a request of its own',
      `actors: { reader: { login: [{ request: ${LOGIN}, ${TAKES_TOKEN}, needs: [{ request: { url: /form }, as: reader }] }] } }\n${row()}`,
    ],
    [
      'a login whose rule needs a request of its own',
      `actors: { reader: { login: [{ operation: login, ${TAKES_TOKEN} }] } }\n${row()}overrides: [{ operation: login, needs: [{ request: { url: /form }, as: reader }] }]`,
    ],
    [
      'the `needs` of a row',
      `actors: { reader: }\n${row(`needs: [{ request: ${LOGIN}, as: reader, ${TAKES_TOKEN} }]`)}`,
    ],
    ['a rule', `actors: { reader: }\n${row()}overrides: [{ operation: login, as: reader, ${TAKES_TOKEN} }]`],
    [
      'a step of a scenario whose rule names the actor',
      `actors: { reader: }
overrides: [{ operation: login, as: reader }]
scenarios: [{ name: Story, steps: [{ operation: login, ${TAKES_TOKEN} }, { operation: listShelfs, as: reader }] }]`,
    ],
  ])('%s', async (_, overrides) => {
    const server = await startLibrary({ guard });
    await libraryProject(overrides, WITH_LOGIN).run(server, ONLY_LIST);
    expect(listedBy(server)).toEqual(['owner', 'reader']);
  });

  test.each(RUNNERS)("a rule's `needs` give it anew for each request, %s", async (_, run) => {
    const server = await startLibrary({ guard });
    const needs = `[{ request: ${LOGIN}, as: reader, ${TAKES_TOKEN} }]`;
    await run(
      libraryProject(`actors: { reader: }\noverrides: [{ operation: '*', as: reader, needs: ${needs} }]`),
      server,
      ['--only', 'addShelf'],
    );
    expect(server.log.filter((line) => line.includes('/shelves'))).toEqual([
      'reader POST /shelves 201',
      'reader DELETE /shelves/N 204',
    ]);
  });
});

test('a login takes what its `needs` have captured', async () => {
  const server = await startLibrary({ guard });
  const needs = '[{ request: { url: /form }, capture: { code: $.code } }]';
  const login = `{ request: { method: POST, url: '/login/{{code}}' }, ${TAKES_TOKEN}, needs: ${needs} }`;
  await libraryProject(`actors: { reader: { login: [${login}] } }\n${row()}`).run(server, ONLY_LIST);
  expect(server.routes()).toContain('POST /login/c7');
});

test('logins that wait for each other are refused with a line', async () => {
  const project = libraryProject(`actors:
  reader: { login: [{ request: ${LOGIN}, as: ann }] }
  ann: { login: [{ request: ${LOGIN}, as: reader }] }\n${row()}`);
  const { stderr } = await project.waybill(['plan', ...project.inputs]);
  expect(stderr).toMatch(/overrides\.yaml:2: These requests each wait/);
});

test('a teardown undoes the write of a login', async () => {
  const project = libraryProject(`actors:
  reader:
    auth: { token: '{{minted}}' }
    login: [{ request: { method: POST, url: /grants }, as: default, capture: { minted: $.token } }]
teardown: [{ request: { method: POST, url: /grants/revoke, body: { grant: '{{minted}}' } } }]\n${row()}`);
  const { stdout } = await project.run(await startLibrary({ guard }), ONLY_LIST);
  expect(stdout).toMatch(/^(?!.*Not undone).*Access/s);
});

test("an actor's header does not fall back on what another's login has captured", async () => {
  const project = libraryProject(`actors:
  ann: { login: [{ request: ${LOGIN}, capture: { key: $.token } }] }
  reader: { headers: { Authorization: 'Bearer {{key}}' } }\n${row()}`);
  const { stderr } = await project.run(await startLibrary({ guard }));
  expect(stderr).toContain('Nothing sets {{key}}');
});

describe('an actor that would go as nobody', () => {
  const actorWith = (keys) => libraryProject(`actors: { reader: { ${keys} } }\n${row()}`);

  test.each([
    "headers: { Authorization: 'Bearer {{first}}' }",
    "auth: { basic: 'ann:{{first}}' }",
    "auth: { token: 'Bearer {{first}}' }",
  ])('is blocked for an empty variable in %s', async (keys) => {
    const project = actorWith(keys);
    await project.run(await startLibrary(), ONLY_LIST, { auth_token: OWNER, first: '' });
    expect(project.result('GET /shelves [as reader]').reason).toContain('the variable first is empty');
  });

  test.each(['capture: { token: $.token }', 'capture: { auth_tokn: $.token }', 'skip: true'])(
    'is blocked after a login with %s',
    async (keys) => {
      const project = actorWith(`login: [{ request: ${LOGIN}, ${keys} }]`);
      await project.run(await startLibrary({ guard }), ONLY_LIST);
      expect(project.result('GET /shelves [as reader]').verdict).toBe('blocked');
    },
  );

  test.each(RUNNERS)('fails the run, %s', async (_, run) => {
    const { code } = await run(actorWith(`login: [{ request: ${LOGIN} }]`), await startLibrary({ guard }), ONLY_LIST);
    expect(code).toBe(1);
  });

  test.each(RUNNERS)('is not one whose login has set a cookie, %s', async (_, run) => {
    const setsCookie = (_user, { path }) => (path === '/login' ? { headers: { 'set-cookie': 'sid=7' } } : undefined);
    const server = await startLibrary({ guard: setsCookie });
    const { code } = await run(actorWith(`login: [{ request: ${LOGIN} }]`), server, ONLY_LIST);
    expect(code).toBe(0);
  });
});
