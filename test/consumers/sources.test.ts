import { symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { build, run } from '../../src/index.js';
import { openSource } from '../../src/integrations/mock/source.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { startPostman } from '../support/postman.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { blueprint, contract, verify } from './contracts.js';

const provider = () => startServer(() => ({ json: { n: 1 } }));
const spec = openapi({ 'GET /own': { responses: { 200: json(record({ n: int })) } } });
const [billing, web] = [contract('Billing', ['{{url}}/bills']), contract('Web', ['{{baseUrl}}/pages'])];

describe('a folder', () => {
  test('gives its collections at any depth, each once, and nothing else', async () => {
    const server = await provider();
    const files = {
      'c/web/contract.JSON': { collection: web },
      'c/billing.json': billing,
      'c/blueprint.json': blueprint,
      'c/staging.json': { name: 'Staging', values: [] },
      'c/rows.json': [{ item: 1 }],
      'c/order.json': { item: [{ sku: 'A' }] },
      'c/openapi.json': spec,
      'c/README.md': '# Contracts',
      'c/.cache/x.json': '{',
    };
    const done = await verify(files, { collection: ['c', './c/billing.json'], baseUrl: server.url });
    expect([done.suites, server.routes()]).toEqual([
      ['Billing', 'Web'],
      ['GET /bills', 'GET /pages'],
    ]);
    expect(done.warnings).toEqual([expect.stringMatching(/^collection-left-out: "Blueprint".*blueprint/)]);
  });

  test.each([
    ['cut short', '{ "info": { "name": "A" }, "item": [', /c\/bad\.json:1/],
    ['empty', '', /c\/bad\.json.*invalid-collection/],
    ['without requests', { info: { _postman_id: '1', name: 'A' } }, /no "item" list/],
    ['of version 1', { name: 'A', order: [], requests: [] }, /old v1 format/],
    ['with a broken request', { info: {}, item: [{ name: 'A' }] }, /\$\.item\[0\] must be/],
  ])('refuses a collection that is %s, before any request', async (_, content, message) => {
    const server = await provider();
    const files = { 'c/a.json': billing, 'c/bad.json': content };
    await expect(verify(files, { collection: 'c', baseUrl: server.url })).rejects.toThrow(message);
    expect(server.seen).toEqual([]);
  });

  test.each([[{ 'c/staging.json': { values: [] } }], [{ 'c/blueprint.json': blueprint }]])(
    'is refused if it has no contract',
    (files) => expect(verify(files, { collection: 'c' })).rejects.toThrow('[no-collections]'),
  );

  test('keeps its blueprint for a build and for a mock', async () => {
    const bare = { ...billing, info: { ...billing.info, description: null } };
    const { dir } = makeProject({ 'c/a.json': bare, 'c/b.json': blueprint });
    const built = await build({ collection: 'c', host: makeHost(dir) });
    expect(built.map(({ name }) => name)).toEqual(['Billing', 'Blueprint']);
    expect((await openSource({ collection: ['c'] }, dir)).title).toBe('Blueprint');
  });

  test('may link back to itself, and cannot be built into one file', async () => {
    const project = makeProject({ 'c/a.json': billing, 'c/b.json': web });
    symlinkSync(project.path('c'), project.path('c/again'), 'junction');
    const options = { collection: 'c', host: makeHost(project.dir) };
    expect((await build(options)).map(({ name }) => name)).toEqual(['Billing', 'Web']);
    await expect(build({ ...options, out: 'all.json' })).rejects.toThrow('Several collections');
    await expect(build({ ...options, out: 'c/a.json' })).rejects.toThrow('its own input');
  });

  test('gives an environment to the collection of its name alone, below what the user sets', async () => {
    const [server, mock] = [await provider(), await provider()];
    const values = Object.entries({ url: mock.url, tenant: 'acme', plan: 'free', code: 'c0de-of-billing' });
    const files = {
      'c/a.postman_collection.json': contract('A', ['{{url}}/{{tenant}}/{{plan}}/{{code}}']),
      'c/a.postman_environment.json': {
        values: values.map(([key, value]) => ({ key, value, type: key === 'code' ? 'secret' : 'default' })),
      },
      'c/b.json': contract('B', ['{{url}}/{{tenant}}'], { tenant: 'own' }),
    };
    const { results } = await verify(files, { collection: 'c', baseUrl: server.url, envVar: { plan: 'pro' } });
    expect([server.routes(), mock.seen]).toEqual([['GET /acme/pro/c0de-of-billing', 'GET /own'], []]);
    expect(results[0].request.url).toBe(`${server.url}/acme/pro/***`);
  });
});

test('two collections of one name are told apart by their files', async () => {
  const files = { 'a.json': billing, 'b.json': billing };
  const { suites } = await verify(files, { collection: ['b.json', 'a.json'], baseUrl: (await provider()).url });
  expect(suites).toEqual(['Billing (b.json)', 'Billing (a.json)']);
});

describe('a workspace', () => {
  async function setUp(...collections) {
    const [postman, server] = [await startPostman(), await provider()];
    const [own] = await build({ spec: 'api.json', host: makeHost(makeProject({ 'api.json': spec }).dir) });
    for (const collection of [own.collection, blueprint, ...collections]) postman.add('collections', collection);
    return { postman, server };
  }

  test("gives its consumers' collections, without the provider's own, the blueprint and forks", async () => {
    const { postman, server } = await setUp(web, billing);
    postman.add('collections', web).fork = { label: 'draft' };
    const files = { 'waybill.yaml': 'spec: api.json\noverrides: missing.yaml' };
    const done = await verify(files, { workspace: 'Team', baseUrl: server.url }, postman.env);
    expect([done.suites, server.routes()]).toEqual([
      ['Billing', 'Web'],
      ['GET /bills', 'GET /pages'],
    ]);
    expect(done.warnings.join()).toMatch(/"Blueprint" is left out.*provider's own/);
    expect(postman.writes()).toEqual([]);
  });

  test('is refused if it has none', async () => {
    const { postman, server } = await setUp();
    const options = { workspace: postman.workspaces[2].id, baseUrl: server.url };
    await expect(verify({}, options, postman.env)).rejects.toThrow('[no-collections]');
  });

  test('of waybill.yaml or a variable is read only where there is no other source', async () => {
    const { postman, server } = await setUp(web);
    const project = makeProject({ 'api.json': spec, 'waybill.yaml': `workspace: Team\nbaseUrl: ${server.url}` });
    const host = makeHost(project.dir, { ...postman.env, WAYBILL_WORKSPACE: 'Team' });
    await run({ spec: 'api.json', host });
    expect([server.routes(), postman.routes]).toEqual([['GET /own'], []]);
    await run({ host });
    expect(server.routes()).toEqual(['GET /own', 'GET /pages']);
  });
});
