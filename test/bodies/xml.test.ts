import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toXml } from '../../src/collection/index.js';
import { parseXml } from '../../src/core/index.js';
import { readXml } from '../../src/schema/index.js';
import { int, listOf, named, record, text } from '../support/openapi.js';
import { serveCases } from './judging.js';

const hinted = (schema, xml) => ({ ...schema, xml });
const attribute = (schema) => hinted(schema, { attribute: true });
const xml = (schema, body, faults) => ['application/xml', { schema }, body, faults];
const one = (field, body, faults) => xml(record({ a: field }), `<r>${body}</r>`, faults);
const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';

const tags = hinted(listOf(hinted(int, { name: 'tag' })), { wrapped: true });
const price = record({ unit: attribute(text), amount: hinted(int, { nodeType: 'text' }) });
const feed = record({ link: int, self: hinted(text, { name: 'link', prefix: 'atom', namespace: 'urn:atom' }) });
const schemas = {
  Place: hinted(record({ zip: int }), { name: 'place' }),
  Cat: hinted(record({ age: int }), { name: 'cat' }),
  Dog: hinted(record({ age: int }), { name: 'dog' }),
  Shape: { ...record({ kind: attribute(text) }), discriminator: { propertyName: 'kind' } },
  Box: { allOf: [named('Shape'), record({ size: int })] },
  Word: { allOf: [named('Shape'), record({ size: text })] },
  Tree: { oneOf: [record({ n: int, 'tree?': named('Tree') }), record({ word: text, 'tree?': named('Tree') })] },
  Extra: hinted(record({ n: int }), { nodeType: 'none' }),
};
const pet = { oneOf: [named('Cat'), named('Dog')] };

