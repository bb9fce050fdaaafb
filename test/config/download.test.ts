import { expect, test } from 'vitest';
import { download, readSource } from '../../src/config/index.js';
import { startServer } from '../support/server.js';

const headers = { 'Private-Token': 'hush' };
const redirect = (location) => ({ status: 302, headers: { location } });

test('headers follow a redirect within their origin, and no further', async () => {
  const other = await startServer(() => ({ body: 'a: 1' }));
  const own = await startServer(({ path }) => redirect(path === '/spec' ? '/moved' : other.url));
  expect((await readSource(`${own.url}/spec`, { cwd: '.', headers })).value).toEqual({ a: 1 });
  expect([...own.seen, ...other.seen].map((request) => request.headers['private-token'])).toEqual([
    'hush',
    'hush',
    undefined,
  ]);
});

test('credentials in the URL are sent, and are no part of the name', async () => {
  const server = await startServer(() => ({ json: {} }));
  const source = await readSource(`${server.url.replace('//', '//ann:p%40ss@')}/spec?key=hush`, { cwd: '.' });
  expect(server.seen[0]).toMatchObject({
    url: '/spec?key=hush',
    headers: { authorization: `Basic ${btoa('ann:p@ss')}` },
  });
  expect(source.name).toBe(`${server.url}/spec`);
});

test.each([
  [{ status: 401, body: 'hush' }, /answered 401.*--spec-header/s],
  [{ status: 404 }, /answered 404/],
  ['hang up', /no connection to 127\.0\.0\.1/],
  [redirect('/again?key=hush'), /more than 10 times/],
  [redirect('file:///spec.yaml'), /file: address/],
  [{ body: '<html>' }, /HTML/],
  [{ body: 'a: 1', headers: { 'content-length': 2 ** 30 } }, /128 MB/],
  [{}, /Check the headers/, { 'Private-Token': 'hush\nhush' }],
])('%j is told without the secrets', async (reply, message, given = headers) => {
  const server = await startServer(() => reply);
  const location = `${server.url.replace('//', '//ann:hush@')}/spec?key=hush`;
  const error = await readSource(location, { cwd: '.', headers: given }).catch((caught) => caught);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hush');
});

test('a server that never answers is given up', async () => {
  const server = await startServer(() => new Promise(() => {}));
  await expect(download(new URL(server.url), undefined, 50)).rejects.toThrow('more than 0.05 s');
});
