import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toJsonPath } from '../../src/core/index.js';
import { createValidator } from '../../src/schema/index.js';
import { int, listOf, named, record, text } from '../support/openapi.js';
import { ajvAccepts, anySchema, anyValue, table } from './support.js';

const mismatches = (value, schema, schemas = {}, direction = 'reply') =>
  createValidator(table(schemas)).validate(value, schema, direction);
const faults = (...args) => mismatches(...args).map(({ keys, expected }) => `${toJsonPath(keys)}: ${expected}`);
const format = (name, type = 'string') => ({ type, format: name });
const mapping = (names) => Object.fromEntries(Object.entries(names).map(([tag, name]) => [tag, named(name).$ref]));

it('agrees with Ajv', () => {
  const agrees = (schema, values) => {
    for (const value of values)
      expect(faults(value, schema).length === 0, JSON.stringify(value)).toBe(ajvAccepts(schema, value));
  };
  fc.assert(fc.property(anySchema, fc.array(anyValue, { minLength: 10 }), agrees), { seed: 1, numRuns: 250 });
});

describe('a mismatch', () => {
  it('has its keys, words, value and place in the spec', () => {
    const schemas = { Order: record({ 'a/b': listOf(named('Line')), id: int }), Line: { allOf: [record({ n: int })] } };
    expect(mismatches({ 'a/b': [{ n: 1 }, { n: null }] }, named('Order'), schemas)).toEqual([
      {
        keys: ['a/b', 1, 'n'],
        keyword: 'type',
        expected: 'an integer',
        actual: null,
        pointer: '#/components/schemas/Line/allOf/0/properties/n',
      },
      { keys: ['id'], keyword: 'required', expected: 'an integer', pointer: '#/components/schemas/Order' },
    ]);
  });

  it('stands once for each place', () => {
    const part = record({ n: { ...int, enum: [1] } });
    expect(faults({ n: 'x' }, { allOf: [part, { ...part }] })).toEqual(['$.n: an integer']);
  });

  it('is not crowded out by one that every item repeats', () => {
    const found = faults({ list: Array(5000).fill('x'), total: 'x' }, record({ list: listOf(int), total: int }));
    expect(found).toHaveLength(100);
    expect(found.at(-1)).toBe('$.total: an integer');
  });
});

it.each([
  [
    format('date-time'),
    ['2022-03-31T13:57:56+03:00', '2022-03-31t13:57:56.123456z'],
    ['2022-03-31 13:57:56Z', '2022-03-31T13:57:56', '2022-03-31'],
  ],
  [format('date'), ['2024-02-29'], ['2023-02-30', '31.01.2023']],
  [format('byte'), ['', 'YQ==', 'YWJj\nYWJj'], ['YQ', 'a b!']],
  [format('duration'), ['PT0.5S', 'PT1H5S', 'P2W'], ['P', 'PT', '5s']],
  [format('iri'), ['https://é.example/é'], ['not one']],
  [format('uri'), ['http://[::ffff:10.0.3.4]/', 'http://087.10.0.1/'], ['http://[::ffff:1.02.3.4]/']],
  [format('uri-reference'), ['./a:b', 'a/b:c', '?a:b', 'urn:a'], ['1:b', ':b', '/a"b', '//[::ffff:1.2.3.04]']],
  [format('base64'), ['not base64 %'], []],
  [format('idn-email'), ['é@é.example'], ['é']],
  [format('regex'), ['a\\-b', '\\p{L}'], ['(']],
  [format('hostname'), ['example.com.'], ['a b']],
  [format('constructor'), ['anything'], [1]],
  [format('int32', 'integer'), [-(2 ** 31)], [2 ** 31, 2n ** 60n]],
  [format('int64', 'integer'), [2n ** 63n - 1n], [2n ** 63n]],
  [{ type: 'number', multipleOf: 0.01 }, [19.99, 0.07, 2n ** 60n], [19.995]],
  [{ ...int, multipleOf: 2, maximum: 2n ** 60n }, [2n ** 60n, 4], [2n ** 60n - 1n, 2n ** 60n + 2n]],
  [{ enum: [2n ** 60n, { a: [1] }] }, [2n ** 60n, { a: [1] }], [2n ** 60n + 1n, { a: [2] }]],
  [{ nullable: true, allOf: [record({ id: int })] }, [null], [{}]],
  [{ allOf: [record({ id: int }), { nullable: true }] }, [null], [{}]],
  [{ ...text, nullable: true, enum: ['a'] }, [null, 'a'], ['b']],
  [
    {
      oneOf: [
        { ...text, nullable: true },
        { ...int, nullable: true },
      ],
    },
    [null, 1],
    [true],
  ],
  [record({ required: int, constructor: int }), [{ required: 1, constructor: 1 }], [{ required: 1 }]],
  [record({ ['__proto__']: int }), [JSON.parse('{"__proto__":1}')], [{}, JSON.parse('{"__proto__":"x"}')]],
  [{ additionalProperties: int }, [{ '\ud800': 1 }], [{ '\ud800': 'x' }, { toString: 'x' }]],
  [
    { allOf: [record({ a: int })], anyOf: [record({ b: int }), {}], unevaluatedProperties: false },
    [{ a: 1, b: 2 }],
    [
      { a: 1, b: 'x' },
      { a: 1, c: 3 },
    ],
  ],
  [{ prefixItems: [int], contains: text, unevaluatedItems: false }, [[1, 'a']], [[1, 'a', 2]]],
  [{ properties: { a: true, b: false } }, [{ a: 1 }], [{ b: 1 }]],
  [{ $defs: { id: int }, items: { $ref: '#/$defs/id' } }, [[1]], [['x']]],
  [{ items: { $ref: '#/nowhere' } }, [[]], [[1]]],
])('judges case %#', (schema, good, bad) => {
  expect(good.flatMap((value) => faults(value, schema))).toEqual([]);
  expect(bad.filter((value) => faults(value, schema).length === 0)).toEqual([]);
});

