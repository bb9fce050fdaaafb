import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { execPath } from 'node:process';
import { expect, test } from 'vitest';
import { ReportFolderError, run as runLibrary } from '../../../src/index.js';
import { repoRoot } from '../../support/project.js';
import { setUp } from './support.js';

const LOST = { code: 3, stderr: expect.stringContaining('[report-dir-lost]') };
const removeFolder = (project) => rmSync(project.path('out'), { recursive: true });

/** The command line, where no file can grow past 16 blocks of 512 bytes. Writes then fail as on a full disk. */
function withLittleRoom(project, args) {
  const line = ['-c', 'ulimit -f 16 && exec "$@"', 'sh', execPath, join(repoRoot, 'dist/cli.js'), ...args];
  return new Promise((resolve) => {
    execFile('sh', line, { cwd: project.dir }, (error, _, stderr) => resolve({ code: error?.code ?? 0, stderr }));
  });
}

test('a run whose folder is removed tears down, and ends with 3', async () => {
  const { project, server, run, during } = await setUp();
  const [, ended] = await Promise.all([during(() => removeFolder(project)), run()]);

  expect(ended).toMatchObject(LOST);
  expect(server.routes().at(-1)).toBe('DELETE /pets/7');
});

test('what such a run could not delete is still named', async () => {
  const { project, shop, run, during } = await setUp();
  shop.deleteStatus = 403;
  const [, { stderr }] = await Promise.all([during(() => removeFolder(project)), run()]);

  expect(stderr).toMatch(/Not undone: .*7/);
});

test('a folder that is removed while the reporters work is no safe delivery', async () => {
  const { project, options } = await setUp();
  const destinations = [{ name: 'Board', send: async () => removeFolder(project) }];

  await expect(runLibrary({ ...options, destinations })).rejects.toThrow(ReportFolderError);
});

test('stock Newman goes on to its end when the folder is removed, and ends with 3', async () => {
  const { project, server, during } = await setUp();
  const item = ['first', 'last'].map((name) => ({ name, request: `${server.url}/${name}` }));
  project.write('mine.json', { info: { name: 'Mine' }, item });
  const newman = project.newman(['run', 'mine.json', '-r', 'waybill', '--reporter-waybill-dir', 'out']);
  const [, ended] = await Promise.all([during(() => removeFolder(project)), newman]);

  expect(ended).toMatchObject(LOST);
  expect(server.routes()).toEqual(['GET /first', 'GET /last']);
});

test('a journal without room stops the run after teardown, and can be reported as unfinished', async () => {
  const { project, server, shop, line } = await setUp();
  shop.onRead = () => ({ json: { id: 'x '.repeat(10_000) } });
  const ended = await withLittleRoom(project, line);

  expect(ended).toMatchObject({ code: 3, stderr: expect.stringContaining('[report-dir-unwritable]') });
  expect(server.routes().at(-1)).toBe('DELETE /pets/7');
  expect((await project.waybill(['report', 'out'])).stdout).toContain('did not finish');
});

test('a report without room is named with its cause, and leaves no part of itself', async () => {
  const { project, line, list } = await setUp();
  const ended = await withLittleRoom(project, [...line, '-r', 'html']);

  expect(ended).toMatchObject({ code: 3, stderr: expect.stringMatching(/index\.html cannot be written: the file /) });
  expect(list()).toEqual(['journal.ndjson']);
});
