import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createValidator } from '../../src/schema/index.js';
import { serve } from '../integrations/mock/serving.js';
import { apiOf } from '../support/load.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const anchored = (name, schema = {}) => ({ $defs: { [name]: { $dynamicAnchor: name, ...schema } } });
const v31 = (operations, schemas) => openapi(operations, { openapi: '3.1.0', schemas });
const replying = (schema) => ({ responses: { 200: json(schema) } });

const Page = { ...record({ rows: listOf({ $dynamicRef: '#row' }) }), ...anchored('row') };
const rows = { Note: record({ id: int, title: text }), Tag: record({ id: text, colour: text }) };
const withIds = {
  Note: { $id: 'urn:test:note', ...rows.Note },
  Tag: { $id: 'urn:test:tag', ...rows.Tag },
  Page: { $id: 'urn:test:page', ...Page },
  NotePage: { $id: 'urn:test:notes', $ref: 'urn:test:page', ...anchored('row', { $ref: 'urn:test:note' }) },
  TagPage: { $id: 'urn:test:tags', $ref: 'urn:test:page', ...anchored('row', { $ref: 'urn:test:tag' }) },
};
const pageOf = (name) => ({ ...named('Page'), ...anchored('row', named(name)) });
const withoutIds = { ...rows, Page, NotePage: pageOf('Note'), TagPage: pageOf('Tag') };
const notes = { rows: [{ id: 7, title: 'a' }] };
const tags = { rows: [{ id: 'red', colour: 'a' }] };

/** Whether each value fits the reply of a spec with one operation. */
async function verdicts(schema, schemas, values) {
  const api = await apiOf(v31({ 'GET /a': replying(schema) }, schemas));
  const validator = createValidator(api.schemas);
  const reply = api.operations[0].replies[200].content[0].schema;
  return values.map((value) => validator.validate(value, reply, 'reply').length === 0);
}

describe.each([
  ['with $id', withIds],
  ['without $id', withoutIds],
])('pages %s', (_, schemas) => {
  test.each([
    ['NotePage', [true, false]],
    ['TagPage', [false, true]],
    ['Page', [true, true]],
  ])('%s takes only its own rows', async (name, expected) => {
    expect(await verdicts(named(name), schemas, [notes, tags])).toEqual(expected);
  });
});

test('a page may be made in the reply itself', async () => {
  expect(await verdicts(pageOf('Tag'), withoutIds, [notes, tags])).toEqual([false, true]);
});

test('two fields of one schema may be different pages', async () => {
  const both = record({ notes: pageOf('Note'), tags: pageOf('Tag') });
  const values = [
    { notes, tags },
    { notes, tags: notes },
  ];
  expect(await verdicts(both, withoutIds, values)).toEqual([true, false]);
});

test('a $ref beside a $dynamicRef applies too', async () => {
  const schema = { ...named('Whole'), $dynamicRef: '#n', ...anchored('n', { minimum: 1 }) };
  expect(await verdicts(schema, { Whole: int }, [1, 0, 1.5])).toEqual([true, false, false]);
});

test.each([
  [{ $dynamicAnchor: 'node' }, { $dynamicRef: '#node' }],
  [{ $recursiveAnchor: true }, { $recursiveRef: '#' }],
])('a tree that is extended by %j is so at every depth', async (anchor, reference) => {
  const schemas = {
    Tree: { $id: 'urn:test:tree', ...anchor, ...record({ 'children?': listOf(reference) }) },
    Named: { $id: 'urn:test:named', ...anchor, $ref: 'urn:test:tree', required: ['name'] },
  };
  const holding = (leaf) => ({ name: 'a', children: [{ name: 'b', children: [leaf] }] });
  expect(await verdicts(named('Named'), schemas, [holding({ name: 'c' }), holding({})])).toEqual([true, false]);
});

test('a discriminator picks a branch in the scope that it stands in', async () => {
  const schemas = {
    Found: { ...record({ kind: text, value: { $dynamicRef: '#value' } }), ...anchored('value') },
    Lost: record({ kind: text }),
    Result: { oneOf: [named('Found'), named('Lost')], discriminator: { propertyName: 'kind' } },
  };
  const values = [1, 'x'].map((value) => ({ kind: 'Found', value }));
  expect(await verdicts({ ...named('Result'), ...anchored('value', int) }, schemas, values)).toEqual([true, false]);
});

