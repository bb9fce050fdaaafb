// Each edit of a schema, with the worst level that it has in a request and in a reply.
import { describe, expect, test } from 'vitest';
import { int, listOf, named, record, text } from '../support/openapi.js';
import { changesBetween, levelsOf, said, withThing } from './support.js';

const number = { type: 'number' };
const object = (more) => ({ ...record({ 'a?': text, 'b?': text }), ...more });
const list = (more) => ({ ...listOf(text), ...more });
const cat = record({ kind: { const: 'cat' }, lives: int });
const dog = record({ kind: { const: 'dog' }, tricks: int });
const when = (test, outcome) => JSON.parse(`{"if":${JSON.stringify(test)},"then":${JSON.stringify(outcome)}}`);
const ifA = (outcome) => object(when({ required: ['a'] }, outcome));

describe.each([
  ['a number becomes an integer', number, int],
  ['a type is dropped', { type: ['string', 'integer'] }, text],
  ['a field gets a type', record({ a: {} }), record({ a: text })],
  ['null is dropped', { type: ['string', 'null'] }, text],
  ['nullable is dropped from an enum', { ...text, enum: ['a'], nullable: true }, { ...text, enum: ['a'] }],
  ['an enum is added', text, { ...text, enum: ['a'] }],
  ['a value is dropped', { enum: ['a', 'b'] }, { enum: ['a'] }],
  ['a boolean becomes a constant', { type: 'boolean' }, { const: true }],
  ['minimum rises', { ...int, minimum: 1 }, { ...int, minimum: 2 }],
  ['maximum is added', int, { ...int, maximum: 9 }],
  ['a bound becomes exclusive', { ...number, maximum: 9 }, { ...number, exclusiveMaximum: 9 }],
  ['multipleOf doubles', { ...number, multipleOf: 0.1 }, { ...number, multipleOf: 0.2 }],
  ['int64 becomes int32', { ...int, format: 'int64' }, { ...int, format: 'int32' }],
  ['minLength is added', text, { ...text, minLength: 1 }],
  ['maxLength falls', { ...text, maxLength: 9 }, { ...text, maxLength: 8 }],
  ['a pattern is added', text, { ...text, pattern: '^a' }],
  ['a format is added', text, { ...text, format: 'uuid' }],
  ['a URI must be absolute', { ...text, format: 'uri-reference' }, { ...text, format: 'uri' }],
  ['a value is ruled out', text, { ...text, not: { const: 'a' } }],
  ['a "not" is added', object(), object({ not: { required: ['a', 'b'] } })],
  ['minItems is added', list(), list({ minItems: 1 })],
  ['maxItems falls', list({ maxItems: 9 }), list({ maxItems: 8 })],
  ['uniqueItems is added', list(), list({ uniqueItems: true })],
  ['items narrow', listOf(number), listOf(int)],
  ['a listed item narrows', list({ prefixItems: [number] }), list({ prefixItems: [int] })],
  ['unevaluatedItems is added', { prefixItems: [text] }, { prefixItems: [text], unevaluatedItems: int }],
  ['contains is added', list(), list({ contains: { const: 'a' } })],
  ['contains narrows', list({ contains: { enum: ['a', 'b'] } }), list({ contains: { const: 'a' } })],
  ['minContains rises', list({ contains: text }), list({ contains: text, minContains: 2 })],
  ['maxContains is added', list({ contains: text }), list({ contains: text, maxContains: 2 })],
  ['a field becomes required', object(), object({ required: ['a'] })],
  ['minProperties is added', object(), object({ minProperties: 1 })],
  ['maxProperties is added', object(), object({ maxProperties: 1 })],
  ["a map's values narrow", { additionalProperties: number }, { additionalProperties: int }],
  ['unevaluatedProperties is added', object(), object({ unevaluatedProperties: int })],
  ['patternProperties narrow', { patternProperties: { '^x': number } }, { patternProperties: { '^x': int } }],
  ['propertyNames is added', object(), object({ propertyNames: { maxLength: 9 } })],
  ['dependentRequired is added', object(), object({ dependentRequired: { a: ['b'] } })],
  ['dependentSchemas is added', object(), object({ dependentSchemas: { a: { required: ['b'] } } })],
  ['a condition is added', object(), ifA({ required: ['b'] })],
  [
    'the outcome of a condition narrows',
    ifA({ required: ['b'] }),
    ifA({ required: ['b'], properties: { b: { minLength: 1 } } }),
  ],
  ['the content of a text narrows', { ...text, contentSchema: number }, { ...text, contentSchema: int }],
  ['an alternative is dropped', { oneOf: [cat, dog] }, { oneOf: [cat] }],
  [
    'an alternative with only optional fields is dropped',
    { anyOf: [record({ 'a?': text }), record({ 'b?': text })] },
    record({ 'a?': text }),
  ],
  [
    'a field of one alternative narrows',
    { oneOf: [cat, dog] },
    { oneOf: [dog, record({ kind: { const: 'cat' }, lives: { ...int, maximum: 9 } })] },
  ],
  ['a part is added to an allOf', { allOf: [object()] }, { allOf: [object(), { required: ['a'] }] }],
])('%s', (_, wide, narrow) => {
  test('breaks requests', async () => {
    expect(await levelsOf(wide, narrow)).toEqual({ request: 'breaking', reply: 'compatible' });
  });

  test('the other way round, breaks replies', async () => {
    expect(await levelsOf(narrow, wide)).toEqual({ request: 'compatible', reply: 'breaking' });
  });
});

