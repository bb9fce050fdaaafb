import { expect, test } from 'vitest';
import { build, step } from '../collection/harness.js';
import { startServer } from '../support/server.js';
import { request, run, suiteOf } from './running.js';

test('a hand-written request gets its verdict from its tests, its scripts and its reply', async () => {
  const server = await startServer(({ path }) => {
    if (path === '/slow') return new Promise(() => {});
    return path === '/cut' ? 'hang up' : { json: { n: 1 } };
  });
  const items = [
    request('GET /good', { test: 'pm.test("ok", () => {}); pm.test.skip("later", () => {}); tests["old"] = true;' }),
    request('GET /bad', { test: 'pm.test("n is 2", () => pm.expect(pm.response.json().n).to.equal(2));' }),
    request('GET /throws', { before: 'missing();' }),
    request('GET /throws-late', { test: 'setTimeout(() => { throw new Error("late"); }, 1);' }),
    request('GET /self', { before: 'pm.execution.skipRequest();' }),
    request('GET /cut', { test: 'pm.response.json();' }),
    request('GET /slow'),
    request(`GET ${server.url.replace('http', 'https')}`, { name: 'tls' }),
    request('GET http://127.0.0.1:70000/', { name: 'bad port' }),
  ];
  const { named, results } = await run(suiteOf(server, items), { timeoutRequest: 1500 });
  expect(results.map(({ verdict, reason }) => [verdict, reason?.replace(/ \(.*/, '')])).toEqual([
    ['passed', undefined],
    ['failed', undefined],
    ['failed', undefined],
    ['failed', undefined],
    ['skipped', 'its script skipped it'],
    ['errored', 'the server closed the connection before its reply was whole'],
    ['errored', 'the request timed out'],
    ['errored', 'the TLS handshake failed'],
    ['errored', 'the request could not be sent'],
  ]);
  expect(named['GET /good'].checks.map(({ name, status }) => `${name} ${status}`)).toEqual([
    'ok passed',
    'later skipped',
    'old passed',
  ]);
  expect(named['GET /bad'].checks[0].findings).toMatchObject([{ actual: 'expected 1 to equal 2' }]);
  expect(named['GET /throws'].checks[0].findings).toMatchObject([{ actual: 'ReferenceError: missing is not defined' }]);
  expect(named['GET /cut']).toMatchObject({ checks: [], request: { url: `${server.url}/cut` } });
});

test('the exchange is recorded as it was sent, without what scripts sent', async () => {
  const server = await startServer(({ path, headers }) => {
    if (path === '/token') return { json: { access_token: 'fetched-4711' } };
    if (path === '/image') return { headers: { 'content-type': 'image/png' }, body: Buffer.from([137, 0, 255]) };
    const latin1 = { 'content-type': 'text/plain; charset=iso-8859-1' };
    if (path === '/latin') return { headers: latin1, body: Buffer.from('café', 'latin1') };
    return { status: 201, json: { echo: headers['x-echo'] } };
  });
  const fetch = `pm.sendRequest('${server.url}/token', (_, reply) => pm.variables.set('t', reply.json().access_token));`;
  const header = [
    { key: 'X-Echo', value: '{{t}}' },
    { key: 'X-Off', value: '1', disabled: true },
  ];
  const fields = [
    { key: 'a', value: 'b c' },
    { key: 'password', value: 'x' },
  ];
  const formdata = [...fields, { key: 'f', type: 'file', src: 'absent.txt' }];
  const { named, results, text } = await run(
    suiteOf(server, [
      request('POST /raw', { before: fetch, test: fetch, header, body: { mode: 'raw', raw: 'é' } }),
      request('POST /form', { body: { mode: 'urlencoded', urlencoded: fields } }),
      request('POST /parts', { body: { mode: 'formdata', formdata } }),
      request('GET /image'),
      request('GET /latin'),
    ]),
  );
  expect(results).toHaveLength(5);
  expect(named['POST /raw']).toMatchObject({
    request: { method: 'POST', url: `${server.url}/raw`, body: 'é', bytes: 2 },
    reply: { status: 201, body: '{"echo":"***"}' },
  });
  expect(text).not.toMatch(/fetched-4711|X-Off|\/token/);
  expect(named['POST /form'].request.body).toBe('a=b+c&password=***');
  expect(named['POST /parts'].request.body).toMatch(/name="a"\r\n\r\nb c\r\n.*name="password"\r\n\r\n\*\*\*\r\n/s);
  expect(named['POST /parts'].warnings).toMatchObject([{ expected: 'a file to upload' }]);
  expect([named['GET /image'].reply.body, named['GET /image'].reply.bytes]).toEqual([undefined, 3]);
  expect(named['GET /latin'].reply.body).toBe('café');
});

test('a note speaks for its own request only', async () => {
  const server = await startServer(() => ({ json: { seen: 'noted-secret' } }));
  const note = (more) =>
    `pm.variables.set('waybill.note', JSON.stringify({ item: pm.info.requestId, key: 'k', role: 'test', ...${more} }));`;
  const skip = 'pm.execution.skipRequest();';
  const pet = (id) => `{ resource: 'pet', step: 'Add', identity: ${id} }`;
  const finding = { side: 'provider', part: 'body', expected: 'a', actual: 'b', pointer: '#/x' };
  const checks = JSON.stringify([{ name: 'Body', status: 'failed', findings: [finding] }]);
  const items = [
    request('GET /checked', {
      before: note(`{ outcome: 'sent', secrets: ['noted-secret'] }`),
      test: `${note(`{ outcome: 'sent', checks: ${checks} }`)} tests.Body = false; pm.test('Mine', () => {});`,
    }),
    request('GET /plain'),
    request('GET /blocked', { before: note(`{ outcome: 'blocked', reason: 'No id', blockedBy: 'Add' }`) + skip }),
    request('GET /idle', { before: note(`{ outcome: 'idle' }`) + skip }),
    request('GET /repeat', { test: note(`{ outcome: 'repeat' }`) }),
    ...['{ id: 1 }', '{ id: 2 }', '{}', '{}'].map((id) =>
      request('POST /pets', { test: note(`{ outcome: 'sent', created: ${pet(id)} }`) }),
    ),
    request('DELETE /pets/1', { test: note(`{ outcome: 'sent', removed: ${pet(`{ id: '1' }`)} }`) }),
  ];
  const locate = (pointer) => ({ file: `spec.yaml${pointer}`, line: 7 });
  const { named, journal, text } = await run(suiteOf(server, items, { locate }));
  expect(named['GET /checked']).toMatchObject({
    key: 'k',
    verdict: 'failed',
    checks: [{ name: 'Body', findings: [{ ...finding, place: { file: 'spec.yaml#/x', line: 7 } }] }, { name: 'Mine' }],
  });
  expect(named['GET /plain']).toMatchObject({ key: 'GET /plain', verdict: 'passed', checks: [] });
  expect(named['GET /blocked']).toMatchObject({ verdict: 'blocked', reason: 'No id', blockedBy: 'Add' });
  expect(Object.keys(named).join()).not.toMatch(/idle|repeat/);
  expect(journal.end.leftovers.map(({ identity }) => identity)).toEqual([{ id: 2 }, {}, {}]);
  expect(text).not.toContain('noted-secret');
});

test('a hand-written loop is reported in the order in which it ran', async () => {
  const server = await startServer(() => ({}));
  const back = `if (!pm.variables.get('done')) pm.execution.setNextRequest('GET /a'); pm.variables.set('done', 1);`;
  const { results } = await run(suiteOf(server, [request('GET /a'), request('GET /b', { test: back })]));
  expect(results.map(({ name }) => name)).toEqual(['GET /a', 'GET /b', 'GET /a', 'GET /b']);
});

test('only the result of a request that is no step says that it is hand-written', async () => {
  const server = await startServer(() => ({}));
  const collection = await build([step('GET /planned')]);
  collection.item[0].item.push(request('GET /mine'));
  const { named } = await run(suiteOf(server, collection));
  expect(named['GET /planned'].handWritten).toBe(false);
  expect(named['GET /mine'].handWritten).toBe(true);
});
