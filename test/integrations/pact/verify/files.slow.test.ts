import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { startBroker } from '../../../support/broker.js';
import { interaction, pactOf } from '../../../support/pacts.js';
import { startQase } from '../../../support/qase.js';
import { startServer } from '../../../support/server.js';
import { findingsOf, setUp, verdictsOf } from './harness.js';

const post = (path, headers, body) => ({
  description: `a write to ${path}`,
  request: { method: 'POST', path, headers, body },
  response: { status: 200 },
});

test('each consumer is a suite, and twins of one description are told apart', async () => {
  const twins = [interaction('/ok', { description: 'a read' }), interaction('/bad', { description: 'a read' })];
  const { project, server, command } = await setUp([], ({ path }) => ({ json: { id: path === '/ok' ? 1 : 'x' } }), {
    'pacts/web.json': pactOf(twins),
    'pacts/app.json': pactOf([interaction('/ok')], { consumer: 'App' }),
  });
  const { code, results } = await command(['--pact', 'pacts', '--base-url', server.url]);
  expect(code).toBe(1);
  expect(results.map(({ suite, name, verdict }) => [suite, name, verdict])).toEqual([
    ['App', 'a read of /ok', 'passed'],
    ['Web', 'a read', 'passed'],
    ['Web', 'a read (2)', 'failed'],
  ]);
  expect(results[2]).toMatchObject({ request: { url: `${server.url}/bad` }, reply: { body: '{"id":"x"}' } });
  expect(project.read('waybill-report/junit.xml')).toMatch(/<testsuite name="Web"[^>]*failures="1"/);
});

test('every mismatch has its place, what was expected and what came', async () => {
  const response = {
    status: 201,
    headers: { 'Content-Type': 'application/json', 'X-Page': '1' },
    body: { id: 1, code: 'AB', tags: ['a'], name: 'Ann', owner: { role: 'admin' } },
    matchingRules: {
      body: {
        '$.id': { matchers: [{ match: 'integer' }] },
        '$.code': { matchers: [{ match: 'regex', regex: '^[A-Z]+$' }] },
        '$.tags': { matchers: [{ match: 'type', min: 1 }] },
      },
    },
  };
  const { project, verify } = await setUp([interaction('/a', { response })], () => ({
    json: { id: 'x', code: 'ab', tags: [], owner: { role: 'guest' } },
  }));
  const { results, stdout } = await verify();
  const lines = project.read('pact.json').split('\n');
  const found = findingsOf(results[0]).map(({ at, expected, actual, place }) => [
    at,
    expected,
    actual,
    lines[place.line - 1].trim().split(':')[0],
  ]);
  expect(found).toEqual([
    [undefined, '201', '200', '"status"'],
    ['X-Page', '"1"', 'nothing', '"X-Page"'],
    ['$.code', "a value that matches '^[A-Z]+$'", '"ab"', '"code"'],
    ['$.id', 'an integer', '"x"', '"id"'],
    ['$.name', 'a value', 'nothing', '"name"'],
    ['$.owner.role', '"admin"', '"guest"', '"role"'],
    ['$.tags', 'minimum size of 1', '[]', '"tags"'],
  ]);
  expect(stdout).toMatch(/\$\.id: expected an integer, got "x" +\(pact\.json:\d+\)/);
});

test('a request arrives as the consumer wrote it: large, as a form, or with exact numbers', async () => {
  const json = { 'Content-Type': 'application/json' };
  const pact = pactOf([
    post('/large', json, { text: 'x'.repeat(150_000) }),
    post('/form', { 'Content-Type': 'application/x-www-form-urlencoded' }, 'a=1&b=two+words'),
    post('/numbers', json, 'NUMBERS'),
  ]);
  const numbers = '{"id":9007199254740993,"price":1.0}';
  const { server, verify } = await setUp(JSON.stringify(pact).replace('"NUMBERS"', numbers).replace(':200', ':200.0'));
  expect((await verify()).code).toBe(0);
  expect(server.seen[0].json.text).toHaveLength(150_000);
  expect(server.seen.slice(1).map(({ body }) => body)).toEqual(['a=1&b=two+words', numbers]);
  expect(server.seen[0].headers.host).toBe(new URL(server.url).host);
});