describe('uniqueItems', () => {
  const unique = { type: 'array', uniqueItems: true };

  it.each([
    ['a number', [1, 2, 1]],
    [
      'an object whose fields are in another order',
      [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
    ],
  ])('refuses a list that repeats %s', (_, list) => {
    expect(faults(list, unique)).toEqual(['$: no item twice']);
  });

  it('accepts items that only look alike', () => {
    expect(faults([1, '1', [1], 2n ** 60n, 2n ** 60n + 1n], unique)).toEqual([]);
  });
});

it('excuses a required field of the other direction, behind $ref and across allOf and oneOf', () => {
  const schemas = {
    Id: { ...int, readOnly: true },
    Base: record({ 'id?': named('Id'), 'secret?': { ...text, writeOnly: true } }),
  };
  const schema = { allOf: [{ oneOf: [{ required: ['id', 'secret'] }] }, named('Base')] };
  expect(faults({}, schema, schemas, 'request')).toEqual(['$.secret: a string']);
  expect(faults({}, schema, schemas, 'reply')).toEqual(['$.id: an integer']);
});

it('excuses no field under not', () => {
  const schema = { ...record({ 'id?': { ...int, readOnly: true } }), not: { required: ['id'] } };
  expect([{}, { id: 1 }].map((value) => faults(value, schema, {}, 'request').length)).toEqual([0, 1]);
});

describe('alternatives', () => {
  it('report the nearest branch', () => {
    const shapes = [text, record({ kind: { const: 'dot' } }), record({ kind: { const: 'box' }, w: int, h: int })];
    expect(faults({ kind: 'box', w: 'x' }, { oneOf: shapes })).toEqual(['$.w: an integer', '$.h: an integer']);
  });

  it('are all named when none is near', () => {
    expect(faults(true, { anyOf: [text, { type: 'null' }] })).toEqual(['$: a string or null']);
  });

  it('are flagged when several fit, also inside another choice', () => {
    const twice = { oneOf: [int, { minimum: 0 }] };
    expect(mismatches(1, twice)).toMatchObject([{ keyword: 'oneOf', fitsSeveral: true }]);
    expect(mismatches(1, { oneOf: [twice, { minimum: 5 }] })).toMatchObject([{ keyword: 'oneOf', fitsSeveral: true }]);
  });

  it('are not flagged when none fits', () => {
    expect(mismatches(true, { oneOf: [int, text] }).map(({ fitsSeveral }) => fitsSeveral)).toEqual([undefined]);
  });

  it('take no exponential time when nested', () => {
    const Node = { anyOf: ['a', 'b'].map((name) => record({ next: named('Node'), [name]: int })) };
    const value = Array.from({ length: 60 }).reduce((next) => ({ next, b: 1 }), null);
    expect(faults(value, named('Node'), { Node })).toEqual([`$${'.next'.repeat(60)}: an object`]);
  });
});

describe('a discriminator', () => {
  const discriminator = { propertyName: 'kind', mapping: mapping({ cat: 'Cat', dog: 'Dog' }) };
  const branches = [named('Cat'), named('Dog')];
  const children = {
    Cat: { allOf: [named('Pet'), record({ 'lives?': int })] },
    Dog: { allOf: [named('Pet'), record({ bark: text })] },
  };
  const plain = { ...children, Pet: record({ kind: text }) };
  const parent = { ...children, Pet: { ...plain.Pet, discriminator } };

  it.each([
    ['beside oneOf', { oneOf: branches, discriminator }, plain],
    ['beside anyOf', { anyOf: branches, discriminator }, plain],
    ['of a parent', named('Pet'), parent],
    ['of a wrapped parent', { allOf: [named('Pet')] }, parent],
    ['that the branches inherit', { oneOf: branches }, parent],
    ['of a parent that lists its children', named('Pet'), { ...children, Pet: { ...parent.Pet, oneOf: branches } }],
  ])('%s picks the branch', (_, schema, schemas) => {
    expect(faults({ kind: 'dog', bark: 'loud' }, schema, schemas)).toEqual([]);
    expect(faults({ kind: 'dog', lives: 9 }, schema, schemas)).toEqual(['$.bark: a string']);
    expect(faults({ kind: 'cat', lives: 'x' }, schema, schemas)).toEqual(['$.lives: an integer']);
  });

  it('refuses an unknown tag', () => {
    expect(faults({ kind: 'toString' }, { oneOf: branches, discriminator }, plain)).toEqual([
      '$.kind: one of "cat", "dog"',
    ]);
  });

  it('accepts a tag that a branch pins without a mapping', () => {
    const schemas = { Cat: record({ kind: { enum: ['tabby'] } }), Dog: record({ kind: { enum: ['pug'] } }) };
    expect(faults({ kind: 'pug' }, { oneOf: branches, discriminator }, schemas)).toEqual([]);
  });
});

describe('recursion', () => {
  const schemas = { Node: record({ 'next?': named('Node') }), Loop: { ...int, allOf: [named('Loop')] } };
  const chain = (length, end) => Array.from({ length }).reduce((next) => ({ next }), end);

  it('is followed to the end of the value', () => {
    expect(mismatches(chain(300, 1), named('Node'), schemas)).toMatchObject([{ keys: Array(300).fill('next') }]);
  });

  it('fails a value too deep to check', () => {
    expect(mismatches(chain(100_000, {}), named('Node'), schemas)).toMatchObject([{ keyword: 'depth' }]);
  });

  it('ends for a schema that includes itself', () => {
    expect(faults('x', named('Loop'), schemas)).toEqual(['$: an integer']);
  });
});

describe('undeclared fields', () => {
  const a = record({ a: int });

  it.each([
    ['allOf as one object', { allOf: [a, record({ b: int })] }, { a: 1, b: 2, c: 3 }, ['$.c']],
    [
      'allOf further down',
      { allOf: [record({ x: a }), record({ x: record({ b: int }) })] },
      { x: { a: 1, b: 2, c: 3 } },
      ['$.x.c'],
    ],
    [
      'the matching branch with its siblings',
      { ...a, oneOf: [record({ b: int }), record({ c: int })] },
      { a: 1, b: 2, c: 'x' },
      ['$.c'],
    ],
    ['a map', { ...a, additionalProperties: a }, { a: 1, other: { a: 1, b: 2 } }, ['$.other.b']],
    ['an object without properties', { type: 'object', properties: {} }, { a: 1 }, []],
    [
      'a list, once',
      listOf(a),
      [{ a: 1 }, { a: 1, b: 2 }, { a: 1, b: 3, constructor: 4 }],
      ['$[1].b', '$[2].constructor'],
    ],
  ])('in %s', (_, schema, value, expected) => {
    const found = createValidator({}).inspect(value, schema).undeclared;
    expect(found.map(({ keys }) => toJsonPath(keys))).toEqual(expected);
  });
});

it('finds the faults and the undeclared fields at the end of a list that is too long to remember', () => {
  const item = { anyOf: [{ type: 'string' }, { type: 'object', properties: { id: { type: 'integer' } } }] };
  const items = [...Array.from({ length: 25_000 }, (_, id) => ({ id })), { id: 'x', extra: 1 }];
  expect(createValidator({}).inspect(items, { items: item })).toMatchObject({
    faults: [{ keys: [25_000, 'id'] }],
    undeclared: [{ keys: [25_000, 'extra'] }],
  });
});
