import { renameSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { report, run as runLibrary } from '../../../src/index.js';
import { QASE_TOKEN, startQase } from '../../support/qase.js';
import { setUp } from './support.js';

const lineIn = ({ stderr }) => /\[undelivered-kept\]\n.*\n {2}waybill (report .*)/.exec(stderr)[1].split(' ');
const stored = (qase) => qase.runs.map(({ title, results, completed }) => [title, results.length, completed]);

/** A run whose second result Qase has refused. */
async function withFailedDelivery() {
  const made = await setUp();
  const qase = await startQase((call, nth) => call === 'results' && nth === 2 && { status: 403 });
  const env = { ...qase.env, QASE_TESTOPS_BATCH_SIZE: '1' };
  const flags = ['--reporter-qase-runName', 'First', '--reporter-qase-apiToken', QASE_TOKEN];
  expect((await made.run(['-r', 'qase', ...flags], env)).code).toBe(3);
  return { ...made, qase, env };
}

test('a new run passes, and gives the line that finishes the earlier delivery', async () => {
  const { project, qase, env, run } = await withFailedDelivery();
  const next = await run(['-r', 'qase', '--reporter-qase-runName', 'Second'], env);
  await project.waybill(lineIn(next), env);

  expect(next.code).toBe(0);
  expect(stored(qase)).toEqual([
    ['First', 3, true],
    ['Second', 3, true],
  ]);
});

test('the note of a delivery holds no secret', async () => {
  const { project } = await withFailedDelivery();

  expect(project.readAll('out').join()).not.toContain(QASE_TOKEN);
});

test('each run reminds of a kept one until it is delivered, and then removes it', async () => {
  const { project, env, run, list } = await withFailedDelivery();
  await run();
  await project.waybill(lineIn(await run()), env);
  const { stderr } = await run(['-r', 'json']);

  expect(stderr).not.toContain('[undelivered-kept]');
  expect(list()).toEqual(['journal.ndjson', 'report.json']);
});

test('a run that was delivered late is not kept', async () => {
  const { project, env, run, list } = await withFailedDelivery();
  await project.waybill(['report', 'out', '-r', 'qase'], env);
  await run(['-r', 'cli']);

  expect(list()).toEqual(['journal.ndjson']);
});

test('a destination that is switched off delivers nothing, so the run is kept', async () => {
  const { project, env, run } = await withFailedDelivery();
  await project.waybill(['report', 'out', '-r', 'qase'], { ...env, QASE_MODE: 'off' });

  expect((await run()).stderr).toContain('not delivered to qase. [undelivered-kept]');
});

test('a failed delivery of an earlier release, which wrote no note, is kept too', async () => {
  const { project, qase, env, run } = await withFailedDelivery();
  rmSync(project.path('out/waybill-pending.json'));
  await project.waybill(lineIn(await run()), env);

  expect(stored(qase)).toEqual([['First', 3, true]]);
});

test('the results of a run that was killed before its delivery are kept', async () => {
  const { project, line, run, during } = await setUp();
  const qase = await startQase();
  const killed = project.spawn([...line, '-r', 'qase', '--reporter-qase-runName', 'Killed'], qase.env);
  await Promise.all([during(() => killed.child.kill('SIGKILL')), killed]);
  await project.waybill(lineIn(await run()), qase.env);

  expect(stored(qase)).toEqual([['Killed', 1, false]]);
});

test("a user's own destination gets its kept run through the library", async () => {
  const { options } = await setUp();
  const sent = [];
  await runLibrary({ ...options, destinations: [{ name: 'Board', send: () => Promise.reject(new Error('Down')) }] });
  const { warnings } = await runLibrary(options);
  const { place } = warnings.find(({ code }) => code === 'undelivered-kept');
  const board = { name: 'Board', send: async (_, batch) => void sent.push(...batch) };
  await report({ dirs: [place.file], destinations: [board], host: options.host });

  expect(sent).toHaveLength(3);
});

test('the failed delivery of merged shards is kept by each', async () => {
  const { project, run } = await setUp();
  const qase = await startQase((call) => call === 'results' && { status: 403 });
  await run(['--shard', '2/2']);
  renameSync(project.path('out'), project.path('second'));
  await run(['--shard', '1/2']);
  await project.waybill(['report', 'second', 'out', '-r', 'qase', '--report-dir', 'merged'], qase.env);

  expect((await run()).stderr).toMatch(/\[undelivered-kept\][^]*other shards/);
});
