import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createSampler } from '../../../src/openapi/index.js';
import { ajvAccepts, anySchema, anyValue, table } from '../../schema/support.js';
import { int, listOf, named, record, text } from '../../support/openapi.js';

const sample = (schema, options = {}, schemas = {}) =>
  createSampler(table(schemas)).sample(schema, { direction: 'request', ...options });
const reply = { direction: 'reply' };

describe('examples', () => {
  it.each([
    ['the caller’s before the schema’s', { ...int, examples: [2], default: 3 }, [1], 1],
    ['the schema’s before its default', { ...int, examples: [2], default: 3 }, [], 2],
    ['a default before an enum', { enum: ['a', 'b'], default: 'b' }, [], 'b'],
    ['the first that is valid', { ...int, minimum: 5, examples: [1, 7] }, ['many'], 7],
    ['one that the description quotes', { ...text, description: 'The zone (e.g. “example.com.”)' }, [], 'example.com.'],
    ['no template from a description', { ...text, description: 'Such as `shops/{shop}`' }, [], 'example'],
    ['base64 where only the description asks for it', { ...text, description: 'Base64 encoded' }, [], 'ZXhhbXBsZQ=='],
    ['zero', { ...int, examples: [0] }, [], 0],
    ['empty text', { ...text, examples: [''] }, [], ''],
    ['a number in quotes', int, ['5'], 5],
    ['text without quotes', text, [5], '5'],
    ['a lone item for a list', listOf(int), [5], [5]],
    ['an enum value in another case', { enum: ['NEW', 'OLD'] }, ['old'], 'OLD'],
    ['a date-time without a zone', { ...text, format: 'date-time' }, ['2022-03-31 13:57:56'], '2022-03-31T13:57:56Z'],
    ['an object as JSON text', record({ n: int }), ['{"n":4}'], { n: 4 }],
    [
      'the fields that fit of one that does not',
      record({ n: int, 'note?': text, id: int }),
      [{ n: '4', note: 'x' }],
      { n: 4, note: 'x', id: 1 },
    ],
    ['a 64-bit id', { ...int, format: 'int64' }, [9007199254740993n], 9007199254740993n],
  ])('takes %s', (_, schema, examples, expected) => {
    expect(sample(schema, { examples })).toEqual(expected);
  });

  it('strips the fields of the other direction at any depth', () => {
    const schemas = { Id: { ...int, readOnly: true } };
    const schema = listOf({ oneOf: [record({ id: named('Id'), secret: { ...text, writeOnly: true } }), int] });
    const examples = [[{ id: 7, secret: 's' }]];
    expect(sample(schema, { examples }, schemas)).toEqual([{ secret: 's' }]);
    expect(sample(schema, { examples, ...reply }, schemas)).toEqual([{ id: 7 }]);
  });
});

