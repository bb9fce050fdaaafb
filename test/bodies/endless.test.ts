import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable, pipeline } from 'node:stream';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { request, run, suiteOf } from '../run/running.js';
import { int, listOf, openapi, record } from '../support/openapi.js';
import { faultsOf, replyOf, runFiles } from './judging.js';

const EVENTS = 'text/event-stream';
const row = record({ n: int });
const SOON = ['--max-stream-time', '300'];

/** `write` gets a response whose headers are sent. `closed` tells that the client has hung up. */
async function serveStream(type, write, headers) {
  const server = createServer((_, response) => {
    response.writeHead(200, { 'content-type': type, ...headers }).flushHeaders();
    write(response);
  });
  const closed = once(server, 'connection').then(([socket]) => new Promise((done) => socket.on('close', done)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, closed };
}

async function judge(type, schema, server, ...flags) {
  const files = { 'api.json': openapi({ 'GET /rows': { responses: { 200: replyOf(type, { schema }) } } }) };
  const ran = await runFiles(files, server, ...flags);
  return { ...ran, result: ran.results[0] };
}

const HALF_WRITTEN = [
  [EVENTS, 'data: {"n":1}\n\ndata: {"n":\n'],
  ['application/jsonl', '{"n":1}\n{"n":'],
];

test.each(
  HALF_WRITTEN.flatMap((one) => [
    [...one, []],
    [...one, ['--sandbox']],
  ]),
)('an open %s passes by its whole items, though it has too few yet: %#', async (type, sent, flags) => {
  const server = await serveStream(type, (response) => response.write(sent));
  const { result } = await judge(type, { ...listOf(row), minItems: 5 }, server, ...SOON, ...flags);

  expect(result).toMatchObject({ verdict: 'passed', reply: { unfinished: true, body: sent } });
});

test('an open stream fails by a wrong item', async () => {
  const server = await serveStream(EVENTS, (response) => response.write('data: {"n":"x"}\n\n'));
  const { result } = await judge(EVENTS, row, server, ...SOON);

  expect(faultsOf(result)).toEqual(['$[0].data.n type']);
});

test('the run says that it has cut a stream off', async () => {
  const server = await serveStream(EVENTS, (response) => response.write('data: {"n":1}\n\n'));
  const { stdout } = await judge(EVENTS, row, server, ...SOON);

  expect(stdout).toContain('the stream was cut off, and judged on what had come');
});

test('the wait for the cut is no part of the response time', async () => {
  const server = await serveStream(EVENTS, (response) => response.write('data: {"n":1}\n\n'));
  const spec = openapi({ 'GET /rows': { responses: { 200: replyOf(EVENTS, { schema: row }) } } });
  const scripts = { test: 'pm.test(String(pm.response.responseTime), () => {});' };
  const rules = { overrides: [{ operation: 'GET /rows', scripts }] };
  const { results } = await runFiles({ 'api.json': spec, 'rules.json': rules }, server, '--max-stream-time', '2000');
  const [{ checks, durationMs }] = results;

  // The step holds both the response time and the wait, however slow the machine is.
  expect(Number(checks.at(-1).name) + 1900).toBeLessThan(durationMs);
});

test('a stream that sends nothing is no error, and is unchecked', async () => {
  const { code, coverage } = await judge(EVENTS, row, await serveStream(EVENTS, () => {}), ...SOON);

  expect(code).toBe(0);
  expect(coverage.apis[0].operations[0].unchecked).toEqual([{ mediaType: EVENTS, reason: 'no-item' }]);
});

test('a stream that ends is judged to its last item', async () => {
  const server = await serveStream(EVENTS, (response) => {
    response.write('data: {"n":1}\n\n'.repeat(5000));
    setTimeout(() => response.end('data: {}\n\n'), 100);
  });
  const { result } = await judge(EVENTS, row, server);

  expect(faultsOf(result)).toEqual(['$[5000].data.n required']);
  expect(result.warnings).toEqual([]);
});

test.each([
  ['gzip', () => createGzip({ flush: constants.Z_SYNC_FLUSH })],
  ['br', () => createBrotliCompress({ flush: constants.BROTLI_OPERATION_FLUSH })],
])('an open stream in %s is judged too', async (encoding, pack) => {
  function write(response) {
    const packer = pack();
    packer.pipe(response);
    packer.write('data: {}\n\n');
  }
  const { result } = await judge(
    EVENTS,
    row,
    await serveStream(EVENTS, write, { 'content-encoding': encoding }),
    ...SOON,
  );

  expect(faultsOf(result)).toEqual(['$[0].data.n required']);
});

const wantsEvent = [
  request('GET /', { test: "pm.test('ok', () => pm.expect(pm.response.text()).to.include('data'));" }),
];
const tick = (response) => response.write('data: 1\n\n');
const cutOff = { verdict: 'passed', reply: { unfinished: true } };

test('a hand-written request gets what has come, and its connection is closed', async () => {
  const server = await serveStream(EVENTS, tick);
  const { results } = await run(suiteOf(server, wantsEvent), { maxStreamTime: 300 });
  await server.closed;

  expect(results).toMatchObject([cutOff]);
});

test('a shorter timeout cuts a stream off too', async () => {
  const { results } = await run(suiteOf(await serveStream(EVENTS, tick), wantsEvent), { timeoutRequest: 500 });

  expect(results).toMatchObject([cutOff]);
});

test.each([
  ['size', 256 * 1024],
  ['number', 2 ** 30],
])('a flood of events is cut off by its %s', async (_, maxReplySize) => {
  function* flood() {
    for (;;) yield 'data: 1\n\n'.repeat(1000);
  }
  const server = await serveStream(EVENTS, (response) => pipeline(Readable.from(flood()), response, () => {}));
  const limits = { maxStreamTime: 600_000, timeoutRequest: 0, maxReplySize };
  const { results } = await run(suiteOf(server, wantsEvent), limits);

  expect(results).toMatchObject([cutOff]);
});

test.each([
  ['the limit is 0', {}, 0],
  ['it has told its length', { 'content-length': 100 }, 50],
])('an open stream times out if %s', async (_, headers, maxStreamTime) => {
  const server = await serveStream(EVENTS, tick, headers);
  const { results } = await run(suiteOf(server, wantsEvent), { maxStreamTime, timeoutRequest: 400 });

  expect(results).toMatchObject([{ verdict: 'errored', reason: expect.stringContaining('timed out') }]);
});