const closed = (schema) => ({ ...schema, additionalProperties: false });

test.each([
  ['a type changes', text, int, 'breaking', 'breaking'],
  ['a format changes', { ...text, format: 'date' }, { ...text, format: 'date-time' }, 'breaking', 'breaking'],
  ['an unknown format is added', text, { ...text, format: 'slug' }, 'warning', 'compatible'],
  ['multipleOf changes', { ...int, multipleOf: 2 }, { ...int, multipleOf: 3 }, 'breaking', 'breaking'],
  ['a pattern refuses old texts', { pattern: '^[a-z]+$' }, { pattern: '^[a-z]{1,20}$' }, 'breaking', 'warning'],
  ['an optional field is added', record({ a: text }), record({ a: text, 'b?': text }), 'compatible', 'compatible'],
  ['a required field is added', record({ a: text }), record({ a: text, b: text }), 'breaking', 'compatible'],
  ['an optional field is removed', object(), record({ 'a?': text }), 'warning', 'breaking'],
  ['a closed object loses a field', closed(object()), closed(record({ 'a?': text })), 'breaking', 'breaking'],
  ['a closed object gains a field', closed(record({ 'a?': text })), closed(object()), 'compatible', 'warning'],
  ['a free-form object gains a field', { type: 'object' }, record({ 'a?': int }), 'warning', 'compatible'],
  [
    'an object that only requires a field gains another',
    { required: ['a'] },
    { required: ['a'], properties: { b: int } },
    'warning',
    'compatible',
  ],
  [
    'a field that only a condition named is declared',
    ifA({ required: ['c'] }),
    { ...ifA({ required: ['c'] }), properties: { a: text, b: text, c: int } },
    'warning',
    'compatible',
  ],
  ['an object is closed', object(), closed(object()), 'breaking', 'compatible'],
  ['a map is closed', { additionalProperties: text }, closed({}), 'breaking', 'breaking'],
  [
    'a key of a map gets another type',
    { additionalProperties: text },
    { additionalProperties: text, properties: { n: int } },
    'breaking',
    'breaking',
  ],
  ['a field becomes readOnly', record({ a: text }), record({ a: { ...text, readOnly: true } }), 'warning', 'none'],
  ['a field becomes writeOnly', record({ a: text }), record({ a: { ...text, writeOnly: true } }), 'none', 'breaking'],
  [
    'a required field stops being readOnly',
    record({ a: { ...text, readOnly: true } }),
    record({ a: text }),
    'breaking',
    'none',
  ],
  [
    'a required readOnly field is added',
    object(),
    record({ 'a?': text, 'b?': text, id: { ...int, readOnly: true } }),
    'none',
    'compatible',
  ],
  [
    'a field that a condition requires stops being readOnly',
    { ...ifA({ required: ['b'] }), properties: { a: text, b: { ...text, readOnly: true } } },
    ifA({ required: ['b'] }),
    'breaking',
    'none',
  ],
  ['a default changes', { ...int, default: 1 }, { ...int, default: 2 }, 'warning', 'compatible'],
  [
    'a field is deprecated',
    record({ a: text }),
    record({ a: { ...text, deprecated: true } }),
    'compatible',
    'compatible',
  ],
  [
    'the test of a condition changes',
    ifA({ minProperties: 2 }),
    object(when({ required: ['b'] }, { minProperties: 2 })),
    'warning',
    'warning',
  ],
  [
    'a new alternative overlaps an old one',
    { oneOf: [int] },
    { oneOf: [int, { ...number, minimum: 5 }] },
    'warning',
    'breaking',
  ],
  ['anyOf becomes a oneOf that overlaps', { anyOf: [int, number] }, { oneOf: [int, number] }, 'warning', 'none'],
  [
    'a value comes to depend on an inner oneOf',
    { oneOf: [number, { oneOf: [int, number] }] },
    { oneOf: [text, { oneOf: [int, number] }] },
    'warning',
    'breaking',
  ],
  ['a body loses its schema', object(), {}, 'compatible', 'breaking'],
  ['a body gets a schema', {}, object(), 'warning', 'compatible'],
  [
    'an enum that is declared open grows',
    { enum: ['a'], 'x-ms-enum': { modelAsString: true } },
    { enum: ['a', 'b'] },
    'compatible',
    'compatible',
  ],
  ['an allOf comes to allow nothing', text, { allOf: [text, int] }, 'breaking', 'breaking'],
  ['an allOf that allowed nothing is mended', { allOf: [text, int] }, text, 'warning', 'warning'],
])('%s', async (_, old, now, request, reply) => {
  expect(await levelsOf(old, now)).toEqual({ request, reply });
});

