import { expect, test } from 'vitest';
import { runSuites } from '../../src/run/index.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { collectionOf, request, run, script, suiteOf } from './running.js';

const FAILS = 'pm.test("fails", () => pm.expect(1).to.equal(2));';

test('variables reach requests, and secret ones reach no result', async () => {
  const server = await startServer(({ url }) => ({ json: { url } }));
  const variables = [
    { key: 'baseUrl', value: 'beaten' },
    { key: 'a', value: 'first' },
    { key: 'a', value: 9007199254740993n },
    { key: 'b', value: 'marked-1', secret: true },
    { key: 'auth_app', value: 'scheme-2' },
  ];
  const globals = [{ key: 'dbPassword', value: 'named-3' }];
  const items = [request('GET /{{a}}/{{b}}/{{auth_app}}/{{dbPassword}}/given-4')];
  const heard = [];
  const { results } = await run(suiteOf(server, items, { variables, globals }), {
    secrets: ['given-4'],
    onResult: (result) => heard.push(result),
  });
  expect(server.routes()).toEqual(['GET /9007199254740993/marked-1/scheme-2/named-3/given-4']);
  expect(results[0].reply.body).toBe('{"url":"/9007199254740993/***/***/***/***"}');
  expect(heard).toEqual(results);
});

test('extra headers replace a request’s own, at the base URL only', async () => {
  const [server, other] = [await startServer(() => ({})), await startServer(() => ({}))];
  const own = { header: [{ key: 'x-tenant', value: 'own' }] };
  const items = [
    request('GET /replaced', { ...own, auth: { type: 'bearer', bearer: [{ key: 'token', value: 'own' }] } }),
    request(`GET ${server.url}/absolute`),
    request(`GET ${other.url}/away`),
  ];
  const headers = { 'X-Tenant': '{{tenant}}', Authorization: 'Bearer extra' };
  await run(suiteOf(server, items, { headers, variables: [{ key: 'tenant', value: 'blue' }] }));
  expect([...server.seen, ...other.seen].map(({ headers: it }) => [it['x-tenant'], it.authorization])).toEqual([
    ['blue', 'Bearer extra'],
    ['blue', 'Bearer extra'],
    [undefined, undefined],
  ]);
});

test('a script’s own request gets the extra headers that it lacks, but no Authorization', async () => {
  const [server, other] = [await startServer(() => ({})), await startServer(() => ({}))];
  const send = ({ url }) => `pm.sendRequest({ url: '${url}/token', header: { 'X-Own': 'mine' } }, () => {});`;
  const item = { ...request('GET /a'), event: [script('prerequest', send(server) + send(other))] };
  await run(suiteOf(server, [item], { headers: { 'X-Gate': 'open', 'X-Own': 'extra', Authorization: 'Bearer x' } }));
  const [atHome, away] = [server, other].map(({ seen: [{ headers: it }] }) => [
    it['x-gate'],
    it['x-own'],
    it.authorization,
  ]);
  expect([atHome, away]).toEqual([
    ['open', 'mine', undefined],
    [undefined, 'mine', undefined],
  ]);
});

test('a data file gives an iteration for each row, and the columns that a comment names', async () => {
  const server = await startServer(() => ({}));
  const project = makeProject({
    'rows.csv': Buffer.from('\ufeffid,Name,other\r\n007,"é, x",1\r\n2,b,1\r\n\r\n', 'utf16le'),
    'rows.json': '[{ "id": 9007199254740993, "name": { "first": "c" } }]',
  });
  const event = [script('test', '// qase.parameters: name, name.first')];
  const suite = suiteOf(server, [{ name: 'F', event, item: [request('GET /{{id}}')] }]);
  let total;
  const onStart = (live) => (total = live.total);
  const csv = await run(suite, { iterationData: project.path('rows.csv'), iterationCount: 3, onStart });
  const json = await run(suite, { iterationData: project.path('rows.json') });
  expect(server.routes()).toEqual(['GET /007', 'GET /2', 'GET /2', 'GET /9007199254740993']);
  expect(csv.results.map(({ iteration, parameters }) => `${iteration} ${parameters.name}`)).toEqual([
    '0 é, x',
    '1 b',
    '2 b',
  ]);
  expect([total, json.results[0].parameters['name.first']]).toEqual([3, 'c']);
});

