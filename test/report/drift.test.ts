// Each case drifts, is run, and must then pass under --strict with its overlay, applied by waybill and by another tool.
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { load } from 'js-yaml';
import { applyOverlay, overlayFiles } from 'openapi-overlays-js/src/overlay.js';
import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { actionsFor } from '../../src/report/formats/drift/actions.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const OVERLAY = 'out/drift.overlay.yaml';
const many = (item) => Array.from({ length: 3000 }, () => item);

/** A spec of the given version, with a GET for each reply. */
function specOf(version, replies, schemas) {
  const operations = Object.entries(replies).map(([name, reply]) => [`GET /${name}`, { responses: { 200: reply } }]);
  const spec = openapi(Object.fromEntries(operations), { schemas, openapi: version });
  if (version !== '2.0') return spec;
  const asSwagger = (_, part) => {
    if (typeof part === 'string') return part.replace('#/components/schemas/', '#/definitions/');
    return part?.content ? { description: 'JSON', schema: part.content['application/json'].schema } : part;
  };
  const { info, paths } = spec;
  return JSON.parse(JSON.stringify({ swagger: '2.0', info, paths, definitions: schemas }, asSwagger));
}

async function setUp(files, answer) {
  const project = makeProject(files);
  const server = await startServer(answer);
  async function test(spec, more) {
    const host = makeHost(project.dir);
    const options = { spec, baseUrl: server.url, reporters: ['drift'], reportDir: 'out', host, ...more };
    const outcome = await run(options);
    const bad = [...outcome.results()].filter(({ verdict, warnings }) => verdict !== 'passed' || warnings.length > 0);
    return { bad: bad.map(({ key }) => key), out: host.out.text };
  }
  const apply = (spec, overlay, into) => project.write(into, overlayFiles(project.path(spec), project.path(overlay)));
  return { project, test, apply };
}

const SCHEMAS = {
  User: record({ name: text }),
  Base: record({ id: int }),
  Dog: { allOf: [named('Base'), record({ bark: text })] },
  Id: int,
  Mood: { type: 'string', enum: ['calm'] },
};
const ok = (schema, sent) => [json(schema), { json: sent }];
const CASES = {
  field: ok(record({ a: int }), { a: 1, tag: 'x', more: { deep: [1.5, null] }, none: null }),
  fieldInList: ok(listOf(record({ a: int })), [
    { a: 1, n: 1 },
    { a: 1, n: null },
    { a: 1, n: 'x' },
  ]),
  fieldInCutList: ok(listOf(record({ a: int })), [
    ...many({ a: 1, n: { x: 1 } }),
    { a: 1, n: { y: 1 } },
    { a: 1, n: null },
  ]),
  fieldInAllOf: ok(named('Dog'), { id: 1, bark: 'x', tail: true }),
  fieldInClosed: ok({ ...record({ a: int }), additionalProperties: false }, { a: 1, b: 2 }),
  fieldInMap: ok({ type: 'object', additionalProperties: record({ a: int }) }, { k1: { a: 1, b: 2 } }),
  secretField: ok(record({ a: int }), { a: 1, token: 'tok-93kfj20a', session: { password: 12_345 } }),
  oddNames: ok(record({ "it's": int, 'a.b c': int }), {
    "it's": 'x',
    'a.b c': null,
    toString: 1,
  }),
  null: ok(record({ a: text }), { a: null }),
  nullEnum: ok(record({ a: { ...SCHEMAS.Mood } }), { a: null }),
  nullRef: ok(record({ owner: { ...named('User'), description: 'Who' } }), { owner: null }),
  nullAllOf: ok(record({ owner: { allOf: [named('User')] } }), { owner: null }),
  nullItem: ok(listOf(named('User')), [{ name: 'x' }, null]),
  nullRoot: ok(named('User'), null),
  nullTwice: ok({ allOf: [record({ a: text }), record({ a: { type: 'string', maxLength: 3 } })] }, { a: null }),
  nullAndField: ok(listOf(record({ a: record({ b: int }) })), [{ a: null }, { a: { b: 'x', c: 1 } }]),
  type: ok(record({ a: { type: 'integer', format: 'int32', description: 'A' } }), { a: 'x' }),
  typeRef: ok(record({ a: named('Id'), b: named('Id') }), { a: 'x', b: 1 }),
  typeMixed: ok(listOf(record({ a: int, b: named('Id'), c: int })), [
    { a: 1, b: 1, c: 1 },
    { a: 'x', b: 'x', c: 1.5 },
    { a: null, b: 1, c: 1 },
  ]),
  typeInCutList: ok(listOf(record({ a: int })), [...many({ a: 1, pad: 'xxxxxxxx' }), { a: 'x' }]),
  typeRoot: ok(listOf(named('User')), { items: [{ name: 'x' }] }),
  missing: ok(record({ a: int, b: int, c: int }), { b: 1 }),
  missingOnly: ok(record({ a: int }), {}),
  choice: ok(listOf(named('Mood')), ['calm', 'wild', 'wild', 'yes']),
  status: [json(named('User')), { status: 201, json: { name: 'x' } }],
  statusOtherBody: [json(named('User')), { status: 202, json: { job: 7 } }],
  statusEmpty: [json(named('User')), { status: 204 }],
  mediaType: [json(named('User')), { headers: { 'content-type': 'application/hal+json' }, body: '{"name":"x"}' }],
};
const CASES_3 = {
  branch: ok(listOf({ oneOf: [record({ cat: named('User') }), record({ dog: named('User') })] }), [
    { cat: null, x: 1 },
    { dog: { name: 'x' } },
  ]),
  typeInChoice: ok(record({ a: { anyOf: [text, { type: 'boolean' }] } }), { a: 1 }),
  header: [{ description: '', headers: { ETag: { required: true, schema: text } } }, {}],
};