describe('values made from a schema', () => {
  const unique = (items, minItems) => ({ ...listOf(items), minItems, uniqueItems: true });

  it.each([
    { ...text, pattern: '^[A-Z]{3}-\\d{4}$' },
    { ...text, pattern: '^[0-9a-f]+$', minLength: 40, maxLength: 40 },
    { ...text, pattern: '^(\\d+\\.)+\\d+$', maxLength: 3 },
    { ...text, pattern: '^arn:', minLength: 20 },
    { ...text, pattern: '^\\p{Script=Greek}{2,}$' },
    { ...text, pattern: '^(?=.*[A-Z])(?=.*\\d)(?=.*[!@#]).{10,}$' },
    { ...text, pattern: '^(?<half>[a-c]{2})-\\1(?<!x)$' },
    { allOf: [{ pattern: '^[a-z]+$' }, { pattern: '^q' }] },
    { ...text, format: 'email', minLength: 30 },
    { ...text, format: 'uri', maxLength: 15 },
    { ...text, format: 'byte', minLength: 21 },
    { ...text, maxLength: 0 },
    ...['date', 'date-time', 'time', 'duration', 'hostname', 'ipv4', 'ipv6', 'uuid', 'regex', 'json-pointer'].map(
      (format) => unique({ ...text, format }, 3),
    ),
    { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 0.001 },
    { type: 'number', minimum: 0.3, maximum: 0.9, multipleOf: 0.25 },
    { ...int, exclusiveMaximum: -5 },
    { ...int, minimum: 3, multipleOf: 2.5 },
    { allOf: [{ ...int, multipleOf: 14 }, { multipleOf: 21 }] },
    { ...int, not: { enum: [1, 2] } },
    unique({ ...text, maxLength: 1 }, 10),
    unique({ ...int, minimum: -3, maximum: 3 }, 7),
    unique(record({ 'on?': { type: 'boolean' } }), 3),
    unique(record({ id: { ...int, examples: [4] } }), 3),
    { type: 'array', prefixItems: [text, int], items: { not: {} } },
    { ...listOf(int), contains: { minimum: 10 }, minContains: 2, maxContains: 2, minItems: 4 },
    { type: 'object', minProperties: 3, propertyNames: { pattern: '^[A-Z]{2}$' }, additionalProperties: int },
    { type: 'object', minProperties: 2, patternProperties: { '^x-': int }, additionalProperties: false },
    { ...record({ card: text, 'cvc?': int }), dependentRequired: { card: ['cvc'] } },
    { ...record({ card: text }), dependentSchemas: { card: record({ cvc: int }) } },
    JSON.parse('{ "required": ["kind"], "if": { "required": ["kind"] }, "then": { "required": ["size"] } }'),
    {
      ...record({ 'a?': { ...int, examples: [1] }, 'b?': { ...int, examples: [1] } }),
      oneOf: [{ required: ['a'] }, { required: ['b'] }],
    },
    { oneOf: [{ type: 'number' }, int] },
    { oneOf: ['a?', 'b?'].map((name) => ({ ...record({ [name]: int }), additionalProperties: false })) },
  ])('obeys %j', (schema) => {
    const value = sample(schema);
    expect(ajvAccepts(schema, value), JSON.stringify(value)).toBe(true);
  });

  it.each([
    ['contactEmail', text, 'user@example.com'],
    ['callback_url', text, 'https://example.com/'],
    ['currency', text, 'USD'],
    ['country', { ...text, minLength: 3, maxLength: 3 }, 'USA'],
    ['per_page', int, 10],
    ['limit', { ...int, maximum: 5 }, 5],
    ['n', { ...int, minimum: 11, maximum: 19, multipleOf: 7 }, 14],
    ['n', { ...int, exclusiveMinimum: 9007199254740993n }, 9007199254740994n],
    ['emails', listOf(text), ['user@example.com']],
    ['state', { enum: [null, '', 'open'] }, 'open'],
    ['size', { anyOf: [{ type: 'null' }, int] }, 1],
  ])('suits the name %s', (name, schema, expected) => {
    expect(sample(schema, { name })).toEqual(expected);
  });

  it('treats __proto__ and constructor as plain names', () => {
    const value = sample(record({ ['__proto__']: int, constructor: int }));
    expect(JSON.stringify(value)).toBe('{"__proto__":1,"constructor":1}');
  });
});

describe('optional fields', () => {
  const schema = record({
    'a?': { ...int, examples: [5] },
    'b?': record({ 'c?': int }),
    'id?': { ...int, readOnly: true },
  });

  it('are those with an example in a request, and all in a reply', () => {
    expect(sample(schema)).toEqual({ a: 5 });
    expect(sample(schema, reply)).toEqual({ a: 5, b: { c: 1 }, id: 1 });
  });

  it('are the caller’s choice', () => {
    const asked = [];
    const wantsOptional = ({ name, depth }) => asked.push(`${name} at ${depth}`) && name !== 'a';
    expect(sample(schema, { wantsOptional })).toEqual({ b: { c: 1 } });
    expect(asked).toEqual(['a at 0', 'b at 0', 'c at 1']);
  });

  it('are left out when nothing fits them', () => {
    expect(sample(record({ 'a?': { ...int, minimum: 2, maximum: 1 }, 'b?': int }), reply)).toEqual({ b: 1 });
  });
});

describe('discriminators', () => {
  const discriminator = { propertyName: 'kind', mapping: { Cat: named('Cat').$ref, feline: named('Cat').$ref } };

  it('hold the key that the spec wrote out', () => {
    const schemas = { Cat: record({ 'kind?': text }) };
    expect(sample({ oneOf: [named('Cat')], discriminator }, {}, schemas)).toEqual({ kind: 'feline' });
  });

  it('are found in a part of the parent, and through an alias', () => {
    const schemas = {
      Pet: {
        allOf: [
          {
            ...record({ kind: text }),
            discriminator: { propertyName: 'kind', mapping: { Pet: named('Pet').$ref, cat: named('Alias').$ref } },
          },
        ],
      },
      Alias: named('Cat'),
      Cat: { allOf: [named('Pet')] },
    };
    expect(['Pet', 'Cat'].map((name) => sample(named(name), {}, schemas).kind)).toEqual(['cat', 'cat']);
  });

  it.each(['Pet', 'Cat'])('make a child for %s', (name) => {
    const schemas = {
      Pet: { ...record({ kind: text }), discriminator },
      Cat: { allOf: [named('Pet'), record({ lives: int })] },
    };
    expect(sample(named(name), {}, schemas)).toEqual({ kind: 'feline', lives: 1 });
  });
});