const CASES = {
  'scalars as XML Schema spells them': xml(
    record({ a: int, b: { type: 'number' }, c: { type: 'boolean' }, d: { ...text, enum: ['007'] } }),
    '<r><a> +05 </a><b>.5</b><c>1</c><d>\n  007\n</d></r>',
  ),
  'a word for a number': one(int, '<a>many</a>', ['$.a type']),
  'a long integer': one({ ...int, maximum: 9007199254740992n }, '<a>9007199254740993</a>', ['$.a maximum']),
  'a missing element': one(int, '', ['$.a required']),
  'an element twice': one(int, '<a>1</a><a>2</a>', ['$.a type']),
  'elements for a text': one(text, '<a><b>1</b></a>', ['$.a type']),
  'markup within a text': one({ const: 'x y z' }, '<a>x <b>y</b> z</a>'),
  'a text for an object': one(record({ 'b?': text }), '<a>x</a>', ['$.a type']),
  'CDATA, comments and references': one({ const: '<&>é' }, '<a><![CDATA[<]]><!-- no -->&amp;&#62;&#xe9;</a>'),
  'an entity of a DTD': xml(record({ a: { const: '&e;' } }), '<!DOCTYPE r [<!ENTITY e "x">]><r><a>&e;</a></r>'),
  'nil where null is allowed': one({ ...int, nullable: true }, `<a ${XSI} i:nil="true"/>`),
  'nil where it is not': one(int, `<a ${XSI} i:nil="true"/>`, ['$.a type']),
  'an empty element for null': one({ ...record({ b: int }), nullable: true }, '<a/>'),
  'an attribute': xml(record({ a: attribute(int) }), '<r a="1"/>'),
  'namespaces as attributes': xml(
    record({ xmlns: attribute(text), 'xmlns:a': attribute({ const: 'urn:a' }) }),
    '<r xmlns="urn:r" xmlns:a="urn:b"/>',
    ["$['xmlns:a'] const"],
  ),
  'a null attribute': xml(record({ a: attribute({ ...int, nullable: true }) }), '<r/>'),
  'words in an attribute': xml(record({ a: attribute(listOf(int)) }), '<r a="1 x"/>', ['$.a[1] type']),
  'an element for an attribute': one(attribute(int), '<a>1</a>', ['$.a required', "$['<a>'] undeclared"]),
  'a renamed element': one(hinted(int, { name: 'b' }), '<b>1</b>'),
  'undeclared nodes': xml(record({ a: int }), '<r b="1"><a>1</a><c/></r>', ['$.b undeclared', '$.c undeclared']),
  'attributes for validators': xml(record({ a: int }), `<r ${XSI} i:type="R" xml:lang="en"><a unit="m">1</a></r>`),
  'a map': xml({ additionalProperties: int }, '<r><a>1</a><__proto__>x</__proto__></r>', ['$.__proto__ type']),

  'no item': one(listOf(int), ''),
  'one item': one(listOf(int), '<a>1</a>'),
  'a wrong item': one(listOf(int), '<a>1</a><a>x</a>', ['$.a[1] type']),
  'too few items': one({ ...listOf(int), minItems: 1 }, '', ['$.a minItems']),
  'an optional list left out': xml(record({ 'a?': { ...listOf(int), minItems: 1 } }), '<r/>'),
  'a wrapper that no hint speaks of': one(listOf(int), '<a><a>1</a><a>2</a></a>'),
  'an empty wrapper': one(tags, '<a/>'),
  'a wrong item in a wrapper': one(tags, '<a><tag>1</tag><tag>x</tag></a>', ['$.a[1] type']),
  'a misnamed item': one(tags, '<a><label>1</label></a>', ['$.a[0] xml']),
  'the name of the items on their wrapper': one(hinted(listOf(int), { name: 'b', wrapped: true }), '<a><b>1</b></a>'),
  'a misnamed wrapper': one(hinted(tags, { name: 'b', wrapped: true }), '<a><tag>1</tag></a>', [
    '$.a required',
    "$['<a>'] undeclared",
  ]),
  'a missing wrapper': one(hinted(listOf(int), { wrapped: true }), '<a>1</a><a>2</a>', ['$.a type']),
  'a list at the root': xml(listOf(named('Place')), '<all><item><zip>x</zip></item></all>', ['$[0].zip type']),

  'the stated root': xml(named('Place'), '<place><zip>1</zip></place>'),
  'another root': xml(named('Place'), '<error><zip>1</zip></error>', ['$ xml']),
  'the root as a field': xml(record({ r: record({ a: int }) }), '<r><a>1</a></r>'),
  'a field named after itself or its schema': xml(
    record({ home: named('Place'), work: named('Place') }),
    '<r><work><zip>1</zip></work><place><zip>2</zip></place></r>',
  ),
  'any prefix for a namespace': xml(feed, '<r xmlns:x="urn:atom"><x:link>a</x:link><link>1</link></r>'),
  'another namespace': one(hinted(int, { namespace: 'urn:a' }), '<a xmlns="urn:b">1</a>', ['$.a xml']),

  'text beside an attribute': xml(price, '<r unit="m">x</r>', ['$.amount type']),
  'text for the one other field': xml(record({ unit: attribute(text), value: int }), '<r unit="m">1</r>'),
  'text that the spec cannot declare': xml(record({ unit: attribute(text) }), '<r unit="m">1</r>'),
  'a wrapper by nodeType': one(hinted(listOf(int), { nodeType: 'element' }), '<a><a>x</a></a>', ['$.a[0] type']),
  'an object without an element': one(named('Extra'), '<n>x</n>', ['$.a.n type']),
  'an element around a reference': one(
    hinted(named('Place'), { nodeType: 'element' }),
    '<a><place><zip>1</zip></place></a>',
  ),
  'text and elements in order': xml(
    hinted({ type: 'array', prefixItems: [hinted(text, { nodeType: 'text' }), int] }, { nodeType: 'element' }),
    '<r>sum: <n>x</n></r>',
    ['$[1] type'],
  ),

  'branches that differ in name alone': one(listOf(pet), '<cat><age>1</age></cat><dog><age>2</age></dog>'),
  'a root that no branch has': xml(pet, '<cow><age>1</age></cow>', ['$ xml']),
  'the type that a tag picks': xml(
    listOf(named('Shape')),
    '<r><s kind="Box"><size>1</size></s><s kind="Word"><size>1</size></s></r>',
  ),
  'a wrong child of a tag': xml(named('Shape'), '<s kind="Box"><size>x</size></s>', ['$.size type']),
  'one value or a list': one({ oneOf: [int, { ...listOf(int), minItems: 2 }] }, '<a>1</a>'),
  'branches within branches': xml(
    named('Tree'),
    `${'<tree><word>1</word>'.repeat(24)}<n>x</n>${'</tree>'.repeat(24)}`,
    [`$${'.tree'.repeat(23)}.n undeclared`],
  ),

  'a malformed document': one(int, '<a>1', ['$ syntax']),
  'JSON in place of XML': xml(record({ a: int }), '{"a":1}', ['$ syntax']),
  'a type of its own': ['application/atom+xml', { schema: record({ a: int }) }, '<r><a>x</a></r>', ['$.a type']],
  'no schema': xml(undefined, '<r a="1"><b/>x</r>'),
  'no schema, and malformed': xml(undefined, '<r>', ['$ syntax']),
  'a string that is a document': xml(text, '<r><a/></r>'),
  'a string that is none': xml(text, 'logged in & well'),
  'a pattern for the document': xml({ ...text, pattern: '^<r>' }, '<r><a/></r>'),
  'a text in the root': xml({ ...text, enum: ['ok'] }, '<string>ok</string>'),
  'a wrong number in the root': xml(int, '<int>x</int>', ['$ type']),
  'Latin-1 that no header names': xml(
    record({ a: { const: 'é' } }),
    Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><r><a>é</a></r>', 'latin1'),
  ),
  'UTF-16 that no header names': xml(record({ a: int }), Buffer.from('\ufeff<r><a>1</a></r>', 'utf16le')),
};

