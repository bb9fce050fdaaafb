import { expect, test } from 'vitest';
import { int, listOf, named, record, text } from '../support/openapi.js';
import { serveCases } from './judging.js';

const row = record({ n: int });
const lines = (media, body, faults) => ['application/x-ndjson', media, body, faults];
const events = (media, body, faults) => ['text/event-stream', media, body, faults];
const holding = (contentSchema) => ({ ...text, contentMediaType: 'application/json', contentSchema });
const GOOD_THEN_BAD = 'data: {"n":1}\n\ndata: {"n":"x"}\n\n';

const byName = {
  ...record({ event: text, data: text }),
  oneOf: [
    { properties: { event: { const: 'word' } } },
    { properties: { event: { const: 'row' }, data: { contentMediaType: 'application/json', contentSchema: row } } },
  ],
};
const byContent = { oneOf: [record({ data: holding(row) }), record({ data: holding(record({ word: text })) })] };

const CASES = {
  'lines as a list': lines({ schema: listOf(row) }, '{"n":1}\r\n\n{"n":"x"}', ['$[1].n type']),
  'lines by the schema of one': lines({ schema: row }, '{"n":1}\n{}\n', ['$[1].n required']),
  'lines by itemSchema': lines({ itemSchema: row }, '{"n":1,"m":2}\n', ['$[0].m undeclared']),
  'too many lines': lines({ itemSchema: int, schema: { type: 'array', maxItems: 1 } }, '1\n2\n', ['$ maxItems']),
  'no line': lines({ schema: row }, ''),
  'a line that is not JSON': lines({ schema: row }, '{"n":1}\n{"n":\n{"n":3}\n', ['$[1] syntax']),
  'lines without a schema': lines({}, '1\nx\n', ['$[1] syntax']),
  'lines that are lists': lines({ schema: listOf(int) }, '[1]\n[2,"x"]\n', ['$[1][1] type']),
  'lines as a list of lists': lines({ schema: listOf(listOf(int)) }, '[1]\n[2]\n'),
  'lines as a string': lines({ schema: text }, '{"n":1}\n'),
  'stream+json': ['application/stream+json', { schema: row }, '{"n":1}\n{}\n', ['$[1].n required']],
  'one document as stream+json': ['application/stream+json', { schema: row }, '{\n"n":"x"\n}', ['$.n type']],
  'a sequence': ['application/geo+json-seq', { itemSchema: row }, '\u001e{\n"n":1}\n\u001e{}\n', ['$[1].n required']],

  'events as a string': events({ schema: text }, GOOD_THEN_BAD),
  'events by their data': events({ schema: row }, GOOD_THEN_BAD, ['$[1].data.n type']),
  'events as a list of their data': events({ schema: listOf(row) }, GOOD_THEN_BAD, ['$[1].data.n type']),
  'events as a list of texts': events({ schema: listOf(text) }, 'data: 1\n\ndata: {}\n\n'),
  'events with an object for data': events({ schema: listOf(record({ data: row })) }, GOOD_THEN_BAD, [
    '$[1].data.n type',
  ]),
  'events with a number for an id': events({ schema: record({ id: int, data: text }) }, 'id: 1\nevent: e\ndata: 2\n\n'),
  'data that looks like an event': events(
    { schema: record({ event: text, data: row }) },
    'data: {"event":"e","data":{"n":1}}\n\n',
  ),
  'data that is no JSON': events({ schema: row }, 'data: hello\n\n', ['$[0].data type']),
  'signals among the data': events({ schema: row }, 'event: ping\ndata: hi\n\ndata: {}\n\ndata: [DONE]\n\n', [
    '$[1].data.n required',
  ]),
  'a contentSchema': events({ itemSchema: record({ data: holding(row) }) }, GOOD_THEN_BAD, ['$[1].data.n type']),
  'content that is no JSON': events({ itemSchema: record({ data: holding() }) }, 'data: {\n\n', ['$[0].data json']),
  'an undeclared field of the content': events(
    { itemSchema: record({ data: holding(row) }) },
    'data: {"n":1,"m":1}\n\n',
    ['$[0].data.m undeclared'],
  ),
  'the content that a name picks': events({ itemSchema: byName }, 'event: word\ndata: {\n\nevent: row\ndata: {}\n\n', [
    '$[1].data.n required',
  ]),
  'a name that the spec lacks': events({ itemSchema: byName }, 'event: other\ndata: x\n\n', ['$[0].event const']),
  'branches that differ in content alone': events({ itemSchema: byContent }, 'data: {"word":"a"}\n\ndata: {"n":1}\n\n'),
  'content that fits no branch': events({ itemSchema: byContent }, 'data: {"n":"x"}\n\n', ['$[0].data.n type']),
  'an event without a name': events({ itemSchema: record({ event: { const: 'message' }, data: text }) }, 'data: x\n\n'),
  'a page in place of events': events({ schema: row }, '<html>', ['$ syntax']),
};

test.each([[[]], [['--sandbox']]])('finds each fault of a stream, and no other: %j', async (flags) => {
  const { inWaybill, expected } = await serveCases(CASES, { openapi: '3.2.0' });

  expect(await inWaybill(...flags)).toEqual(expected);
});

test('stock Newman fails the same streams', async () => {
  const { failedInNewman, failing } = await serveCases(CASES, { openapi: '3.2.0' });

  expect(await failedInNewman()).toEqual(failing);
});

test('a $dynamicRef in the content of an event follows its scope', async () => {
  const anchored = (schema) => ({ $defs: { content: { $dynamicAnchor: 'content', ...schema } } });
  const schemas = { Event: { ...record({ data: holding({ $dynamicRef: '#content' }) }), ...anchored() } };
  const cases = { rows: events({ itemSchema: { ...named('Event'), ...anchored(row) } }, GOOD_THEN_BAD) };
  const { inWaybill } = await serveCases(cases, { openapi: '3.2.0', schemas });

  expect(await inWaybill()).toEqual({ rows: ['$[1].data.n type'] });
});
