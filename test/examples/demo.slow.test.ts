import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeProject, repoRoot } from '../support/project.js';

const COLLECTION = 'collections/sample.postman_collection.json';

/** Runs `npm start` with its output in a scratch folder. */
function demo(...flags) {
  const project = makeProject();
  const args = [
    'scripts/demo.js',
    '--out',
    project.path('built.json'),
    '--report-dir',
    project.path('report'),
    ...flags,
  ];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: repoRoot, env: { NO_COLOR: '1' } }, (error, stdout, stderr) => {
      resolve({ code: error ? (error.code ?? error.signal) : 0, output: stdout + stderr, project });
    });
  });
}

test('the demo passes every operation, leaves the server as it was, and builds the committed collection', async () => {
  const { code, output, project } = await demo('--strict');
  expect(code, output).toBe(0);
  expect(output).toContain("The server's data is as the run found it.");
  expect(output).toContain(`the reports are in ${project.path('report')}`);

  const journal = project.read('report/journal.ndjson');
  const entries = project.readNdjson('report/journal.ndjson');
  const passed = entries.filter(({ verdict }) => verdict === 'passed').flatMap(({ operation }) => operation?.key ?? []);
  const declared = entries.find(({ type }) => type === 'suite').operations.map(({ key }) => key);
  expect(new Set(passed)).toEqual(new Set(declared));
  expect(project.read('report/index.html')).toContain('<html');
  expect(output).not.toContain('warning:');
  expect(output).not.toContain('Not undone');
  expect(journal).not.toContain('open-sesame');

  const isCurrent = readFileSync(join(repoRoot, COLLECTION), 'utf8') === project.read('built.json');
  expect(isCurrent, `${COLLECTION} is out of date. Rebuild it: npm run build && npm start`).toBe(true);
});

test('with --drift it shows each drift caught', async () => {
  const { code, output } = await demo('--drift');
  expect(code, output).toBe(0);
  expect(output).toContain('a new field, at $.rating of getShop: caught as a warning');
  expect(output.match(/caught as a failure/g)).toHaveLength(7);
  expect(output).toContain('reader could DELETE /orders/{orderId}');
  expect(output).toContain("The server's data is as the run found it.");
});

test('with --learn it repairs what the picky server refuses, and leaves it as it was', async () => {
  const { code, output } = await demo('--learn');
  expect(code, output).toBe(0);
  expect(output).toContain('Operations that answer 2xx: 7 before, 18 now, of 18.');
  expect(output).toContain("The server's data is as waybill found it.");
});

test('a drift that is not caught fails the demo', async () => {
  const { code, output } = await demo('--drift', '--strict', '--bail');
  expect(code, output).toBe(1);
  expect(output).toContain('MISSED');
  expect(output).toContain("The server's data is as the run found it.");
});
