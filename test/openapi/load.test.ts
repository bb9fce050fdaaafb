import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../src/core/diagnostic.js';
import { InputError, valueAt } from '../../src/core/index.js';
import { load } from '../support/load.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';

const told = async (document) =>
  (await load(document)).warnings.map((warning) => formatDiagnostic(warning).split('\n')[0]);

test.each([
  ['', /empty/],
  ['<!doctype html><title>Sign in</title>', /HTML/],
  [{ info: { name: 'Pets' }, item: [] }, /Postman collection.*--collection/s],
  [{ asyncapi: '3.0.0' }, /AsyncAPI/],
  [{ message: 'Not found' }, /no "openapi" or "swagger" field/],
  ['version https://git-lfs.github.com/spec/v1\nsize 1', /Git LFS/],
  ['# next\nopenapi: 4.0.0', /^api\.yaml:2: Version 4\.0\.0/],
  ['openapi: 3.0.3\npaths: {}', /^api\.yaml:2: .*no operation/],
  ['openapi: 3.0.3\npaths:\n  /a: { get: {} }\n  /a: { put: {} }', /^api\.yaml:4: .*line 3.*\[duplicate-key\]/],
  ['{"openapi": "3.0.3", "paths": {"/a": {"get": {},\n"get": {}}}}', /^api\.yaml:2: .*\[duplicate-key\]/],
])('refuses %j', (document, message) => expect(load(document)).rejects.toThrow(message));

test('whatever is not tested is told, with its line', async () => {
  const warnings = await told(`openapi: 3.1.0
paths:
  /a:
    GET: &read { operationId: read, responses: { 200: {} } }
    gett: *read
    /b: { get: *read }
    put: soon
    post:
      <<: *read
      summary: One
      summary: !Sub Two
      delete: *read
webhooks: { made: { post: *read } }
/c: { get: *read }`);
  expect(warnings.map((warning) => warning.replace(/ .* /, ' '))).toEqual([
    'api.yaml:11: [duplicate-key]',
    ...[5, 6, 7, 12, 14].map((line) => `api.yaml:${line}: [operation-not-read]`),
    'api.yaml:4: [duplicate-operation-id]',
    'api.yaml:13: [webhooks-not-tested]',
  ]);
});

test('repeated warnings are folded', async () => {
  const schemas = Object.fromEntries([...'aabcdef'].map((type, index) => [index, { type }]));
  expect(await told(openapi({ 'GET /': {} }, { schemas }))).toEqual([
    expect.stringContaining('"a" is not a type'),
    expect.stringContaining('"b" is not a type'),
    expect.stringMatching(/"c" is not a type.*\(4 more of this kind\.\)/),
  ]);
});

test('any damage to a spec gives a whole Api or an InputError', async () => {
  const spec = () =>
    structuredClone(
      openapi(
        {
          'PUT /a/{id}': {
            tags: ['a'],
            security: [{ key: [] }],
            parameters: [
              { in: 'query', name: 'q', style: 'form', schema: listOf(int), examples: { a: { value: [1] } } },
            ],
            requestBody: json(named('A')),
            responses: {
              200: { ...json(named('B')), headers: { a: { schema: text } }, links: { a: { operationRef: '#' } } },
            },
          },
          'POST /b': { parameters: [{ in: 'formData', name: 'f', ...text }], responses: { 200: { schema: int } } },
        },
        {
          schemas: {
            A: {
              ...record({ b: named('B') }),
              example: { b: { b: 1 } },
              discriminator: { propertyName: 'b', mapping: { b: 'B' } },
            },
            B: { allOf: [named('A')], enum: [1], pattern: 'a', minimum: 1 },
          },
          securitySchemes: { key: { type: 'apiKey', in: 'query', name: 'key' } },
          servers: [{ url: '/{a}', variables: { a: { default: 'a' } } }],
        },
      ),
    );
  const ways = (value, way) =>
    typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[...way, key], ...ways(value[key], [...way, key])])
      : [];
  const refs = ['#', '', 'gone', '%', 'a%2Fb', '#/paths', '#/components/schemas', named('A').$ref, named('B').$ref];
  const junk = fc.constantFrom(null, true, 0, '', 'x', [], [null], [[]], {}, ...refs.map(($ref) => ({ $ref })));
  const damages = fc.array(fc.tuple(fc.constantFrom(...ways(spec(), [])), junk), { minLength: 1, maxLength: 4 });

  await fc.assert(
    fc.asyncProperty(damages, async (damage) => {
      const document = spec();
      for (const [way, value] of damage)
        Reflect.set(Object(valueAt(document, way.slice(0, -1))), way.at(-1), structuredClone(value));
      const loaded = await load(document).catch((error) => error);
      if (loaded instanceof Error) return void expect(loaded).toBeInstanceOf(InputError);
      const plain = JSON.stringify(loaded.api, (key, value) =>
        ['examples', 'enum'].includes(key) ? undefined : value,
      );
      for (const [, key] of plain.matchAll(/"\$ref":"(.*?)"/g)) expect(Object.keys(loaded.api.schemas)).toContain(key);
    }),
    { numRuns: 200 },
  );
});
