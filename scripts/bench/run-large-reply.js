// One reply of 50 MB, in the shapes that cost the most memory. The target is under 1 GB for each.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { WAYBILL, measure, megabytes, seconds } from './measure.js';

const TARGET_MB = 1000;

const properties = { id: { type: 'integer' }, title: { type: 'string' }, price: { type: 'number', minimum: 0 } };
const schema = { type: 'array', items: { $ref: '#/components/schemas/Entry' } };
const responses = { 200: { description: 'The entries', content: { 'application/json': { schema } } } };
const SPEC = {
  openapi: '3.0.3',
  info: { title: 'Export', version: '1.0.0' },
  paths: { '/entries': { get: { responses } } },
  components: { schemas: { Entry: { type: 'object', required: ['id'], properties } } },
};

const test = "pm.test('is long', () => pm.expect(pm.response.json().length).to.be.above(1));";
const HAND_WRITTEN = {
  info: { name: 'Mine' },
  item: [{ name: 'Entries', request: '{{baseUrl}}/entries', event: [{ listen: 'test', script: { exec: [test] } }] }],
};

const WORDS = 'A few words. '.repeat(9);
const entry = (id, title = WORDS, price = 9.5) => `{"id":${id},"title":"${title}","price":${price}}`;

const CASES = [
  { name: 'entries of 150 bytes', item: entry },
  { name: 'gzip, in lanes', item: entry, gzip: true, args: ['--concurrency', '2'] },
  { name: 'entries of 14 bytes', item: (id) => `{"id":${id}}` },
  { name: 'text beyond Latin-1', item: (id) => entry(id, `${WORDS}€`) },
  { name: '64-bit ids', item: (id) => entry(2n ** 60n + BigInt(id)) },
  { name: 'every entry wrong', item: (id) => entry(id, WORDS, -1), findings: 100 },
  { name: 'a hand-written test too', item: entry, args: ['mine.json'] },
];

/** The last entry has a wrong price, so that a run which has not read all of it is found out. */
function bodyOf(item, bytes) {
  const items = [];
  for (let size = 0; size < bytes; size += Buffer.byteLength(items.at(-1)) + 1) items.push(item(items.length));
  return Buffer.from(`[${items.join()},${entry(0, WORDS, -1)}]`);
}

async function judge({ item, gzip, args = [], findings = 1 }, bytes, dir) {
  const body = gzip ? gzipSync(bodyOf(item, bytes)) : bodyOf(item, bytes);
  const headers = { 'content-type': 'application/json', 'content-encoding': gzip ? 'gzip' : 'identity' };
  const server = createServer((_, response) => response.writeHead(200, headers).end(body));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const target = ['--spec', 'openapi.json', '--base-url', `http://127.0.0.1:${server.address().port}`];
    const measured = await measure(WAYBILL, ['run', ...args, ...target], { cwd: dir, codes: [1] });
    const [{ checks }] = JSON.parse(readFileSync(join(dir, 'waybill-report/report.json'), 'utf8')).results;
    const failed = checks.filter(({ status }) => status === 'failed').map((one) => [one.name, one.findings.length]);
    assert.deepEqual(failed, [['Body matches the spec', findings]]);
    return measured;
  } finally {
    server.close().closeAllConnections();
  }
}

export default async ({ quick, dir }) => {
  const size = quick ? 5 : 50;
  writeFileSync(join(dir, 'openapi.json'), JSON.stringify(SPEC));
  writeFileSync(join(dir, 'mine.json'), JSON.stringify(HAND_WRITTEN));
  const rows = [];
  for (const one of CASES) {
    const { memory, cpu } = await judge(one, size * 2 ** 20, dir);
    const met = quick ? undefined : memory < TARGET_MB;
    rows.push({ [`${size} MB of JSON`]: one.name, 'peak memory': megabytes(memory), CPU: seconds(cpu), met });
  }
  return rows;
};
