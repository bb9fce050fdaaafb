// An API of any size for the run benchmarks: its spec, a server for it, and checked runs of waybill and Newman.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { NEWMAN, PORTMAN, WAYBILL, measure } from './measure.js';

const ENTRY = {
  type: 'object',
  required: ['id', 'title', 'price', 'tags'],
  properties: {
    id: { type: 'integer' },
    title: { type: 'string' },
    summary: { type: 'string' },
    price: { type: 'number', minimum: 0 },
    tags: { type: 'array', items: { type: 'string' } },
  },
};

function specOf(folders, perFolder) {
  const schema = { type: 'array', items: { $ref: '#/components/schemas/Entry' } };
  const responses = { 200: { description: 'The entries', content: { 'application/json': { schema } } } };
  const paths = {};
  for (let folder = 0; folder < folders; folder++) {
    for (let view = 0; view < perFolder; view++) {
      const get = { operationId: `shelf${folder}View${view}`, tags: [`Shelf ${folder}`], responses };
      paths[`/shelf${folder}/view${view}`] = { get };
    }
  }
  const info = { title: 'Catalogue', version: '1.0.0' };
  return { openapi: '3.0.3', info, paths, components: { schemas: { Entry: ENTRY } } };
}

function bodyOf(bytes, lastPrice) {
  const entry = (id) => ({
    id,
    title: `Entry ${id}`,
    summary: 'A few words. '.repeat(9),
    price: 9.5,
    tags: ['a', 'b'],
  });
  const entries = Array.from({ length: Math.ceil(bytes / JSON.stringify(entry(100)).length) }, (_, id) => entry(id));
  entries.at(-1).price = lastPrice;
  return Buffer.from(JSON.stringify(entries));
}

/**
 * Serves `folders` × `perFolder` GETs while `work` runs. The last route has one wrong value at the very end of its
 * reply, and a run counts only if it sent every request and failed that one alone.
 */
export async function withCatalogue({ dir, folders, perFolder, bytes = 400, delayMs = 0 }, work) {
  const total = folders * perFolder;
  const faulty = `/shelf${folders - 1}/view${perFolder - 1}`;
  const [good, bad] = [bodyOf(bytes, 9.5), bodyOf(bytes, -1)];
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    const reply = () => response.setHeader('content-type', 'application/json').end(url === faulty ? bad : good);
    if (delayMs > 0) setTimeout(reply, delayMs);
    else reply();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  writeFileSync(join(dir, 'openapi.json'), JSON.stringify(specOf(folders, perFolder)));

  async function run(program, args, code = 1) {
    asked.length = 0;
    const measured = await measure(program, args, { cwd: dir, codes: [code] });
    assert.deepEqual([asked.length, new Set(asked).size], [total, total], 'every route is asked once');
    return measured;
  }

  async function waybill(...args) {
    const measured = await run(WAYBILL, ['run', '--base-url', url, '--report-dir', 'report', ...args]);
    assert.deepEqual(await bodyChecks(join(dir, 'report')), { passed: total - 1, failed: 1 });
    return measured;
  }

  async function newman() {
    await measure(PORTMAN, ['-l', 'openapi.json', '-b', url, '-o', 'portman.json'], { cwd: dir });
    const measured = await run(NEWMAN, ['run', 'portman.json']);
    const [, made, failed] = /assertions\D+(\d+)\D+(\d+)/.exec(measured.output).map(Number);
    assert.deepEqual([made, failed], [4 * total, 1], "Portman's four checks run on every reply");
    return measured;
  }

  /** Gives the name of the file. */
  async function build() {
    await measure(WAYBILL, ['build', '--spec', 'openapi.json', '--out', 'built.json'], { cwd: dir });
    return 'built.json';
  }

  /** Runs a collection without its scripts and saved replies: the same requests, and nothing else. */
  function bareNewman(file) {
    const bare = JSON.parse(readFileSync(join(dir, file)), (key, value) =>
      /^(event|response)$/.test(key) ? undefined : value,
    );
    writeFileSync(join(dir, 'bare.json'), JSON.stringify(bare));
    return run(NEWMAN, ['run', 'bare.json', '--env-var', `baseUrl=${url}`], 0);
  }

  try {
    return await work({ total, build, waybill, newman, bareNewman });
  } finally {
    server.close().closeAllConnections();
  }
}

async function bodyChecks(reportDir) {
  const counts = {};
  for await (const line of createInterface(createReadStream(join(reportDir, 'journal.ndjson')))) {
    const check = JSON.parse(line).checks?.find(({ name }) => name === 'Body matches the spec');
    if (check) counts[check.status] = (counts[check.status] ?? 0) + 1;
  }
  return counts;
}