test('a redirect is judged, not followed', async () => {
  const redirect = (path, to) => interaction(path, { response: { status: 302, headers: { Location: to } } });
  const { server, verify } = await setUp([redirect('/a', '/new'), redirect('/b', '/other'), interaction('/c')], (it) =>
    it.path === '/new' ? { json: { id: 1 } } : { status: 302, headers: { location: '/new' } },
  );
  const outcome = await verify();
  expect(verdictsOf(outcome)).toEqual(['passed', 'failed', 'failed']);
  expect(findingsOf(outcome.results[1])).toMatchObject([{ at: 'Location', expected: '/other', actual: '/new' }]);
  expect(server.routes()).toEqual(['GET /a', 'GET /b', 'GET /c']);
});

test('a base path is added unless the pact has it, and a packed reply is read', async () => {
  const { server, command } = await setUp([interaction('/v1/a'), interaction('/v1b')], () => ({
    headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
    body: gzipSync('{"id":3}'),
  }));
  const { code, results } = await command(['--pact', 'pact.json', '--base-url', `${server.url}/v1/`]);
  expect([code, results[0].reply.body]).toEqual([0, '{"id":3}']);
  expect(server.routes()).toEqual(['GET /v1/a', 'GET /v1/v1b']);
});

test('no reply, a late one, and a pact that the verifier cannot read are errors, even if pending', async () => {
  const http = (path, more) => ({ ...interaction(path), type: 'Synchronous/HTTP', pending: true, ...more });
  const rules = { body: { '$.id': { matchers: [{ match: 'no such matcher' }] } } };
  const pact = pactOf([http('/cut'), http('/late'), http('/odd', { response: { matchingRules: rules } })], {
    version: '4.0',
  });
  const { verify } = await setUp(pact, ({ path }) => (path === '/cut' ? 'hang up' : new Promise(() => {})));
  const { code, results } = await verify(['--timeout-request', '300']);
  expect(code).toBe(1);
  expect(results).toMatchObject([
    { verdict: 'errored', reason: expect.stringContaining('closed the connection') },
    { verdict: 'errored', reason: expect.stringContaining('timed out') },
    { verdict: 'errored', reason: expect.stringContaining('Could not parse matcher') },
  ]);
});

test('an interaction that is pending itself fails without failing the job', async () => {
  const one = { ...interaction('/a'), type: 'Synchronous/HTTP', pending: true, response: { status: 201 } };
  const { verify } = await setUp(pactOf([one], { version: '4.0' }));
  const { code, results } = await verify();
  expect([code, results]).toMatchObject([0, [{ verdict: 'failed', tolerated: 'the interaction is pending' }]]);
});

test("neither the broker's variables nor a proxy's reach a run of files", async () => {
  const [broker, proxy] = [await startBroker(), await startServer(() => ({ status: 502 }))];
  broker.publish(pactOf([interaction('/other')]), { version: '1', branch: 'main' });
  const { server, inChild } = await setUp([interaction('/a')]);
  const proxies = { HTTP_PROXY: proxy.url, HTTPS_PROXY: proxy.url, http_proxy: proxy.url, NO_PROXY: '' };
  const env = { ...broker.env, ...proxies, PACT_BROKER_PUBLISH_VERIFICATION_RESULTS: 'true' };
  const { code } = await inChild.verify(['--provider', 'Users', '--app-version', '1'], env);
  expect([code, server.routes(), broker.seen, proxy.seen]).toEqual([0, ['GET /a'], [], []]);
});

