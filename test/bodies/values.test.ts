// XML and streams serve captures, expectations and inference as JSON does.
import { expect, test } from 'vitest';
import { collectionOf, request } from '../run/running.js';
import { int, listOf, named, openapi, record, text } from '../support/openapi.js';
import { startServer } from '../support/server.js';
import { faultsOf, replyOf, runFiles, typed } from './judging.js';

const XML = 'application/xml';
const EVENTS = 'text/event-stream';
const id = { ...int, xml: { attribute: true } };
const rows = record({ rows: { ...listOf(record({ id })), xml: { wrapped: true } } });

const BODIES = [
  [XML, rows, '<r><rows><row id="7"/></rows></r>', '$.rows[0].id', 7],
  [XML, undefined, '<r><x:row xmlns:x="urn:x" id="7">a</x:row></r>', '$.row.id', '7'],
  ['application/jsonl', record({ id: int }), '{"id":7}\n', '$[0].id', 7],
  [EVENTS, text, 'event: made\ndata: {"id":7}\n\n', '$[0].data.id', 7],
];

async function runWith(type, schema, body, rules, ...flags) {
  const server = await startServer(({ path }) => (path === '/one' ? typed(type, body) : { status: 204 }));
  const spec = openapi({ 'GET /one': { responses: { 200: replyOf(type, { schema }) } }, 'GET /next': {} });
  return { server, ...(await runFiles({ 'api.json': spec, 'rules.json': rules }, server, ...flags)) };
}

const capturing = (name, path) => ({
  overrides: [
    { operation: 'GET /one', capture: { [name]: path } },
    { operation: 'GET /next', query: { of: `{{${name}}}` } },
  ],
});

test.each(BODIES)('a capture from %s reaches a later request', async (type, schema, body, path) => {
  const { server } = await runWith(type, schema, body, capturing('row', path));

  expect(server.seen.at(-1).url).toBe('/next?of=7');
});

test.each(BODIES)('expectations see the typed values of %s', async (type, schema, body, path, value) => {
  const that = [`${path.replace('$', 'body')} === ${JSON.stringify(value)}`, "body.includes('id')", '/id/.test(body)'];
  const overrides = [{ operation: 'GET /one', expect: { body: { [path]: value }, that } }];
  const { results } = await runWith(type, schema, body, { overrides });

  const own = results.find(({ operation }) => operation.key === 'GET /one').checks.slice(-4);
  expect(own.map(({ status }) => status)).toEqual(['passed', 'passed', 'passed', 'passed']);
});

test.each(BODIES)('an invariant fails a wrong value of %s', async (type, schema, body, path) => {
  const invariants = [{ name: 'Ids are 8', body: { [path]: 8 } }];
  const { results } = await runWith(type, schema, body, { invariants });

  expect(results.flatMap(faultsOf)).toEqual([`${path} const`]);
});

test('a document that the spec calls a string stays text', async () => {
  const { server } = await runWith(XML, text, '<r/>', capturing('whole', '$'));

  expect(server.seen.at(-1).query.get('of')).toBe('<r/>');
});

const LINES = 'application/x-ndjson';
const DOCUMENT = [XML, record({ id: int, 'link?': text }), '<r><id>7</id></r>'];
const ONE_LINE = [LINES, record({ id: int }), '{"id":7}\n'];
const TWO_LINES = [LINES, record({ id: int }), '{"id":7}\n{"id":8}\n'];

test.each([
  [DOCUMENT, '$', '<r><id>7</id></r>'],
  [[XML, int, '<int>7</int>'], '$', '7'],
  [TWO_LINES, '$', '{"id":7}\n{"id":8}\n'],
  [ONE_LINE, '$.id', '7'],
])('a capture may mean the body as it came: %#', async (reply, path, sent) => {
  const { server } = await runWith(...reply, capturing('taken', path));

  expect(server.seen.at(-1).query.get('of')).toBe(sent);
});

test.each([
  [DOCUMENT, { body: { $: { pattern: '^<r>' } } }, 'passed'],
  [DOCUMENT, { body: { $: { pattern: '^<other>' } } }, 'failed'],
  [DOCUMENT, { body: { $: { not: { pattern: 'error' } } } }, 'passed'],
  [DOCUMENT, { body: { $: '<r><id>7</id></r>' } }, 'passed'],
  [DOCUMENT, { body: { $: { type: 'object', required: ['id'] } } }, 'passed'],
  [DOCUMENT, { that: "typeof body === 'string' && body.length === 17" }, 'passed'],
  [DOCUMENT, { that: "body === '<r><id>7</id></r>'" }, 'passed'],
  [DOCUMENT, { that: "body.id === 7 && body.match(/<id>/) && body.toUpperCase().includes('<R>')" }, 'passed'],
  [DOCUMENT, { that: 'body.length === 17' }, 'passed'],
  [[XML, undefined, '<ok/>'], { that: "body.includes('<ok/>')" }, 'passed'],
  [DOCUMENT, { that: 'body.link' }, 'failed'],
  [ONE_LINE, { body: { '$.id': 7, '$[0].id': 7 } }, 'passed'],
  [ONE_LINE, { body: { $: { type: 'object', required: ['id'] } } }, 'passed'],
  [ONE_LINE, { body: { $: { type: 'array', maxItems: 1 } } }, 'passed'],
  [ONE_LINE, { that: ['body.id === 7', 'body[0].id === 7', 'body.length === 1'] }, 'passed'],
  [TWO_LINES, { body: { '$.id': 7 } }, 'failed'],
  [TWO_LINES, { that: ["typeof body === 'string'", "body.trim().split('\\n').length === body.length"] }, 'passed'],
])('an expectation may mean the body as it came: %#', async (reply, expected, verdict) => {
  const { results } = await runWith(...reply, { overrides: [{ operation: 'GET /one', expect: expected }] });

  expect(results.find(({ operation }) => operation.key === 'GET /one').verdict).toBe(verdict);
});

