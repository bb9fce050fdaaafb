import { expect, test } from 'vitest';
import { serve } from '../integrations/mock/serving.js';
import { int, listOf, openapi, record, text } from '../support/openapi.js';
import { replyOf } from './judging.js';

const row = record({ n: { const: 1 } });
const inData = { ...text, contentMediaType: 'application/json', contentSchema: row };
const price = record({
  unit: { const: 'm', xml: { nodeType: 'attribute' } },
  amount: { ...int, const: 2, xml: { nodeType: 'text' } },
});
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

test.each([
  ['application/jsonl', { itemSchema: row }, '{"n":1}\n'],
  ['application/json-seq', { schema: row }, '\u001e{"n":1}\n'],
  ['text/event-stream', { schema: { ...listOf(row), maxItems: 1 } }, 'data: {"n":1}\n\n'],
  ['text/event-stream', { itemSchema: record({ event: { const: 'e' }, data: inData }) }, 'event: e\ndata: {"n":1}\n\n'],
  ['application/xml', { schema: price }, `${DECLARATION}<root unit="m">2</root>`],
  ['application/xml', {}, `${DECLARATION}<root>\n</root>`],
])('the mock writes %s in the form that a run demands: %#', async (type, media, body) => {
  const spec = openapi({ 'GET /one': { responses: { 200: replyOf(type, media) } } }, { openapi: '3.2.0' });
  const { ask } = await serve({ spec });

  expect((await ask('GET /one')).text).toBe(body);
});