test.each([[[]], [['--sandbox']]])('finds each fault of an XML reply, and no other: %j', async (flags) => {
  const { inWaybill, expected } = await serveCases(CASES, { schemas });

  expect(await inWaybill(...flags)).toEqual(expected);
});

test('stock Newman fails the same replies', async () => {
  const { failedInNewman, failing } = await serveCases(CASES, { schemas });

  expect(await failedInNewman()).toEqual(failing);
});

test.each([
  ['name', '<r><tags><label>1</label></tags></r>', '/properties/tags/items'],
  ['namespace', '<r><link>1</link></r>', '/properties/link'],
])('a wrong %s points to the schema that has the hint', (_, body, place) => {
  const table = { '#/Post~copy1': record({ 'tags?': tags, 'link?': hinted(int, { namespace: 'urn:atom' }) }) };
  const { faults } = readXml(parseXml(body).root, table, { $ref: '#/Post~copy1' }).inspect();

  expect(faults).toMatchObject([{ keyword: 'xml', pointer: `#/Post${place}` }]);
});

const words = fc.stringMatching(/^[a-z0-9<&>"' é]{0,6}$/);
const scalars = fc.constantFrom(
  { schema: int, values: fc.integer() },
  { schema: text, values: words },
  { schema: { type: 'boolean' }, values: fc.boolean() },
);
const objectOf = (fields) => ({
  schema: record(Object.fromEntries(fields.map(({ schema }, index) => [`f${index}`, schema]))),
  values: fc.record(Object.fromEntries(fields.map(({ values }, index) => [`f${index}`, values]))),
});
const { object } = fc.letrec((tie) => ({
  single: fc.oneof({ maxDepth: 2 }, scalars, tie('object')),
  list: fc.tuple(tie('single'), fc.boolean()).map(([{ schema, values }, wrapped]) => ({
    schema: hinted(listOf(schema), { wrapped }),
    values: fc.array(values, { maxLength: 3 }),
  })),
  attribute: scalars.map(({ schema, values }) => ({ schema: attribute(schema), values })),
  object: fc
    .array(fc.oneof(tie('single'), tie('list'), tie('attribute')), { minLength: 1, maxLength: 3 })
    .map(objectOf),
}));

test('reads back every value that waybill writes as XML', () => {
  const samples = object.chain(({ schema, values }) => values.map((value) => ({ schema, value })));
  fc.assert(
    fc.property(samples, ({ schema, value }) => {
      expect(readXml(parseXml(toXml(value, schema, {})).root, {}, schema).value).toEqual(value);
    }),
    { seed: 1, numRuns: 300 },
  );
});