describe.each(['2.0', '3.0.3', '3.1.0'])('in version %s', (version) => {
  it('the overlay clears every kind of drift, and changes no more than it must', async () => {
    const cases = version === '2.0' ? CASES : { ...CASES, ...CASES_3 };
    const replies = Object.fromEntries(Object.entries(cases).map(([name, [reply]]) => [name, reply]));
    const files = { 'api.json': specOf(version, replies, SCHEMAS) };
    const { project, test, apply } = await setUp(files, ({ path }) => cases[path.slice(1)][1]);

    const before = await test('api.json');
    expect(before.bad).toHaveLength(Object.keys(cases).length);
    expect(before.out).not.toContain('Not expressed');
    const overlay = load(project.read(OVERLAY));
    expect(overlay).toMatchObject({ overlay: '1.0.0', extends: '../api.json' });
    expect(overlay.actions.filter(({ description }) => !description)).toEqual([]);
    expect(project.read(OVERLAY)).not.toMatch(/tok-93|12345|\*\*\*/);

    expect((await test('api.json', { strict: true, overlay: OVERLAY })).bad).toEqual([]);

    apply('api.json', OVERLAY, 'fixed.yaml');
    const fixed = load(project.read('fixed.yaml'));
    expect((await test('fixed.yaml', { strict: true })).bad).toEqual([]);
    expect(existsSync(project.path(OVERLAY))).toBe(false);

    const schemas = fixed.definitions ?? fixed.components.schemas;
    expect(schemas).toMatchObject({ Id: int, Mood: { enum: ['calm', 'wild', 'yes'] } });
    expect([schemas.User, schemas.Base]).toEqual([SCHEMAS.User, SCHEMAS.Base]);
    const schemaOf = (name, status = 200) => {
      const reply = fixed.paths[`/${name}`].get.responses[status];
      return reply.schema ?? reply.content['application/json'].schema;
    };
    expect(schemaOf('type').properties.a).toEqual({ type: 'string', description: 'A' });
    expect(schemaOf('missing').required).toEqual(['b']);
    const user = schemaOf('status');
    expect(schemaOf('status', 201)).toEqual(user);
    const nullable = {
      '2.0': { allOf: [user], 'x-nullable': true },
      '3.0.3': { allOf: [user], nullable: true },
      '3.1.0': { anyOf: [user, { type: 'null' }] },
    };
    expect(schemaOf('nullRef').properties.owner).toEqual({ description: 'Who', ...nullable[version] });
    const foreign = {
      '2.0': /"nullable"|anyOf|"type":\[/,
      '3.0.3': /x-nullable|"type":(\[|"null")/,
      '3.1.0': /nullable"/,
    };
    expect(JSON.stringify(fixed)).not.toMatch(foreign[version]);
  });
});

it('gives each file of a spec its own overlay', async () => {
  const spec = specOf('3.0.3', { a: json(record({ n: int, pet: { $ref: 'parts/pet.json' } })) });
  const files = { 'api.json': spec, 'parts/pet.json': record({ id: int }) };
  const { project, test, apply } = await setUp(files, () => ({ json: { n: null, pet: { id: 1, name: 'x' } } }));
  await test('api.json');
  for (const overlay of [OVERLAY, 'out/drift.overlay.2.yaml']) {
    const file = load(project.read(overlay)).extends.replace('../', '');
    project.write(file, load(project.read(apply(file, overlay, 'fixed.yaml') && 'fixed.yaml')));
  }
  expect((await test('api.json', { strict: true })).bad).toEqual([]);
});

it('says what it cannot express, and proposes nothing for it', async () => {
  const replies = { down: json(text), long: json({ type: 'string', maxLength: 1 }), fine: json(record({ a: text })) };
  const answers = { '/down': { status: 500 }, '/long': { json: 'abc' }, '/fine': { json: { a: null } } };
  const { project, test } = await setUp({ 'api.json': specOf('3.0.3', replies) }, ({ path }) => answers[path]);
  const { out } = await test('api.json');
  expect(out).toMatch(/Not expressed: GET \/down: status: expected 200, got 500: the request failed/);
  expect(out).toMatch(/Not expressed: GET \/long: .*maxLength/);
  const overlay = load(project.read(OVERLAY));
  expect(overlay.actions).toHaveLength(1);
  expect(overlay['x-unexpressed']).toHaveLength(2);
});

it('lets no probe loosen the spec', async () => {
  const parameters = [{ in: 'query', name: 'n', required: true, schema: { type: 'integer', minimum: 1 } }];
  const spec = openapi({ 'GET /a': { parameters, responses: { 200: json(int), 400: json(record({ why: text })) } } });
  const answer = ({ query }) => {
    if (!query.has('n')) return { status: 400, json: { why: null } };
    return Number(query.get('n')) >= 1 ? { json: 1 } : { status: 202, json: 'taken' };
  };
  const { project, test } = await setUp({ 'api.json': spec }, answer);
  const { bad, out } = await test('api.json', { probes: ['invalid'] });
  expect(bad.length).toBeGreaterThan(1);
  expect(out).toContain('only a probe showed it');
  expect(existsSync(project.path(OVERLAY))).toBe(false);
});

it('keeps a type that requests use, declares a status that a test expects, and fetches the spec as the run did', async () => {
  const pet = json(named('Pet'));
  const operations = {
    'POST /search': { requestBody: pet, responses: { 200: pet } },
    'GET /gone': { operationId: 'gone' },
  };
  const spec = openapi(operations, { schemas: { Pet: record({ age: int }) } });
  const home = await startServer(({ headers }) =>
    headers['x-key'] === 'k-4711-abc' ? { json: spec } : { status: 401 },
  );
  const files = { 'rules.yaml': 'overrides: [{ operation: gone, expect: { status: 410 } }]' };
  const { project, test } = await setUp(files, ({ path }) =>
    path === '/gone' ? { status: 410 } : { json: { age: 'old' } },
  );
  await test(`${home.url}/api.json`, { overrides: 'rules.yaml', specHeader: { 'X-Key': 'k-4711-abc' } });
  const fixed = applyOverlay(structuredClone(spec), load(project.read(OVERLAY)));
  expect(fixed.components.schemas.Pet.properties.age).toEqual({ anyOf: [int, text] });
  expect(fixed.paths['/gone'].get.responses[410]).toEqual({ description: 'Gone' });
});

it('turns any document into any other', () => {
  const key = fc.constantFrom('a', 'b', '200', '/x/{y}', "it's", 'a b', '$ref', 'application/json', 'x-y', 'é');
  const { map } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 'x', true, null),
      tie('map'),
      fc.array(tie('value'), { maxLength: 2 }),
    ),
    map: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  }));
  fc.assert(
    fc.property(map, map, (before, after) => {
      const actions = [...actionsFor({ before }, { before: after }, new Map())];
      expect(applyOverlay(structuredClone({ before }), { actions })).toEqual({ before: after });
    }),
    { numRuns: 150 },
  );
});