test('the outermost anchor on the way decides', async () => {
  const property = fc.asyncProperty(fc.array(fc.boolean(), { maxLength: 5 }), async (binds) => {
    const layers = binds.map((isBound, n) => ({
      $ref: `urn:test:${n + 1}`,
      ...(isBound && anchored('x', { const: n })),
    }));
    const all = [...layers, { $dynamicRef: '#x', ...anchored('x', { const: binds.length }) }];
    const schemas = Object.fromEntries(all.map((schema, n) => [`S${n}`, { $id: `urn:test:${n}`, ...schema }]));
    const accepted = await verdicts(named('S0'), schemas, [...all.keys()]);
    expect(accepted).toEqual(all.map((_, n) => n === [...binds, true].indexOf(true)));
  });
  await fc.assert(property, { numRuns: 30 });
});

test('a schema that leads to no dynamic reference is not copied', async () => {
  const api = await apiOf(v31({ 'GET /a': replying(named('NotePage')) }, withIds));
  const copied = Object.keys(api.schemas).filter((key) => key.includes('~copy'));
  expect(copied).toEqual(['#/components/schemas/Page~copy1', '#/components/schemas/Page~copy2']);
});

test('anchors that combine without end are refused', async () => {
  const names = Array.from({ length: 40 }, (_, n) => `a${n}`);
  const layers = names.map((name, n) => [
    `S${n}`,
    { anyOf: [int, text].map((type) => ({ ...named(`S${n + 1}`), ...anchored(name, type) })) },
  ]);
  const last = { prefixItems: names.map((name) => ({ $dynamicRef: `#${name}` })) };
  const project = makeProject({
    'api.json': v31({ 'GET /a': replying(named('S0')) }, { ...Object.fromEntries(layers), S40: last }),
  });
  const { code, stderr } = await project.waybill(['plan', '--spec', 'api.json']);

  expect(code).toBe(2);
  expect(stderr).toMatch(/api\.json:\d+.*more than 50000 schemas/s);
});

describe('in a run', () => {
  const spec = v31(
    {
      'GET /notes': replying(named('NotePage')),
      'GET /notes/{id}': replying(named('Note')),
      'POST /search': { requestBody: { required: true, ...json(named('TagPage')) } },
    },
    withIds,
  );

  async function run(page, ...flags) {
    const server = await startServer(({ path }) => {
      if (path === '/search') return { status: 204 };
      return { json: path === '/notes' ? page : notes.rows[0] };
    });
    const project = makeProject({ 'api.json': spec });
    return { server, ...(await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url, ...flags])) };
  }

  test('an id comes from the rows of a page', async () => {
    expect((await run(notes)).server.routes()).toContain('GET /notes/7');
  });

  test('a body is made with the rows of its page', async () => {
    const { server } = await run(notes);
    const { json: body } = server.seen.find(({ path }) => path === '/search');
    expect(body).toEqual({ rows: [{ id: expect.any(String), colour: expect.any(String) }] });
  });

  test('a wrong row is told at the schema of the row', async () => {
    const { output } = await run({ rows: [{ id: 7, title: 1 }] });
    expect(output).toMatch(/\$\.rows\[0\]\.title: expected a string, got 1 +\(Note\.title, api\.json:\d+\)/);
  });

  test('a wrong page is told at the generic schema', async () => {
    expect((await run({ rows: 1 })).output).toMatch(/\(Page\.rows, api\.json:\d+\)/);
  });

  test('a field that the row does not declare fails under --strict', async () => {
    const { code, output } = await run({ rows: [{ ...notes.rows[0], colour: 'a' }] }, '--strict');
    expect(code).toBe(1);
    expect(output).toContain('$.rows[0].colour');
  });

  test('stock Newman fails the rows of another page', async () => {
    const server = await startServer(() => ({ json: tags }));
    const project = makeProject({ 'api.json': spec });
    await project.waybill(['build', '--spec', 'api.json', '--only', 'GET /notes', '--out', 'c.json']);
    expect((await project.runInNewman('c.json', { baseUrl: server.url })).output).toContain('$.rows[0].title');
  });

  test('the mock serves the rows of the page', async () => {
    const { ask } = await serve({ spec });
    expect((await ask('GET /notes')).json.rows[0]).toEqual({ id: expect.any(Number), title: expect.any(String) });
  });

  test('the mock refuses the rows of another page', async () => {
    const { ask } = await serve({ spec });
    const refusal = await ask('POST /search', { 'content-type': 'application/json' }, JSON.stringify(notes));
    expect(refusal.json.faults.map(({ at }) => at)).toEqual(['$.rows[0].id', '$.rows[0].colour']);
  });
});
