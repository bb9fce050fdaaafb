import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cookiesFor, cookiesIn } from '../../src/runtime/cookies.js';
import { int, json, record, text } from '../support/openapi.js';
import { AS_FOUND, BOOKS, RUNNERS, SHELVES, libraryProject, startLibrary } from './library.js';

const cookiesOf = ({ headers }) =>
  (headers.cookie ?? '')
    .split('; ')
    .filter(Boolean)
    .map((pair) => pair.split('='));
const login = (user) => `{ request: { method: POST, url: /login/${user} }, capture: { csrf: 'cookie:XSRF' } }`;
const OVERRIDES = `setup: [${login('owner')}]
actors: { editor: { login: [${login('editor')}] } }
overrides:
  - { operation: '*', headers: { X-XSRF-Token: '{{csrf}}' } }
  - { operation: [addShelf, editShelf], as: editor }
`;

/** Every reply renews the session cookie and the CSRF token. A request with two sessions has none. */
function startWithSessions() {
  let serial = 0;
  function userOf(request) {
    const sessions = cookiesOf(request).filter(([name]) => name === 'sid');
    return sessions.length === 1 ? sessions[0][1].split('-')[0] : undefined;
  }
  function guard(user, request) {
    if (request.path.startsWith('/login')) return { status: 204 };
    const token = decodeURIComponent(Object.fromEntries(cookiesOf(request)).XSRF);
    const isForged = request.method !== 'GET' && (request.headers['x-xsrf-token'] !== token || !token.startsWith(user));
    return isForged ? { status: 403 } : undefined;
  }
  function decorate(reply, user, { path }) {
    const name = /^\/login\/(\w+)/.exec(path)?.[1] ?? user;
    serial += 1;
    const cookies = [`sid=${name}-${serial}; Path=/; HttpOnly`, `XSRF=${name}-${serial}%3D; Path=/`];
    return { ...reply, headers: { 'set-cookie': cookies, etag: '"1"' } };
  }
  return startLibrary({ userOf, guard, decorate });
}

const isRefused = (line) => / 40[13]$/.test(line);

test.each(RUNNERS)('each actor has its own session and echoes its own CSRF token, %s', async (_, run) => {
  const server = await startWithSessions();
  const { code } = await run(libraryProject(OVERRIDES, { ...SHELVES, ...BOOKS }, { security: [] }), server, [], {});
  expect({ code, refused: server.log.filter(isRefused), data: server.data() }).toEqual({
    code: 0,
    refused: [],
    data: AS_FOUND,
  });
});

test.each(RUNNERS)(
  "the read inside an actor's step neither takes nor changes the default actor's cookies, %s",
  async (_, run) => {
    const server = await startWithSessions();
    const edit = SHELVES['PATCH /shelves/{shelfId}'];
    const locked = { ...edit, parameters: [{ in: 'header', name: 'If-Match', required: true, schema: text }] };
    await run(
      libraryProject(OVERRIDES, { ...SHELVES, 'PATCH /shelves/{shelfId}': locked }, { security: [] }),
      server,
      [],
      {},
    );
    expect(server.log.slice(-3)).toEqual([
      'editor GET /shelves/N 200',
      'editor PATCH /shelves/N 200',
      'owner DELETE /shelves/N 204',
    ]);
  },
);

describe('captures', () => {
  const echo = (capture, operations = SHELVES) =>
    libraryProject(
      `scenarios:
  - name: Story
    steps:
      - { request: { url: /first }, expect: { status: [2XX, 401] } }
      - { operation: addShelf, body: { $.label: 'l-{{$unique}}' }, capture: { seen: '${capture}' } }
      - { operation: listShelfs, query: { seen: '{{seen}}' } }`,
      operations,
    );
  const echoed = ({ seen }) => seen.findLast(({ query }) => query.has('seen'))?.query.get('seen');
  const form = (type) => ({ content: { [type]: { schema: record({ label: text, count: int }) } } });

  test.each(RUNNERS)('a cookie that an earlier reply has set can be captured, %s', async (_, run) => {
    const decorate = (reply, user, { path }) =>
      path === '/first' ? { ...reply, headers: { 'set-cookie': 'theme=dark' } } : reply;
    const server = await startLibrary({ decorate });
    await run(echo('cookie:theme'), server);
    expect(echoed(server)).toBe('dark');
  });

  test('a cookie that is not there fails its capture', async () => {
    const { stdout } = await echo('cookie:theme').run(await startLibrary(), ['--folder', 'Story']);
    expect(stdout).toContain('capture cookie:theme: expected a value for seen, got nothing');
  });

  test.each([
    ['JSON', json(record({ label: text }))],
    ['a form', form('application/x-www-form-urlencoded')],
    ['a multipart form', form('multipart/form-data')],
  ])('a value of the request can be captured from %s', async (_, requestBody) => {
    const guard = (user, { method }) =>
      method === 'POST' ? { status: 201, json: { id: 5, label: 'other' } } : undefined;
    const server = await startLibrary({ guard });
    const operations = { ...SHELVES, 'POST /shelves': { ...SHELVES['POST /shelves'], requestBody } };
    await echo('request:$.label', operations).run(server, ['--folder', 'Story']);
    expect(echoed(server)).toBe(/l-[a-z]{6}/.exec(server.seen[1].body)[0]);
  });

  test.each(['cookie:', 'request:name'])('the source "%s" is refused with its line', async (source) => {
    const project = echo(source);
    expect((await project.waybill(['plan', ...project.inputs])).stderr).toMatch(/^error: overrides\.yaml:5: /);
  });
});

describe("an actor's jar", () => {
  const sentTo = (url, line, from = 'https://api.example.com/v1/login', actor = 'ann') =>
    cookiesFor(cookiesIn([{ key: 'Set-Cookie', value: line }], from, 'ann', 1000), url, actor, 2000).length === 1;

  test.each([
    ['a=1', 'https://api.example.com/v1/pets', true],
    ['a=1', 'https://api.example.com/v10', false],
    ['a=1; Path=/', 'https://api.example.com:8443', true],
    ['a=1; Path=/', 'https://www.example.com/', false],
    ['a=1; Path=/; Domain=example.com', 'https://www.example.com/', true],
    ['a=1; Path=/; Domain=example.com', 'https://notexample.com/', false],
    ['a=1; Path=/; Domain=other.test', 'https://other.test/', false],
    ['a=1; Max-Age=0', 'https://api.example.com/v1/pets', false],
    ['a=1; Expires=Thu, 01 Jan 1970 00:00:00 GMT', 'https://api.example.com/v1/pets', false],
    ['a=1; Expires=Thu, 01 Jan 1970 00:00:00 GMT; Max-Age=60', 'https://api.example.com/v1/pets', true],
  ])('%s goes to %s: %s', (line, url, isSent) => {
    expect(sentTo(url, line)).toBe(isSent);
  });

  test('no cookie goes to another actor', () => {
    const url = 'https://api.example.com/';
    fc.assert(
      fc.property(fc.string(), (line) => !sentTo(url, `a=${line}`, url, 'bob')),
      { seed: 15 },
    );
  });
});