test('--bail skips the rest', async () => {
  const { verify } = await setUp([interaction('/a'), interaction('/b')], () => ({ status: 500 }));
  expect(verdictsOf(await verify(['--bail']))).toEqual(['failed', 'skipped']);
});

test('a package without its native part is named, with the way to install it', async () => {
  const { verify } = await setUp([interaction('/a')], undefined, { 'node_modules/@pact-foundation/pact/index.js': '' });
  const { code, stderr } = await verify();
  expect([code, stderr]).toEqual([2, expect.stringContaining('npm install --save-dev @pact-foundation/pact@16')]);
});

test('a verifier that reports success untested, or dies, passes nothing; it is not tracked and not steered', async () => {
  const { project, verify } = await setUp(
    ['/none', '/unsent', '/dies', '/after'].map((path) => interaction(path)),
    undefined,
    {
      'node_modules/@pact-foundation/pact/index.js': '',
      'node_modules/@pact-foundation/pact-core/index.js': `
      const fs = require('node:fs');
      fs.writeFileSync(__dirname + '/env', Object.entries(process.env).filter(([name]) => /PACT/.test(name)).join());
      exports.default = { verifyPacts({ pactUrls: [file] }) {
        const text = fs.readFileSync(file, 'utf8');
        if (text.includes('/dies')) process.disconnect();
        const interactionResults = text.includes('/unsent') ? [{ result: 'OK' }] : [];
        return JSON.stringify({ result: true, errors: [], interactionResults });
      } };`,
    },
  );
  const { code, results } = await verify([], { PACT_DO_NOT_TRACK: '1', PACT_DESCRIPTION: 'a read' });
  expect([code, results.map(({ reason }) => /\((.*)\)/.exec(reason)[1])]).toEqual([
    1,
    ['it verified nothing', 'it sent no request', 'its process ended', 'it verified nothing'],
  ]);
  expect(project.read('node_modules/@pact-foundation/pact-core/env')).toBe('PACT_DO_NOT_TRACK,true');
});

test("a pact's path cannot name another server, and an empty write has a length", async () => {
  const other = await startServer(() => ({}));
  const { host } = new URL(other.url);
  const { server, verify } = await setUp([`@${host}/a`, `//${host}/a`, `${other.url}/a`].map((path) => post(path)));
  await verify();
  expect(other.seen).toEqual([]);
  expect(server.seen.map(({ headers }) => headers['content-length'])).toEqual(['0', '0', '0']);
});

test('a pact of version 2, with no version named, keeps its matchers, its query and its redirect', async () => {
  const old = (path, response) => ({ description: path, request: { method: 'get', path, query: 'q=a%20b' }, response });
  const like = (path) => ({ matchingRules: { [path]: { match: 'type' } } });
  const interactions = [
    old('/a', { status: 200, body: { id: 1 }, ...like('$.body.id') }),
    old('/moved', { status: 301, headers: { Location: '/1' }, ...like('$.headers.Location') }),
  ];
  const { server, verify } = await setUp({ ...pactOf(interactions), metadata: undefined }, ({ path }) =>
    path === '/a' ? { json: { id: 7 } } : { status: 301, headers: { location: '/2' } },
  );
  expect(verdictsOf(await verify())).toEqual(['passed', 'passed']);
  expect(server.seen[0].query.get('q')).toBe('a b');
});

test('a test management system gets each interaction, under its consumer', async () => {
  const qase = await startQase();
  const { verify } = await setUp([interaction('/ok'), interaction('/bad')], ({ path }) => ({
    json: { id: path === '/ok' ? 1 : 'x' },
  }));
  const { code, output } = await verify(['-r', 'qase'], qase.env);
  expect(code, output).toBe(1);
  expect(qase.runs[0].results.map(({ title, execution }) => [title, execution.status])).toEqual([
    ['a read of /ok', 'passed'],
    ['a read of /bad', 'failed'],
  ]);
  expect(qase.runs[0].results[0].relations.suite.data[0].title).toBe('Web');
});
