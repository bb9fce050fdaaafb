import { describe, expect, test } from 'vitest';
import { load } from '../support/load.js';
import { int, named, openapi, text } from '../support/openapi.js';

const key = (name) => named(name).$ref;

async function read(schemas, version = '3.0.3') {
  const { api, warnings } = await load(openapi({ 'GET /': {} }, { schemas, openapi: version }));
  return { schema: api.schemas[key('It')], table: api.schemas, codes: warnings.map(({ code }) => code) };
}

test.each([
  [
    { minimum: 1, exclusiveMinimum: true, maximum: 9, exclusiveMaximum: false },
    { exclusiveMinimum: 1, maximum: 9 },
  ],
  [
    { maximum: 9223372036854775807n, maxLength: '5' },
    { maximum: 9223372036854775807n, maxLength: 5 },
  ],
  [
    { example: 1, examples: [2], 'x-nullable': true, xml: {}, 'x-any': 1 },
    { examples: [1, 2], nullable: true },
  ],
  [{ examples: { one: { value: 1 } } }, { examples: [1] }],
  [
    { items: [int, text], additionalItems: false },
    { prefixItems: [int, text], items: { not: {} } },
  ],
  [
    { properties: { a: true, b: false }, additionalProperties: true, unevaluatedProperties: false },
    { properties: { a: {}, b: { not: {} } }, additionalProperties: {}, unevaluatedProperties: false },
  ],
  [{ dependencies: { a: ['b'], c: int } }, { dependentRequired: { a: ['b'] }, dependentSchemas: { c: int } }],
  [
    { type: ['string', null], const: null },
    { type: ['string', 'null'], const: null },
  ],
  [{ xml: { name: 'pet', wrapped: true, attribute: false, 'x-a': 1 } }, { xml: { name: 'pet', wrapped: true } }],
  [{ type: 'file' }, { type: 'string', format: 'binary' }],
  [
    { ...text, contentMediaType: 'image/png' },
    { ...text, format: 'binary' },
  ],
  [
    { ...text, contentMediaType: 'image/png', contentEncoding: 'base64' },
    { ...text, format: 'base64' },
  ],
  [
    { ...int, enum: ['1', 2], default: '2' },
    { ...int, enum: [1, 2], default: 2 },
  ],
  [{ pattern: '\\A\\p{Alnum}\\_\\z' }, { pattern: '\\A\\p{Alnum}\\_\\z' }],
  [{ example: { $ref: 'http://127.0.0.1:1/Users/1' } }, { examples: [{ $ref: 'http://127.0.0.1:1/Users/1' }] }],
])('schema %# is normalised', async (It, schema) => {
  const found = await read({ It });
  expect([found.schema, found.codes]).toEqual([schema, []]);
});

test.each([
  ['unknown-type', { type: 'Int' }, int],
  ['unknown-type', { type: 'money' }, {}],
  ['unknown-type', { format: 'iso', type: 'date' }, { ...text, format: 'iso' }],
  ['bad-pattern', { pattern: '(a' }, {}],
  ['bad-pattern', { pattern: '[a-z&&[^b]]' }, {}],
  ['bad-keyword', { multipleOf: 0 }, {}],
  ['bad-keyword', { enum: [] }, {}],
  ['bad-keyword', { items: 'string' }, { items: text }],
  ['misplaced-keyword', { properties: { a: { ...int, required: true } } }, { properties: { a: int }, required: ['a'] }],
  ['misplaced-keyword', { type: 'array', items: text, enum: [1] }, { type: 'array', items: { ...text, enum: ['1'] } }],
  ['dangling-ref', { items: named('Gone') }, { items: {} }],
  ['ref-loop', named('It'), {}],
])('%s is a warning for %j', async (code, It, schema) => {
  const found = await read({ It });
  expect([found.schema, found.codes]).toEqual([schema, [code]]);
});