describe('a schema that nothing satisfies', () => {
  it('keeps its example', () => {
    expect(sample({ ...text, pattern: '^[a-z]$', minLength: 4, examples: ['abcd'] })).toBe('abcd');
  });

  it('fits the alternatives that it cannot tell apart', () => {
    expect(sample({ oneOf: [listOf(text), listOf(text)] }, { examples: ['US'] })).toEqual(['US']);
  });

  it('still gets fields of the declared types', () => {
    expect(sample({ additionalProperties: false, allOf: [record({ n: int })] })).toEqual({ n: 1 });
  });
});

describe('recursion and size', () => {
  it.each([
    ['a list', record({ children: listOf(named('Node')) }), { children: [{ children: [] }] }],
    ['an optional field', record({ 'next?': named('Node') }), { next: {} }],
    ['a nullable field', record({ next: { nullable: true, allOf: [named('Node')] } }), { next: { next: null } }],
    ['an alternative', { oneOf: [record({ left: named('Node'), right: named('Node') }), int] }, { left: 1, right: 1 }],
  ])('ends at %s', (_, Node, expected) => {
    expect(sample(named('Node'), reply, { Node })).toEqual(expected);
  });

  it('gives up on a schema that never ends', () => {
    const Node = record({ a: named('Node'), b: named('Node') });
    expect(Object.keys(sample(named('Node'), {}, { Node }))).toEqual(['a', 'b']);
  });

  it.each([
    ['^((a{1000}){1000}){1000}$', 0],
    ['^((((){1000}){1000}){1000}){1000}a$', 2],
    [String.raw`^(\w*)*\1!(?=x)$`, 60],
  ])('gives up on the pattern %s', (pattern, minLength) => {
    expect(sample({ ...text, pattern, minLength })).toBe('example');
  });

  it('takes the branch of a pattern that it can write', () => {
    expect(sample({ ...text, pattern: '^(a{1000000000}|b{3})$' })).toBe('bbb');
  });

  it('goes down twelve required levels', () => {
    const nested = (depth) => (depth === 0 ? int : record({ down: nested(depth - 1) }));
    expect(JSON.stringify(sample(nested(12)))).toBe(`${'{"down":'.repeat(12)}1${'}'.repeat(12)}`);
  });

  it('keeps a reply small when every schema links to every other', () => {
    const names = Array.from({ length: 40 }, (_, index) => `T${index}`);
    const linked = () => record({ id: int, ...Object.fromEntries(names.map((name) => [`${name}?`, named(name)])) });
    const value = sample(named('T0'), reply, Object.fromEntries(names.map((name) => [name, linked()])));
    expect(Object.keys(value)).toHaveLength(41);
    expect(JSON.stringify(value).length).toBeLessThan(10_000);
  });
});

describe('for any schema', () => {
  it('the sample is valid whenever another value shows that one exists', () => {
    // Breaking an arbitrary schema on purpose, as `not` asks, is beyond the sampler.
    const positive = anySchema.filter((schema) => !JSON.stringify(schema).includes('"not"'));
    const schemas = fc.sample(positive, { seed: 1, numRuns: 200 });
    const witnesses = fc.sample(anyValue, { seed: 1, numRuns: 40 });
    const possible = schemas.filter((schema) => witnesses.some((value) => ajvAccepts(schema, value)));
    expect(possible.length).toBeGreaterThan(150);
    expect(
      possible.filter((schema) => !ajvAccepts(schema, sample(schema))).map((schema) => JSON.stringify(schema)),
    ).toEqual([]);
  });

  it('the sample does not depend on those before it', () => {
    const schemas = [
      ...fc.sample(anySchema, { seed: 2, numRuns: 100 }),
      ...['^[a-z]{3}\\d+$', '^(a|b){9}$'].map((pattern) => ({ pattern })),
    ];
    const sampler = createSampler({});
    const all = (list) => list.map((schema) => sampler.sample(schema, reply));
    expect(all(schemas.toReversed()).toReversed()).toEqual(all(schemas));
  });
});