test('an invariant on a field applies to a stream of one line', async () => {
  const { results } = await runWith(...ONE_LINE, { invariants: [{ name: 'Ids are 8', body: { '$.id': 8 } }] });

  expect(results.flatMap(faultsOf)).toEqual(['$.id const']);
});

const everythingOf = ({ output, project }) => output + project.read('waybill-report/journal.ndjson');

test.each([
  [XML, '<r a="hush&amp;hush-4711"/>', '$.a'],
  [XML, '<r><a><![CDATA[hush&hush-4711]]></a></r>', '$.a'],
  [EVENTS, 'data: hush&hush-4711\n\n', '$[0].data'],
])('a token captured from %s is masked: %s', async (type, body, path) => {
  const ran = await runWith(type, undefined, body, capturing('token', path));

  expect(ran.server.seen.at(-1).query.get('of')).toBe('hush&hush-4711');
  expect(everythingOf(ran)).not.toContain('4711');
});

test.each([
  '<r token="hush-4711"/>',
  "<r token='hush-4711'/>",
  '<r><token><![CDATA[hush-4711]]></token></r>',
  '<r><token kind="a"><![CDATA[hush-4711]]></token></r>',
  '<r token="hush-4711"><r>',
])('a credential in a wrong XML reply is masked by its name: %s', async (body) => {
  const ran = await runWith(XML, record({ token: int }), body, {}, '--strict');

  expect(ran.code).toBe(1);
  expect(everythingOf(ran)).not.toContain('hush-4711');
});

const crates = openapi(
  {
    'POST /crates': {
      requestBody: { required: true, content: { [XML]: { schema: record({ name: text }) } } },
      responses: { 201: replyOf(XML, { schema: named('Crate') }) },
    },
    'GET /crates': { responses: { 200: replyOf(XML, { schema: listOf(named('Crate')) }) } },
    'GET /crates/{id}': { responses: { 200: replyOf(XML, { schema: named('Crate') }) } },
    'DELETE /crates/{id}': {},
  },
  { schemas: { Crate: record({ id: { ...int, xml: { name: 'no', attribute: true } }, name: text }) } },
);

/** It holds the crate 1 of somebody else. */
async function serveCrates(answerCreate) {
  const names = new Map([['1', 'old']]);
  const write = (key) => `<crate no="${key}"><name>${names.get(key)}</name></crate>`;
  const server = await startServer(({ method, path, body }) => {
    const key = path.split('/')[2];
    if (method === 'POST') {
      names.set('41', /<name>(.*)</.exec(body)[1]);
      return answerCreate(write('41'));
    }
    if (key === undefined) return typed(XML, `<crates>${[...names.keys()].map(write).join('')}</crates>`);
    if (!names.has(key)) return { status: 404 };
    if (method === 'GET') return typed(XML, write(key));
    names.delete(key);
    return { status: 204 };
  });
  return { ...server, names };
}

test('a record that is made in XML is read and deleted by its id', async () => {
  const server = await serveCrates((crate) => typed(XML, crate, 201));
  const { code } = await runFiles({ 'api.json': crates }, server);

  expect(code).toBe(0);
  expect(server.routes()).toEqual(['POST /crates', 'GET /crates', 'GET /crates/41', 'DELETE /crates/41']);
});

test('a record whose create got no reply is found in an XML list, and deleted', async () => {
  const server = await serveCrates(() => 'hang up');
  await runFiles({ 'api.json': crates }, server);

  expect([...server.names.keys()]).toEqual(['1']);
});

test('a hand-written request has its XML judged against the spec', async () => {
  const server = await startServer(() => typed(XML, '<crate no="x"><name/></crate>'));
  const files = { 'api.json': crates, 'own.json': collectionOf([request('GET /crates/1')]) };
  const { results } = await runFiles(files, server, '--collection', 'own.json');

  expect(results.flatMap(faultsOf)).toEqual(['$.id type']);
});

test.each([
  [XML, '<r b="1"><n>x</n></r>'],
  ['application/jsonl', '{"n":"x"}\n'],
])('the drift reporter leaves the schema of %s to a person', async (type, body) => {
  const { output } = await runWith(type, record({ n: int }), body, {}, '-r', 'json,drift');

  expect(output).toMatch(/no change to the spec is proposed.*for XML or a stream/s);
});

test('a request that has only an itemSchema is sent as JSON Lines', async () => {
  const content = { 'application/jsonl': { itemSchema: record({ n: { const: 1 } }) } };
  const spec = openapi({ 'POST /rows': { requestBody: { required: true, content } } }, { openapi: '3.2.0' });
  const server = await startServer(() => ({ status: 204 }));
  await runFiles({ 'api.json': spec }, server);

  expect(server.seen[0].body).toBe('{"n":1}\n');
});