test('--folder picks from any suite, and keys stay those of the whole run', async () => {
  const server = await startServer(() => ({}));
  const twins = [request('GET /1', { name: 'Twin' }), { ...request('GET /2', { name: 'Twin' }), id: 'second' }];
  const suites = [
    suiteOf(server, [...twins, { name: 'Outer', item: [{ name: 'Inner', item: [request('GET /3')] }] }]),
    suiteOf(server, [request('GET /4')], { name: 'Other' }),
  ];
  const { results, journal } = await run(suites, { folder: ['Inner', 'second'] });
  expect(results.map(({ key }) => key)).toEqual(['Twin #2', 'Outer / Inner / GET /3']);
  expect([server.routes(), journal.suites.length]).toEqual([['GET /2', 'GET /3'], 1]);
});

test('bad input sends nothing and leaves the last journal alone', async () => {
  const server = await startServer(() => ({}));
  const files = { 'journal.ndjson': 'old', 'empty.csv': 'a,b\n', 'open.csv': 'a\n"b', 'map.json': '{}', jar: '!' };
  const project = makeProject(files);
  const suite = suiteOf(server, [{ name: 'Pets', item: [request('GET /')] }]);
  for (const [options, message, suites = [suite]] of [
    [{ folder: ['Pest'] }, /unknown-folder.*Did you mean "Pets"/s],
    [{ iterationData: project.path('empty.csv') }, /empty\.csv: .*data-file-invalid/],
    [{ iterationData: project.path('open.csv') }, /open\.csv:2: .*data-file-invalid/],
    [{ iterationData: project.path('map.json') }, /data-file-invalid/],
    [{ sslClientCert: project.path('absent.pem') }, /absent\.pem: .*--ssl-client-cert/],
    [{ cookieJar: project.path('jar') }, /newman-refused/],
    [{}, /nothing-to-run/, [suiteOf(server, [{ name: 'Empty', item: [] }])]],
  ]) {
    await expect(runSuites(suites, { reportDir: project.dir, ...options })).rejects.toThrow(message);
  }
  expect([server.seen, project.read('journal.ndjson')]).toEqual([[], 'old']);
});

test('--read-only skips the writes of a hand-written collection, scripts and all', async () => {
  const server = await startServer(() => ({}));
  const before = `pm.sendRequest({ method: 'POST', url: '${server.url}/side' });`;
  const items = [request('post /a', { before }), request('GET /b'), request('DELETE /c')];
  const { verdicts, results, journal } = await run(suiteOf(server, items), { readOnly: true });
  expect(server.routes()).toEqual(['GET /b']);
  expect(verdicts).toEqual(['post /a: skipped', 'GET /b: passed', 'DELETE /c: skipped']);
  expect([results[0].reason, journal.end.stopped]).toEqual([expect.stringContaining('--read-only'), undefined]);
});

test('--bail skips the rest of the iteration, later iterations and later suites', async () => {
  const server = await startServer(() => ({}));
  const items = [request('GET /a', { test: `if (pm.info.iteration === 1) ${FAILS}` }), request('GET /b')];
  const event = [script('prerequest', `pm.sendRequest('${server.url}/each');`)];
  const suites = [suiteOf(server, collectionOf(items, { event })), suiteOf(server, [request('GET /c')])];
  const { results, journal } = await run(suites, { bail: true, iterationCount: 3 });
  expect(server.seen.map(({ path }) => path).join(' ')).toBe('/each /a /each /b /each /a');
  expect(results.map(({ verdict }) => verdict)).toEqual(['passed', 'passed', 'failed', ...Array(6).fill('skipped')]);
  expect(results.at(-1)).toMatchObject({ suite: 'Mine (2)', iteration: 2, reason: expect.stringContaining('GET /a') });
  expect(journal.end.stopped).toBe('bail');
});

test('a run that fails in its last test is whole', async () => {
  const server = await startServer(() => ({}));
  const { journal } = await run(suiteOf(server, [request('GET /a', { test: FAILS })]), { bail: true });
  expect([journal.counts.failed, journal.end.stopped]).toEqual([1, undefined]);
});
