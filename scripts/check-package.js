// npm run check:package
// Installs waybill as users do, from `npm pack` and from a git URL of the last commit, and tries each install.

import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'waybill-package-'));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const call = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd })).stdout.trim();

const FILES = {
  'package.json': '{ "private": true, "type": "module" }',
  'waybill.yaml': 'spec: api.yaml\noverrides: overrides.yaml\nout: collection.json\n',
  'overrides.yaml': 'overrides: [{ operation: GET /ping, expect: { body: { $.n: 1 } } }]\n',
  'api.yaml': `openapi: 3.0.3
info: { title: Ping, version: "1" }
paths:
  /ping:
    get:
      responses:
        200: { description: A number, content: { application/json: { schema: { properties: { n: { type: integer } } } } } }
`,
  'released-api.ts': readFileSync(join(root, 'scripts/released-api.ts'), 'utf8'),
  'use.ts': `import { type Result, InputError, build, run } from 'waybill';
import config from 'waybill/schemas/config.schema.json' with { type: 'json' };
import overrides from 'waybill/schemas/overrides.schema.json' with { type: 'json' };

export async function use(baseUrl: string): Promise<unknown[]> {
  const verdicts: string[] = [];
  const { status } = await run({ baseUrl, onResult: (result: Result) => void verdicts.push(result.verdict) });
  // @ts-expect-error The types must be real ones.
  const refusal = await build({ strict: 'perhaps' }).catch((error) => error instanceof InputError);
  return [status, verdicts, refusal, config.$schema === overrides.$schema];
}
`,
};

async function tryInstall(name, source, url) {
  const dir = join(scratch, name);
  mkdirSync(dir);
  for (const [file, text] of Object.entries(FILES)) writeFileSync(join(dir, file), text);
  await call(dir, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);

  const waybill = (...args) => call(dir, join(dir, 'node_modules/.bin/waybill'), ...args);
  assert.equal(await waybill('--version'), version);
  assert.match(await waybill('build'), /^Wrote collection\.json/);
  assert.match(await waybill('run', 'collection.json', '--base-url', url), /1 passed/);
  await waybill('report', 'waybill-report', '-r', 'html');
  assert.match(readFileSync(join(dir, 'waybill-report/index.html'), 'utf8'), /<script/);
  await assert.rejects(waybill('run', '--base-url', `${url}/drifted`), { code: 1, stdout: /api\.yaml:7/ });

  const compilerOptions = ['--strict', '--module', 'nodenext', '--resolveJsonModule'];
  await call(dir, join(root, 'node_modules/.bin/tsc'), ...compilerOptions, 'use.ts', 'released-api.ts');
  const script = `import { use } from './use.js'; import 'waybill/newman-reporter'; console.log(JSON.stringify(await use('${url}')));`;
  assert.equal(
    await call(dir, process.execPath, '--input-type=module', '-e', script),
    '["passed",["passed"],true,true]',
  );
  console.log(`ok  installed from ${name}: the command, the library, its types and the schemas`);
}

const server = createServer(({ url }, response) => {
  response.setHeader('content-type', 'application/json').end(JSON.stringify({ n: url === '/ping' ? 1 : 'one' }));
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${server.address().port}`;
try {
  await call(root, 'npm', 'pack', '--pack-destination', scratch);
  await tryInstall('pack', join(scratch, readdirSync(scratch)[0]), url);
  await tryInstall('git', `git+${pathToFileURL(root)}#${await call(root, 'git', 'rev-parse', 'HEAD')}`, url);
} finally {
  server.close();
  rmSync(scratch, { recursive: true, force: true });
}
