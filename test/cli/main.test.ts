import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openapi } from '../support/openapi.js';
import { makeProject, repoRoot } from '../support/project.js';

test('--help and --version load neither Newman nor the converter, but build does', async () => {
  const project = makeProject({
    'api.json': openapi({ 'GET /a': {} }),
    'spy.mjs': `import { createRequire } from 'node:module';
      process.on('exit', () => console.error(Object.keys(createRequire(import.meta.url).cache).join('\\n')));`,
  });
  const env = { NODE_OPTIONS: `--import ${pathToFileURL(project.path('spy.mjs'))}` };
  const heavy = /node_modules.(newman|postman-)|dist.(converter|templates)/;
  const { version } = JSON.parse(readFileSync(join(repoRoot, 'package.json'), 'utf8'));
  for (const [line, text] of [
    ['--help', 'waybill run'],
    ['run -h', '--base-url'],
    ['--version', version],
  ]) {
    const { code, stdout, stderr } = await project.spawn(line.split(' '), env);
    expect([code, stdout, stderr]).toEqual([0, expect.stringContaining(text), expect.not.stringMatching(heavy)]);
  }
  expect((await project.spawn(['build', '--spec', 'api.json', '--out', 'c.json'], env)).stderr).toMatch(heavy);
});

test('bad input is exit 2: a place, a hint, no stack trace and no escape', async () => {
  const project = makeProject({ 'waybill.yaml': 'out: c.json\n"spec\\e": a' });
  const { code, stdout, stderr } = await project.waybill(['build']);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^error: waybill\.yaml:2: .*spec\\u001b.*\n {2}Did you mean "spec"\?\n$/);
});

test('build says what it wrote, and what a run must supply', async () => {
  const project = makeProject({
    'api.json': openapi({ 'GET /a': {} }),
    'o.yaml': 'overrides: [{ operation: "*", query: { q: "{{team}}" } }]',
  });
  const line = ['build', '--spec', 'api.json', '--overrides', 'o.yaml'];
  expect(await project.waybill(line)).toMatchObject({ code: 2, stderr: expect.stringContaining('--out') });
  expect(await project.waybill([...line, '-o', 'new/c.json'])).toMatchObject({
    code: 0,
    output: 'Wrote new/c.json: Test API, 1 request\nA run must supply: baseUrl, team\n',
  });
});
