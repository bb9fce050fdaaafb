import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { appendPointer } from '../../src/core/index.js';
import { loadApi } from '../../src/openapi/index.js';
import { apiOf, load } from '../support/load.js';
import { int, json, named, openapi, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const replying = (schema, more) => openapi({ 'GET /a': { responses: { 200: json(schema) } } }, more);
const replySchema = (api) => api.operations[0].replies[200].content[0].schema;

describe('several files', () => {
  const files = {
    'spec/api.yaml':
      'openapi: 3.0.3\npaths: { $ref: paths/all.yaml }\ncomponents: { schemas: { $ref: my%20schemas/all.yaml } }',
    'spec/paths/all.yaml': '/trees:\n  $ref: trees.yaml\n  parameters: [{ $ref: ../../shared.json#/page }]',
    'spec/paths/trees.yaml': 'summary: Trees\nget: { $ref: list.yaml }',
    'spec/paths/list.yaml': `responses:
  200:
    content:
      application/json:
        schema: { $ref: '../api.yaml#/components/schemas/Tree' }
        examples: { oak: { $ref: '../../shared.json#/oak' } }`,
    'spec/my schemas/all.yaml': 'Tree: { $ref: ./Tree.yaml }\nOak: { $ref: oak-tree.yaml }',
    'spec/my schemas/Tree.yaml':
      "discriminator: { propertyName: kind }\nproperties:\n  next: { $ref: '#' }\n  oak: { $ref: '#/components/schemas/Oak' }",
    'spec/my schemas/oak-tree.yaml': 'allOf: [{ $ref: Tree.yaml }]',
    'shared.json': { page: { in: 'query', name: 'page', schema: int }, oak: { value: { kind: 'Oak' } } },
  };

  test('are joined wherever a $ref stands', async () => {
    const { api, warnings, locate } = await loadApi('spec/api.yaml', { cwd: makeProject(files).dir });
    const [operation] = api.operations;
    expect(warnings).toEqual([]);
    expect(operation.parameters[0].schema).toEqual({ $ref: '../shared.json#/page/schema' });
    expect(operation.replies[200].content[0].examples).toEqual([{ name: 'oak', value: { kind: 'Oak' } }]);
    expect(api.schemas['my%20schemas/Tree.yaml#']).toEqual({
      discriminator: {
        propertyName: 'kind',
        mapping: { Oak: 'my%20schemas/oak-tree.yaml#', Tree: 'my%20schemas/Tree.yaml#' },
      },
      properties: { next: { $ref: 'my%20schemas/Tree.yaml#' }, oak: { $ref: 'my%20schemas/all.yaml#/Oak' } },
    });
    expect(locate(operation.pointer)).toEqual({ file: 'spec/paths/list.yaml', line: 1 });
    expect(locate('my%20schemas/Tree.yaml#/properties/oak/type')).toEqual({
      file: 'spec/my schemas/Tree.yaml',
      line: 4,
    });
  });

  test('give the same from any folder, and from a URL', async () => {
    const project = makeProject(files);
    const server = await startServer(({ path }) => ({ body: project.read(decodeURI(path)) }));
    const { api } = await loadApi('spec/api.yaml', { cwd: project.dir });
    for (const location of ['../api.yaml', project.path('spec/api.yaml'), `${server.url}/spec/api.yaml`]) {
      expect((await loadApi(location, { cwd: project.path('spec/paths') })).api).toEqual(api);
    }
    expect(server.seen).toHaveLength(Object.keys(files).length);
  });

  test('a flaw in another file is told on its own line', async () => {
    const { dir } = makeProject({ 'api.json': replying({ $ref: 'b.yaml' }), 'b.yaml': 'a: 1\nb: [' });
    await expect(loadApi('api.json', { cwd: dir })).rejects.toThrow(/^b\.yaml:2: .*\[bad-yaml\]/);
  });
});

describe('from a URL', () => {
  test('a local file is out of reach', async () => {
    const $ref = pathToFileURL(makeProject().write('local.json', text)).href;
    const server = await startServer(() => ({ json: replying({ $ref }) }));
    await expect(loadApi(server.url, { cwd: '.' })).rejects.toThrow('may not read a local file');
  });

  test('only the own origin sees the headers, and data is not fetched', async () => {
    const other = await startServer(() => ({ json: int }));
    const schema = { allOf: [{ $ref: 'b' }, { $ref: `${other.url}/c` }], example: { $ref: `${other.url}/data` } };
    const own = await startServer(({ path }) => ({ json: path === '/a' ? replying(schema) : int }));
    await loadApi(`${own.url}/a`, { cwd: '.', headers: { 'X-Key': 'k' } });
    const sent = [...own.seen, ...other.seen].map(({ path, headers }) => [path, headers['x-key']]);
    expect(sent).toEqual([
      ['/a', 'k'],
      ['/b', 'k'],
      ['/c', undefined],
    ]);
  });
});

describe('a broken $ref', () => {
  const schemas = { Pet: { items: named('Tga') }, Tag: text };

  test.each([
    [replying(named('Pet'), { schemas }), /^api\.yaml:\d+: .*schemas\/Tga.*\n.*Did you mean "Tag"/],
    [openapi({ 'POST /a': { requestBody: json(named('Pet')) } }, { schemas }), /schemas\/Tga/],
    [openapi({ 'GET /a': { responses: { 200: json(named('Pet')), 400: json(named('Pet')) } } }, { schemas }), /Tga/],
    [openapi({ 'GET /a': { parameters: [{ $ref: '#/gone' }] } }), /#\/gone/],
    [openapi({}, { paths: { '/a': { $ref: 'gone.yaml' } } }), /gone\.yaml.*no such file/],
    [replying(named('A'), { schemas: { A: named('B'), B: named('A') } }), /\[ref-loop\]/],
    [replying(named('A/x'), { schemas: { A: named('A/x/x/x/x') } }), /\[dangling-ref\]/],
    [replying(named('constructor')), /\[dangling-ref\]/],
  ])('stops a build that needs it: %#', async (document, message) => {
    await expect(load(document)).rejects.toThrow(message);
  });

  test.each([
    [replying(text, { schemas })],
    [openapi({ 'GET /a': { responses: { 200: json(text), 404: json(named('Pet')) } } }, { schemas })],
    [openapi({ 'GET /a': { responses: { 200: json(text), default: { $ref: '#/gone' } } } })],
    [replying({ ...text, example: { $ref: 'gone.json' } })],
    [replying({ discriminator: { propertyName: 'kind', mapping: { a: 'Gone' } } })],
    [openapi({ 'GET /a': { description: { $ref: 'gone.md' } } })],
  ])('is a warning elsewhere: %#', async (document) => {
    expect((await load(document)).warnings).toMatchObject([{ code: 'dangling-ref' }]);
  });
});

test('a schema of any name is found, whether or not the $ref is percent-encoded', async () => {
  const names = fc
    .string({ minLength: 1, unit: fc.constantFrom(...'a/~%25 #{é«.') })
    .filter((name) => name === name.trim());
  await fc.assert(
    fc.asyncProperty(names, fc.boolean(), async (name, isEncoded) => {
      const key = appendPointer('#/components/schemas', name);
      const api = await apiOf(replying({ $ref: isEncoded ? encodeURI(key) : key }, { schemas: { [name]: int } }));
      expect([replySchema(api), api.schemas]).toEqual([{ $ref: key }, { [key]: int }]);
    }),
  );
});
