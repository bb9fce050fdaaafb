// npm start [-- --drift | --learn] [--out FILE] [flags of waybill run]
// Builds the sample API's collection, and runs it against a server of its own. With --learn, that server is picky,
// and waybill learns what it wants.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { DRIFTS } from '../examples/sample-api/drifts.js';
import { ACCOUNT } from '../examples/sample-api/market.js';
import { startSampleApi } from '../examples/sample-api/server.js';

const root = join(import.meta.dirname, '..');
const INPUTS = ['--spec', 'examples/sample-api/openapi.yaml', '--overrides', 'overrides/sample.yaml'];

const flags = process.argv.slice(2).filter((flag) => !['--drift', '--learn'].includes(flag));
const learns = process.argv.includes('--learn');
const drift = process.argv.includes('--drift');
const out = takeFlag('--out') ?? 'collections/sample.postman_collection.json';
const reportDir = takeFlag('--report-dir') ?? 'waybill-report';
const showsPage = !flags.some((flag) => /^(-r|--reporters)(=|$)/.test(flag));
if (showsPage) flags.push('-r', 'cli,json,junit,html');

function takeFlag(name) {
  const index = flags.findIndex((flag) => flag.split('=')[0] === name);
  if (index < 0) return undefined;
  return flags[index] === name ? flags.splice(index, 2)[1] : flags.splice(index, 1)[0].slice(name.length + 1);
}

async function waybill(...args) {
  console.log(`\n$ waybill ${args.join(' ')}`);
  const child = spawn(process.execPath, ['dist/cli.js', ...args], { cwd: root, stdio: 'inherit' });
  const [code] = await once(child, 'close');
  return code ?? 1;
}

/** Says for each drift whether the journal shows it. True if all have. */
function showDrifts() {
  const lines = readFileSync(resolve(root, reportDir, 'journal.ndjson'), 'utf8')
    .trim()
    .split('\n');
  const results = lines.map((line) => JSON.parse(line)).filter(({ type }) => type === 'result');
  const caught = DRIFTS.filter(({ name, operationId, at, check }) => {
    const own = results.filter(({ operation }) => operation?.id === operationId);
    const isFound = (findings) => findings.some((finding) => finding.at === at);
    const isTelling = (one) => one.status === 'failed' && (check ? check.test(one.name) : isFound(one.findings));
    const hasFailed = own.some(({ checks }) => checks.some(isTelling));
    const hasWarned = !check && own.some(({ warnings }) => isFound(warnings));
    const how = hasFailed ? 'caught as a failure' : hasWarned && 'caught as a warning (--strict makes it a failure)';
    console.log(`  ${name}, ${check ? 'in' : `at ${at} of`} ${operationId}: ${how || 'MISSED'}`);
    return how;
  });
  console.log(`${caught.length} of ${DRIFTS.length} drifts were caught.`);
  return caught.length === DRIFTS.length;
}

function targetFlags({ url }) {
  return ['--base-url', url, '--env-var', `password=${ACCOUNT.password}`, '--report-dir', reportDir, ...flags];
}

async function demoLearning(api) {
  const before = api.snapshot();
  const learned = join(reportDir, 'learned.yaml');
  const code = await waybill('learn', ...INPUTS, ...targetFlags(api), '--out', learned);
  if (code !== 0) return code;
  console.log(`\n$ cat ${learned}\n${readFileSync(resolve(root, learned), 'utf8')}`);
  const isAsFound = isDeepStrictEqual(api.snapshot(), before);
  console.log(`The server's data is ${isAsFound ? 'as' : 'NOT as'} waybill found it.`);
  return isAsFound ? 0 : 1;
}

async function demo(api) {
  const built = await waybill('build', ...INPUTS, '--out', out);
  if (built !== 0) return built;

  const before = api.snapshot();
  const code = await waybill('run', ...INPUTS, ...targetFlags(api));
  if (code > 1) return code;

  const isAsFound = isDeepStrictEqual(api.snapshot(), before);
  console.log(`\nThe server's data is ${isAsFound ? 'as' : 'NOT as'} the run found it.`);
  console.log(`The collection is ${out}, and the reports are in ${reportDir}.`);
  if (showsPage) console.log(`Open ${join(reportDir, 'index.html')} in a browser.`);
  if (!drift) return isAsFound ? code : 1;
  console.log('\nThe server drifted on purpose:');
  return showDrifts() && isAsFound ? 0 : 1;
}

// Ctrl-C reaches waybill too, which needs the server for its teardown.
process.on('SIGINT', () => {});
const api = await startSampleApi({ drift, picky: learns });
console.log(`The sample API is at ${api.url}.`);
process.exitCode = await (learns ? demoLearning : demo)(api).finally(api.stop);
