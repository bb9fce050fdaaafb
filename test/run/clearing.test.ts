import { describe, expect, it } from 'vitest';
import { build, step } from '../collection/harness.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { run, suiteOf } from './running.js';

const scenario = (name) => ({
  name,
  last: true,
  steps: [
    step(`POST /${name}/load`, { role: 'setup' }),
    step(`GET /${name}/first`),
    step(`GET /${name}/second`),
    step(`GET /${name}/if`, { after: [{ step: `GET /${name}/first`, was: 'refused', otherwise: 'idle' }] }),
    step(`POST /${name}/clear`, { role: 'teardown' }),
    step(`POST /${name}/sweep`, { role: 'teardown' }),
  ],
});
const plan = {
  folders: [
    { name: 'x', steps: [step('GET /x')] },
    { name: 'y', steps: [step('GET /y')] },
    scenario('a'),
    scenario('b'),
  ],
  teardown: [step('POST /end', { role: 'teardown' })],
};
const stoppedInA = ['POST /a/load', 'GET /a/first', 'POST /a/clear', 'POST /a/sweep', 'POST /end'];

describe.each([{}, { concurrency: 2 }, { rate: 500 }])("a folder's clearing, with %j", (options) => {
  it('follows --bail, in the folder that had begun', async () => {
    const server = await startServer(({ path }) => ({ status: /first|clear/.test(path) ? 500 : 204 }));
    const { results, journal } = await run(suiteOf(server, await build(plan)), { ...options, bail: true });
    expect(server.routes().slice(2)).toEqual(stoppedInA);
    const skipped = results.filter(({ verdict }) => verdict === 'skipped').map(({ name }) => name);
    expect(skipped).toEqual(['GET /a/second', 'POST /b/load', 'GET /b/first', 'GET /b/second']);
    expect(journal.end.stopped).toBe('bail');
  });

  it('follows a signal', async () => {
    const stop = new AbortController();
    const server = await startServer(({ path }) => (path === '/a/first' && stop.abort(), { status: 204 }));
    await run(suiteOf(server, await build(plan)), { ...options, signal: stop.signal });
    expect(server.routes().slice(2)).toEqual(stoppedInA);
  });
});

it('neither loads nor clears a fixture under --read-only', async () => {
  const server = await startServer(() => ({ status: 204 }));
  await run(suiteOf(server, await build({ folders: [scenario('a')] })), { readOnly: true });
  expect(server.routes()).toEqual(['GET /a/first', 'GET /a/second']);
});

it('brings the clearing along with a step that --folder names', async () => {
  const server = await startServer(() => ({ status: 204 }));
  await run(suiteOf(server, await build(plan)), { folder: ['POST /a/load'] });
  expect(server.routes()).toEqual(['POST /a/load', 'POST /a/clear', 'POST /a/sweep', 'POST /end']);
});

it('withholds credentials in --header and in the base URL from a probe that must have none', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const spec = openapi({ 'GET /': {} }, { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'X-Door' } } });
  const collection = await build([step('GET /a', { credentials: 'none', probe: 'auth' }), step('GET /b')], { spec });
  const headers = { 'x-door': 'real', Cookie: 'a=real', 'X-Tenant': 'acme' };
  const baseUrl = server.url.replace('//', '//user:real@');
  const { results } = await run(suiteOf(server, collection, { headers, baseUrl }));
  const names = ['authorization', 'x-door', 'cookie', 'x-tenant'];
  expect(server.seen.map((sent) => names.filter((name) => name in sent.headers))).toEqual([['x-tenant'], names]);
  expect(results.map(({ probe }) => probe)).toEqual(['auth', undefined]);
});

it('removes every record that a wrongly accepted probe has made', async () => {
  const pet = json(record({ id: int }));
  const operations = {
    'POST /pets': { requestBody: json(record({ age: { ...int, minimum: 0 } })), responses: { 201: pet } },
    'DELETE /pets/{id}': {},
  };
  const securitySchemes = { token: { type: 'http', scheme: 'bearer' } };
  const project = makeProject({ 'api.json': openapi(operations, { securitySchemes, security: [{ token: [] }] }) });
  const pets = new Set();
  let made = 0;
  const server = await startServer(({ method, path, headers }) => {
    if (method === 'POST') return (pets.add(++made), { status: 201, json: { id: made } });
    return { status: headers.authorization === 'Bearer right' && pets.delete(Number(path.slice(6))) ? 204 : 404 };
  });
  const flags = ['--probes', 'invalid,auth', '--auth', 'token=right', '--base-url', server.url];
  const { code, output } = await project.waybill(['run', '--spec', 'api.json', ...flags]);
  expect(output).toContain('Refuses a wrong credential');
  expect(made).toBeGreaterThan(5);
  expect([code, [...pets]]).toEqual([1, []]);
});
