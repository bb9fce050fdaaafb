// The size of Stripe's collection, and whether each of its operations still has its reply checked.
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { WAYBILL, measure, megabytes } from './measure.js';
import { directorySpec } from './specs.js';

const MAX_MEGABYTES = 10;

/** The operations whose success replies all have a schema in the collection's shared data. */
function withSchemas(collection) {
  const line = collection.event[0].script.exec.find((text) => text.includes('return runtime.create('));
  const { contracts, schemas } = new Function('runtime', line)({ create: (_, data) => JSON.parse(data) });
  const isChecked = ({ content = [] }) => content.length > 0 && content.every(({ schema }) => schemas[schema?.$ref]);
  return Object.values(contracts).filter(({ replies }) => Object.values(replies).every(isChecked)).length;
}

/** Runs the collection against a server whose every reply is wrong. */
async function runAgainstNonsense(dir) {
  const server = createServer((_, reply) => reply.writeHead(200, { 'content-type': 'application/json' }).end('[0]'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const target = `http://127.0.0.1:${server.address().port}`;
  const args = ['run', '--collection', 'stripe.json', '--base-url', target, '--reporters', 'json'];
  await measure(WAYBILL, args, { cwd: dir, codes: [1] }).finally(() => server.close());
  const lines = readFileSync(join(dir, 'waybill-report/journal.ndjson'), 'utf8').trim().split('\n');
  const answered = lines.map((line) => JSON.parse(line)).filter(({ reply, role }) => reply && role !== 'cleanup');
  const blamesBody = ({ checks }) => checks.some(({ findings }) => findings.some(({ part }) => part === 'body'));
  return { sent: answered.length, caught: answered.filter(blamesBody).length };
}

export default async function buildSize({ dir }) {
  const spec = directorySpec('stripe.com');
  await measure(WAYBILL, ['build', '--spec', spec, '--out', 'stripe.json'], { cwd: dir });
  const size = statSync(join(dir, 'stripe.json')).size / 2 ** 20;
  const paths = Object.values(JSON.parse(readFileSync(spec, 'utf8')).paths);
  const operations = paths.flatMap(Object.values).filter(({ responses }) => responses).length;
  const checked = withSchemas(JSON.parse(readFileSync(join(dir, 'stripe.json'), 'utf8')));
  const { sent, caught } = await runAgainstNonsense(dir);
  return [
    {
      spec: 'Stripe',
      size: megabytes(size),
      'operations with a reply schema': `${checked} of ${operations}`,
      'wrong replies caught': `${caught} of ${sent}`,
      met: size < MAX_MEGABYTES && checked === operations && sent > 0 && caught === sent,
    },
  ];
}