test('properties named like keywords are left alone', async () => {
  const names = ['type', 'example', '$ref', 'required', 'properties', 'x-id', '__proto__', 'constructor', '$id'];
  const properties = Object.fromEntries(names.map((name) => [name, text]));
  const { schema, codes } = await read({ It: { properties } });
  expect([Object.entries(schema.properties), codes]).toEqual([Object.entries(properties), []]);
});

test('beside a $ref, 3.0 keeps annotations and 3.1 keeps all', async () => {
  const annotated = { ...named('Name'), nullable: true, readOnly: true, description: 'Whose' };
  const schemas = { It: { ...annotated, maxLength: 3 }, Name: text };
  expect((await read(schemas)).schema).toEqual(annotated);
  expect((await read(schemas, '3.1.0')).schema).toEqual(schemas.It);
});

test('$defs, $anchor and $id are found', async () => {
  const { schema, codes } = await read(
    {
      It: {
        anyOf: ['#/$defs/a', '#tag', 'urn:example:other', 'urn:example:other#/$defs/b'].map(($ref) => ({ $ref })),
        $defs: { a: int, tagged: { $anchor: 'tag' } },
      },
      Other: { $id: 'urn:example:other', $defs: { b: int } },
    },
    '3.1.0',
  );
  expect(schema.anyOf).toEqual(['It/$defs/a', 'It/$defs/tagged', 'Other', 'Other/$defs/b'].map(named));
  expect(codes).toEqual([]);
});

test('a map of properties may be a $ref, even to itself', async () => {
  const { schema, table } = await read({ It: { properties: { next: { properties: named('It/properties') } } } });
  const next = { properties: { next: named('It/properties/next') } };
  expect([schema.properties.next, table[key('It/properties/next')]]).toEqual([next, next]);
});

test('a chain of schemas may be longer than the stack', async () => {
  const links = Array.from({ length: 10_000 }, (_, n) => [`S${n}`, { items: named(`S${(n + 1) % 10_000}`) }]);
  expect(Object.keys((await read(Object.fromEntries(links))).table)).toHaveLength(10_000);
});

test('unquoted text stays as typed, at any depth and through $refs', async () => {
  const { api } = await load(`
openapi: 3.1
info: { version: 1.0 }
paths:
  /:
    get:
      parameters: [{ in: query, name: 01, schema: { $ref: '#/components/schemas/Code' }, example: 007 }]
components:
  schemas:
    Code: { type: string, enum: [1.10, True, NO, null], default: 1e3 }
    It:
      allOf: [{ properties: { codes: { items: { $ref: '#/components/schemas/Code' } } } }]
      example: { codes: [0x10], price: 1.10 }`);
  expect(api).toMatchObject({ version: '1.0', specVersion: '3.1' });
  expect(api.operations[0].parameters[0]).toMatchObject({ name: '01', examples: [{ value: '007' }] });
  expect(api.schemas[key('Code')]).toEqual({ ...text, enum: ['1.10', 'True', 'NO', null], default: '1e3' });
  expect(api.schemas[key('It')].examples).toEqual([{ codes: ['0x10'], price: 1.1 }]);
});

describe('a discriminator maps', () => {
  const mapping = async (schemas) => (await read(schemas)).schema.discriminator.mapping;

  test('the names given, then the other alternatives', async () => {
    const discriminator = { propertyName: 'kind', mapping: { cat: 'Cat', dog: key('Dog') } };
    const It = { oneOf: ['Cat', 'Dog', 'Eel'].map(named), discriminator };
    expect(await mapping({ It, Cat: {}, Dog: {}, Eel: {} })).toEqual({
      cat: key('Cat'),
      dog: key('Dog'),
      Eel: key('Eel'),
    });
  });

  test('heirs of heirs, and the parent', async () => {
    const heirs = { Cat: { allOf: [named('It')] }, Lion: { allOf: [named('Cat')], 'x-discriminator-value': 'lion' } };
    expect(await mapping({ It: { discriminator: 'kind' }, ...heirs, Other: {} })).toEqual({
      Cat: key('Cat'),
      lion: key('Lion'),
      It: key('It'),
    });
  });
});
