// Whatever a server answers, it costs one test.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable, pipeline } from 'node:stream';
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { run as runLibrary } from '../../src/index.js';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { request, run, suiteOf } from './running.js';

/** Answers `/odd` with `answer`, and every other path with an empty 200. `closed` tells that the odd reply has ended. */
async function serveOdd(answer) {
  let onClose;
  const closed = new Promise((resolve) => (onClose = resolve));
  const server = createServer(({ url }, response) => {
    if (url !== '/odd') return response.end();
    response.socket.on('close', onClose);
    answer(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, closed };
}

function endless(head, chunk) {
  function* chunks() {
    for (;;) yield chunk;
  }
  return (response) => pipeline(Readable.from(chunks()), response.writeHead(...head), () => {});
}

const wantsOk = "pm.test('ok', () => pm.response.to.have.status(200));";
const direct = [request('GET /odd', { test: wantsOk }), request('GET /next', { test: wantsOk })];
const fromScript = [
  request('GET /first', {
    test: `pm.sendRequest(pm.variables.get('baseUrl') + '/odd', (error, reply) =>
      pm.test('ok', () => { throw new Error(error ? error.message : reply.code); }));`,
  }),
  request('GET /next', { test: wantsOk }),
];
const passed = { verdict: 'passed' };
const failedWith = (actual) => ({ verdict: 'failed', checks: [{ findings: [{ actual }] }] });

const SWITCHES = [
  ['with', 'Connection: Upgrade\r\nUpgrade: websocket\r\n'],
  ['without', ''],
];
// The server then speaks no more HTTP on that connection.
const switching = (headers) => (response) => response.socket.write(`HTTP/1.1 101 Switching\r\n${headers}\r\n`);

test.each(SWITCHES.flatMap(([how, headers]) => [0, 30_000].map((ms) => [how, ms, headers])))(
  'a 101 %s Upgrade headers is judged as a reply, under a timeout of %d',
  async (_, timeoutRequest, headers) => {
    const { results } = await run(suiteOf(await serveOdd(switching(headers)), direct), { timeoutRequest });
    expect(results).toMatchObject([{ verdict: 'failed', reply: { status: 101 } }, passed]);
  },
);

test.each(SWITCHES)("a 101 %s Upgrade headers reaches the callback of a script's request", async (_, headers) => {
  const { results } = await run(suiteOf(await serveOdd(switching(headers)), fromScript), { timeoutRequest: 0 });
  expect(results).toMatchObject([failedWith('101'), passed]);
});

test('a reply that trickles on for ever times out', async () => {
  const server = await serveOdd((response) => {
    const drip = setInterval(() => response.write('data: tick\n\n'), 50);
    response.on('close', () => clearInterval(drip));
  });
  const { results } = await run(suiteOf(server, direct), { timeoutRequest: 700 });
  expect(results).toMatchObject([{ verdict: 'errored', reason: expect.stringContaining('timed out') }, passed]);
});

test('the endless body of a redirect is dropped', async () => {
  const server = await serveOdd(endless([302, { location: '/next' }], 'x'.repeat(1000)));
  const { results } = await run(suiteOf(server, direct), { timeoutRequest: 0 });
  await server.closed;
  expect(results).toMatchObject([passed, passed]);
});

const maxReplySize = 64 * 1024;
const TOO_LARGE = 'the reply is too large (over the limit of 64 KB; see --max-reply-size)';
const packed = (encoding, pack, size) => (response) =>
  response.setHeader('content-encoding', encoding).end(pack(Buffer.alloc(size, 'x')));
const bodiesOf = (size) => [
  ['plain', packed('identity', (bytes) => bytes, size)],
  ['gzip', packed('gzip', gzipSync, size)],
  ['deflate', packed('deflate', deflateSync, size)],
  ['br', packed('br', brotliCompressSync, size)],
];

test.each([
  ...bodiesOf(maxReplySize + 1),
  ['endless', endless([200], 'x'.repeat(1000))],
  ['endless event', endless([200, { 'content-type': 'text/event-stream' }], 'data: x\n')],
])('a %s body past the limit costs one test', async (_, answer) => {
  const { results } = await run(suiteOf(await serveOdd(answer), direct), { maxReplySize, timeoutRequest: 0 });
  expect(results).toMatchObject([{ verdict: 'errored', reason: TOO_LARGE }, passed]);
});

test.each(bodiesOf(maxReplySize))('a %s body at the limit is taken', async (_, answer) => {
  const { results } = await run(suiteOf(await serveOdd(answer), direct), { maxReplySize });
  expect(results[0]).toMatchObject({ verdict: 'passed', reply: { bytes: maxReplySize } });
});

test("the limit holds for a script's request", async () => {
  const server = await serveOdd(endless([200], 'x'.repeat(1000)));
  const { results } = await run(suiteOf(server, fromScript), { maxReplySize });
  expect(results).toMatchObject([failedWith(expect.stringContaining('limit of 64 KB')), passed]);
});

const spec = openapi({ 'GET /odd': {} });

test.each([
  ['a flag', {}, ['--max-reply-size', '64KB']],
  ['waybill.yaml', { 'waybill.yaml': 'maxReplySize: 65536' }, []],
])('the limit is set by %s', async (_, files, flags) => {
  const server = await serveOdd(endless([200], 'x'.repeat(1000)));
  const project = makeProject({ 'api.json': spec, ...files });
  const { output } = await project.waybill(['run', '--spec', 'api.json', '--base-url', server.url, ...flags]);
  expect(output).toContain(TOO_LARGE);
});

test('the limit is an option of the library', async () => {
  const server = await serveOdd(endless([200], 'x'.repeat(1000)));
  const project = makeProject({ 'api.json': spec });
  const reasons = [];
  const onResult = ({ reason }) => reasons.push(reason);
  await runLibrary({
    host: { cwd: project.dir },
    spec: 'api.json',
    baseUrl: server.url,
    maxReplySize: '64 KiB',
    onResult,
  });
  expect(reasons).toEqual([TOO_LARGE]);
});

test.each(['0', '1GB', 'large', '-1'])('%s is no limit', async (size) => {
  const { output } = await makeProject({ 'api.json': spec }).waybill(['run', `--max-reply-size=${size}`]);
  expect(output).toContain('a size from 1 byte to 256 MB');
});

test.each([
  ['text', 'application/json', Buffer.from('"é😀"'), '"é😀"'],
  ['Latin-1', 'text/plain; charset=latin1', Buffer.from([0x63, 0xe9]), 'cé'],
  ['binary', 'image/png', Buffer.from([0x89, 0, 0xff]), '\ufffd\0\ufffd'],
])('a script reads the bytes and the text of a %s reply', async (_, type, bytes, text) => {
  const test = `function check(reply) {
      const read = [reply.stream.toString('hex'), reply.text(), reply.responseSize];
      pm.test('read', () => pm.expect(read).to.eql(${JSON.stringify([bytes.toString('hex'), text, bytes.length])}));
    }
    check(pm.response);
    pm.sendRequest(pm.request.url.toString(), (_, reply) => check(reply));`;
  const server = await serveOdd((response) => response.setHeader('content-type', type).end(bytes));
  const { results } = await run(suiteOf(server, [request('GET /odd', { test })]));
  expect(results[0].checks).toMatchObject([{ status: 'passed' }, { status: 'passed' }]);
});