test.each([
  ['prose', { ...text, description: 'A', title: 'A', example: 'a' }, { ...text, description: 'B' }],
  ['the order of an enum', { enum: ['a', 'b'] }, { enum: ['b', 'a'] }],
  ['const and an enum of one', { enum: ['a'] }, { const: 'a' }],
  ['an enum and a choice of constants', { enum: ['a', 'b'] }, { oneOf: [{ const: 'a' }, { const: 'b' }] }],
  ['an enum and a range', { ...int, enum: [1, 2, 3] }, { ...int, minimum: 1, maximum: 3 }],
  ['an enum beside any text', { anyOf: [{ enum: ['a'] }, text] }, { anyOf: [{ enum: ['a', 'b'] }, text] }],
  ['nullable and a list of types', { ...text, nullable: true }, { type: ['string', 'null'] }],
  ['nullable and a choice', { ...object(), nullable: true }, { anyOf: [object(), { type: 'null' }] }],
  ['a nullable enum without null', { ...text, enum: ['a'], nullable: true }, { type: ['string', 'null'], enum: ['a'] }],
  ['exclusive bounds of integers', { ...int, minimum: 1 }, { ...int, exclusiveMinimum: 0 }],
  [
    'the two ways to exclude a bound',
    { ...number, minimum: 0, exclusiveMinimum: true },
    { ...number, exclusiveMinimum: 0 },
  ],
  [
    'bounds that hold anyway',
    list(),
    list({ minItems: 0, uniqueItems: false, items: { ...text, minLength: 0, pattern: '.*' } }),
  ],
  [
    'formats that say nothing',
    record({ a: int, b: text }),
    record({ a: { ...int, format: 'int64' }, b: { ...text, format: 'password' } }),
  ],
  ['byte and base64', { ...text, format: 'byte' }, { ...text, contentEncoding: 'base64' }],
  [
    'a bound that int32 implies',
    { ...int, format: 'int32' },
    { ...int, format: 'int32', minimum: -(2 ** 31), maximum: 2 ** 31 - 1 },
  ],
  [
    'a length that a format implies',
    { ...text, format: 'uuid' },
    { ...text, format: 'uuid', minLength: 1, maxLength: 36 },
  ],
  ['a count that required implies', record({ a: text }), { ...record({ a: text }), minProperties: 1 }],
  ['a type that was implied', { properties: { a: text } }, { type: 'object', properties: { a: text } }],
  ['additionalProperties: true', object(), object({ additionalProperties: true })],
  [
    'a closed allOf',
    closed(object()),
    { allOf: [record({ 'a?': text }), record({ 'b?': text })], unevaluatedProperties: false },
  ],
  [
    'the order of alternatives that repeat further in',
    { oneOf: [cat, { oneOf: [cat, dog] }] },
    { oneOf: [{ oneOf: [{ allOf: [cat] }, dog] }, { allOf: [cat] }] },
  ],
  ['the order of alternatives', { oneOf: [cat, dog] }, { oneOf: [{ allOf: [dog] }, { allOf: [cat] }] }],
  [
    'fields moved into the alternatives',
    { ...record({ id: int }), oneOf: [cat, dog] },
    { oneOf: [cat, dog].map((one) => ({ allOf: [record({ id: int }), one] })) },
  ],
])('%s: no change', async (_, old, now) => {
  expect(await levelsOf(old, now)).toEqual({ request: 'none', reply: 'none' });
});

