// Builds each spec that it is sent, and answers with how that went.
import { readFileSync } from 'node:fs';
import { InputError, build } from '../../dist/index.js';

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'];

let remote;
globalThis.fetch = async (url) => {
  remote = String(url);
  throw new Error('The corpus is built offline.');
};

/** Counted apart from waybill's own reader, which could lose one unseen. */
function declaredIn(spec) {
  const { paths = {} } = JSON.parse(readFileSync(spec, 'utf8'));
  const follow = (item) => {
    const path = item?.$ref?.split('#/paths/')[1];
    return path ? { ...paths[decodeURIComponent(path).replaceAll('~1', '/').replaceAll('~0', '~')], ...item } : item;
  };
  return Object.entries(paths).flatMap(([path, item]) =>
    METHODS.filter((method) => !path.startsWith('x-') && follow(item)?.[method]),
  ).length;
}

function operationsIn(item) {
  if (item.item) return item.item.flatMap(operationsIn);
  return item.event.flatMap(({ script }) => script.exec).filter((line) => line.startsWith('  operation: '));
}

async function attempt(spec) {
  const start = process.cpuUsage();
  const [{ collection, warnings }] = await build({ spec });
  const { user, system } = process.cpuUsage(start);
  const operations = new Set(operationsIn(collection)).size;
  const declared = declaredIn(spec);
  if (operations >= declared) return { outcome: 'built', operations, cpu: (user + system) / 1e6 };
  const cause = warnings.find(({ code }) => code === 'operation-not-read')?.message ?? 'no warning says why';
  return { outcome: 'missing operation', detail: `${operations} of ${declared}: ${cause}` };
}

function explain(error) {
  if (!(error instanceof InputError)) return { outcome: 'crash', detail: error.stack };
  if (remote) return { outcome: 'remote $ref', detail: remote };
  const [{ message, code }] = error.diagnostics;
  return { outcome: 'refused', detail: `${message} [${code}]` };
}

process.on('message', async (spec) => {
  remote = undefined;
  process.send(await attempt(spec).catch(explain));
});
