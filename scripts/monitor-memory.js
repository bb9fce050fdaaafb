// Usage: npm run bench:monitor [-- RUNS]. Fails if the memory of `waybill monitor` grows over its runs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { WAYBILL, megabytes } from './bench/measure.js';

const runs = Number(process.argv[2] ?? 500);
const PARTS = 5;
const ALLOWED_GROWTH = 1.1;

const schema = { type: 'object', required: ['up'], properties: { up: { type: 'boolean' } } };
const responses = { 200: { description: 'Up', content: { 'application/json': { schema } } } };
const spec = { openapi: '3.0.3', info: { title: 'Pulse', version: '1' }, paths: { '/pulse': { get: { responses } } } };

// Every tenth run fails, so that alerts and failures are measured too.
let pulses = 0;
const server = createServer((request, response) => {
  const up = request.url !== '/pulse' || ++pulses % 10 !== 5 || 'no';
  request.resume();
  response.setHeader('content-type', 'application/json').end(JSON.stringify({ up }));
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${server.address().port}`;

const dir = mkdtempSync(join(tmpdir(), 'waybill-bench-'));
writeFileSync(join(dir, 'api.json'), JSON.stringify(spec));
const flags = ['--spec', 'api.json', '--base-url', url, '--every', '1ms', '--port', '0', '--webhook', `${url}/hook`];
const monitor = spawn(process.execPath, [WAYBILL, 'monitor', ...flags], {
  cwd: dir,
  stdio: ['ignore', 'pipe', 'ignore'],
});

const samples = [];
const parts = [];
let page;
try {
  for await (const line of createInterface({ input: monitor.stdout })) {
    page ??= /^Status page: (.+)/.exec(line)?.[1];
    if (!/ Run \d+ (passed|failed) /.test(line)) continue;
    await (await fetch(page)).text();
    const metrics = await (await fetch(`${page}/metrics`)).text();
    samples.push(Number(/^process_resident_memory_bytes (\d+)/m.exec(metrics)[1]) / 2 ** 20);
    if (samples.length < Math.round((runs * (parts.length + 1)) / PARTS)) continue;

    const from = parts.at(-1)?.to ?? 0;
    const sorted = samples.slice(from).sort((a, b) => a - b);
    const median = sorted[Math.floor(sorted.length / 2)];
    parts.push({ to: samples.length, median });
    console.log(`Runs ${from + 1}-${samples.length}: median ${megabytes(median)}, peak ${megabytes(sorted.at(-1))}`);
    if (parts.length === PARTS) break;
  }
} finally {
  if (monitor.kill('SIGKILL')) await once(monitor, 'exit');
  server.close().closeAllConnections();
  rmSync(dir, { recursive: true });
}

if (parts.length < PARTS || pulses < runs) throw new Error(`Only ${pulses} of ${runs} runs reached the server`);
// The first part is the warm-up.
const growth = parts.at(-1).median / parts[1].median;
console.log(`The last fifth takes ${growth.toFixed(2)} times the resident memory of the second.`);
if (growth > ALLOWED_GROWTH) process.exitCode = 1;