describe('an object whose tag has two values, and a choice of two', () => {
  const flat = record({ kind: { enum: ['cat', 'dog'] }, age: int });
  const choice = (age, ...kinds) => ({ oneOf: kinds.map((kind) => record({ kind: { const: kind }, age })) });

  test('are the same, either way round', async () => {
    const both = [flat, choice(int, 'cat', 'dog')];

    expect(await levelsOf(...both)).toEqual({ request: 'none', reply: 'none' });
    expect(await levelsOf(...both.toReversed())).toEqual({ request: 'none', reply: 'none' });
  });

  test('unless a branch asks for more', async () => {
    expect((await levelsOf(flat, choice({ ...int, minimum: 1 }, 'cat', 'dog'))).request).toBe('breaking');
  });
});

describe('recursive schemas', () => {
  const tree = (name, size) => record({ size, 'children?': listOf(named(name)) });

  test('a change is found once', async () => {
    const [old, now] = [int, number].map((size) => withThing('reply', tree('Thing', size)));

    expect(await said(old, now)).toEqual(['breaking: Thing.size was an integer, and is now a number']);
  });

  test('a cycle that is unrolled is the same', async () => {
    const unrolled = [{}, { Odd: tree('Thing', int) }];

    expect(await levelsOf(tree('Thing', int), tree('Odd', int), unrolled)).toEqual({ request: 'none', reply: 'none' });
  });

  test('a change at every second level is found', async () => {
    const unrolled = [{}, { Odd: tree('Thing', number) }];

    expect((await levelsOf(tree('Thing', int), tree('Odd', int), unrolled)).reply).toBe('breaking');
  });

  test('a chain of 3,000 schemas is followed to its end', async () => {
    const links = Array.from({ length: 3000 }, (_, at) => [`S${at}`, record({ next: named(`S${at + 1}`) })]);
    const [old, now] = [int, text].map((S3000) =>
      withThing('reply', named('S0'), { ...Object.fromEntries(links), S3000 }),
    );

    expect(await said(old, now)).toEqual(['breaking: S3000 was an integer, and is now a string']);
  });
});

describe('discriminators', () => {
  const pet = record({ kind: text });
  const union = (names, mapping) => ({ oneOf: names.map(named), discriminator: { propertyName: 'kind', mapping } });
  const family = (direction, ...names) => {
    const children = names.map((name) => [name, { allOf: [named('Thing'), record({ [`${name}Only`]: int })] }]);
    return withThing(direction, { ...pet, discriminator: { propertyName: 'kind' } }, Object.fromEntries(children));
  };

  test('a schema whose name is its tag cannot be renamed', async () => {
    const [old, now] = ['Cat', 'Feline'].map((name) => withThing('request', union([name]), { [name]: pet }));

    expect(await said(old, now)).toContain('breaking: Cat.kind may no longer be "Cat"');
  });

  test('with a mapping it can', async () => {
    const [old, now] = ['Cat', 'Feline'].map((name) =>
      withThing('request', union([name], { cat: name }), { [name]: pet }),
    );

    expect(await said(old, now)).toEqual([]);
  });

  test('a subtype that is removed breaks requests', async () => {
    expect(await said(family('request', 'Cat', 'Dog'), family('request', 'Cat'))).toEqual([
      'breaking: Thing may no longer be Dog',
    ]);
  });

  test('a subtype that is added to replies is a warning', async () => {
    expect(await said(family('reply', 'Cat'), family('reply', 'Cat', 'Dog'))).toEqual([
      'warning: Thing may now be Dog',
    ]);
  });

  test('a parent and its child with a discriminator each give each subtype once', async () => {
    const discriminator = { propertyName: 'kind' };
    const leaves = Array.from({ length: 60 }, (_, at) => [`Leaf${at}`, { allOf: [named('Thing')] }]);
    const [old, now] = [int, text].map((id) =>
      withThing(
        'reply',
        { allOf: [named('Root')], discriminator },
        { ...Object.fromEntries(leaves), Root: { ...record({ id }), discriminator } },
      ),
    );

    expect(await said(old, now)).toEqual(['breaking: Root.id was an integer, and is now a string']);
  });

  test("a tag that is added to the parent's enum is only that", async () => {
    const [old, now] = [
      ['Cat', 'Dog'],
      ['Cat', 'Dog', 'Eel'],
    ].map((tags) => {
      const spec = family('reply', 'Cat', 'Dog');
      spec.components.schemas.Thing.properties = { kind: { enum: tags } };
      return spec;
    });

    expect(await said(old, now)).toEqual(['breaking: Thing.kind may now be "Eel"']);
  });

  test('a field of a subtype is compared, though only its parent is referred to', async () => {
    const now = family('reply', 'Cat');
    now.components.schemas.Cat.allOf[1] = record({ CatOnly: text });

    expect(await said(family('reply', 'Cat'), now)).toEqual([
      'breaking: Cat.CatOnly was an integer, and is now a string',
    ]);
  });
});

describe('where a change is placed', () => {
  test('a field that moves to another schema leaves the old schema unblamed', async () => {
    const schemas = { User: record({ id: int }), UserId: int };
    const [old, now] = ['User', 'UserId'].map((name) => withThing('reply', record({ owner: named(name) }), schemas));

    expect(await said(old, now)).toEqual(['breaking: Thing.owner was an object, and is now an integer']);
  });

  test('an inline alternative is named by its title or its number', async () => {
    const spec = (more) =>
      withThing('reply', { oneOf: [{ title: 'Cat', ...record({ a: int, ...more }) }, record({ b: int, ...more })] });

    expect(await said(spec({ 'id?': int }), spec())).toEqual([
      'breaking: Thing (Cat).id was removed',
      'breaking: Thing (alternative 2).id was removed',
    ]);
  });

  test('a field that only one alternative requires says so', async () => {
    const either = object({ anyOf: [{ required: ['a'] }, { required: ['b'] }] });

    expect(await said(withThing('request', object()), withThing('request', either))).toContain(
      'breaking: Thing (alternative 1).a is now required',
    );
  });

  test('a field that only a condition requires says so', async () => {
    const [old, now] = [{ minProperties: 1 }, { minProperties: 1, required: ['b'] }].map((outcome) =>
      withThing('request', ifA(outcome)),
    );

    expect(await said(old, now)).toEqual(['breaking: Thing (then).b is now required']);
  });

  test('a field of a base is one change for all that extend it', async () => {
    const extending = {
      A: { allOf: [named('Base'), record({ a: int })] },
      B: { allOf: [named('Base'), record({ b: int })] },
    };
    const [old, now] = [record({ 'id?': int, 'x?': int }), record({ 'id?': int })].map((Base) =>
      withThing('reply', record({ a: named('A'), b: named('B') }), { ...extending, Base }),
    );

    expect(await said(old, now)).toEqual(['breaking: Base.x was removed']);
  });

  test('a child that requires an inherited field is the one that has changed', async () => {
    const [old, now] = [{}, { required: ['a'] }].map((more) =>
      withThing('request', { allOf: [named('Base')], ...more }, { Base: object() }),
    );

    expect(await said(old, now)).toEqual(['breaking: Thing.a is now required']);
  });

  test('a schema that is renamed and changed is one change, which names both', async () => {
    const spec = (name, values) =>
      withThing('reply', record({ a: named(name), b: named(name) }), { [name]: { enum: values } });

    expect(await changesBetween(spec('State', ['on']), spec('Status', ['on', 'off']))).toMatchObject([
      { at: 'State', newOwner: 'Status', rule: 'values-added', to: ['off'] },
    ]);
  });
});

test('a field that a closed sibling shuts out by mistake is compared all the same', async () => {
  const [old, now] = [int, text].map((b) =>
    withThing('reply', { allOf: [closed(record({ 'a?': int })), closed(record({ 'b?': b }))] }),
  );

  expect(await said(old, now)).toEqual(['breaking: Thing.b was an integer, and is now a string']);
});

test('choices that multiply past the limit are a warning', async () => {
  const choices = Array.from({ length: 30 }, (_, at) => ({
    oneOf: [{ required: [`a${at}`] }, { required: [`b${at}`] }],
  }));
  const [old, now] = [int, text].map((id) => withThing('reply', { ...record({ id }), allOf: choices }));

  expect(await said(old, now)).toEqual(['warning: Thing has changed, and has more than 2000 alternatives']);
});
