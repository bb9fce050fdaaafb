import { execFile } from 'node:child_process';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execPath, platform } from 'node:process';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { report, run as runLibrary } from '../../../src/index.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { repoRoot } from '../../support/project.js';
import { startQase } from '../../support/qase.js';
import { setUp } from './support.js';

const onLinux = test.runIf(platform === 'linux');
const BUSY = { code: 2, stderr: expect.stringContaining('[report-dir-busy]') };

test('a second run is refused, and the first keeps its failure', async () => {
  const { run, shop } = await setUp();
  let second;
  shop.onRead = async () => {
    shop.onRead = () => undefined;
    second = await run();
    return { json: { id: 'x' } };
  };
  const first = await run();

  expect(second).toMatchObject(BUSY);
  expect(first.code).toBe(1);
});

test.each([
  ['report', () => ['report', 'out']],
  ['pact check', () => ['pact', 'check', 'pact.json', '--spec', 'api.json', '--report-dir', 'out']],
  ['pact verify', (url) => ['pact', 'verify', 'pact.json', '--base-url', url, '--report-dir', 'out']],
])('%s is refused while a run has the folder', async (_, lineFor) => {
  const { project, server, run, during } = await setUp({ 'pact.json': pactOf([interaction('/pets/7')]) });
  const [other] = await Promise.all([during(() => project.waybill(lineFor(server.url))), run()]);

  expect(other).toMatchObject(BUSY);
});

test('stock Newman is stopped before its first request while a run has the folder', async () => {
  const { project, server, run, during } = await setUp();
  project.write('mine.json', { info: { name: 'Mine' }, item: [{ name: 'Mine', request: `${server.url}/mine` }] });
  const newman = () => project.newman(['run', 'mine.json', '-r', 'waybill', '--reporter-waybill-dir', 'out']);
  const [other] = await Promise.all([during(newman), run()]);

  expect(other).toMatchObject(BUSY);
  expect(server.routes()).not.toContain('GET /mine');
});

test('the callback of newman.run may start the next run in the same folder', async () => {
  const { project, server } = await setUp();
  project.write(
    'twice.cjs',
    `const newman = require(${JSON.stringify(join(repoRoot, 'node_modules/newman'))});
    const run = (name, done) => newman.run({
      collection: { info: { name }, item: [{ name, request: '${server.url}/' + name }] },
      reporters: 'waybill',
      reporter: { waybill: { to: 'qase' } },
    }, done);
    run('first', () => run('second', () => undefined));`,
  );
  const qase = await startQase();
  await promisify(execFile)(execPath, ['twice.cjs'], { cwd: project.dir, env: qase.env });

  expect(qase.runs.map(({ results }) => results[0].title)).toEqual(['first', 'second']);
});

test('a folder in use can be reported into another, as a run that has not finished', async () => {
  const { options, run, during } = await setUp();
  const [outcome] = await Promise.all([
    during(() => report({ dirs: ['out'], reportDir: 'copy', host: options.host })),
    run(),
  ]);

  expect(outcome.status).toBe('unfinished');
});

test('a folder in use is not delivered from, unless it is a dry run', async () => {
  const { options, run, during } = await setUp();
  const request = {
    dirs: ['out'],
    reportDir: 'copy',
    host: options.host,
    destinations: [{ name: 'Board', send() {} }],
  };
  const both = async () => Promise.allSettled([report(request), report({ ...request, dryRun: true })]);
  const [[real, dry]] = await Promise.all([during(both), run()]);

  expect(real.reason.message).toContain('[report-dir-busy]');
  expect(dry.status).toBe('fulfilled');
});

onLinux('a suspended run keeps its folder', async () => {
  const { project, line, run, during } = await setUp();
  const first = project.spawn(line);
  const second = await during(async () => {
    first.child.kill('SIGSTOP');
    return run().finally(() => first.child.kill('SIGCONT'));
  });

  expect(second).toMatchObject(BUSY);
  expect((await first).code).toBe(0);
});

onLinux('the lock of a terminated thread does not block', async () => {
  const { options, run, during } = await setUp();
  const program = `const { workerData } = require('node:worker_threads');
    import(workerData.library).then(({ run }) => run(workerData.options));`;
  const worker = new Worker(program, { eval: true, workerData: { library: join(repoRoot, 'dist/index.js'), options } });
  onTestFinished(() => worker.terminate());
  await during(() => worker.terminate());

  expect((await run()).code).toBe(0);
});

test('a run whose folder was taken over fails, and changes nothing of the run that took it', async () => {
  const { project, run, during } = await setUp();
  async function takeOver() {
    const lock = readdirSync(project.path('out')).find((name) => name.endsWith('.lock'));
    rmSync(project.path(`out/${lock}`));
    await run();
    return project.readAll('out');
  }
  const [filesOfSecond, first] = await Promise.all([during(takeOver), run()]);

  expect(first).toMatchObject({ code: 3, stderr: expect.stringContaining('[report-dir-lost]') });
  expect(project.readAll('out')).toEqual(filesOfSecond);
});

test("a delivery whose folder was taken over leaves the next run's state alone", async () => {
  const { project, options } = await setUp();
  let filesOfSecond;
  async function takeOver() {
    const lock = readdirSync(project.path('out')).find((name) => name.endsWith('.lock'));
    rmSync(project.path(`out/${lock}`));
    await runLibrary({ ...options, destinations: [{ name: 'Board', send() {} }] });
    rmSync(project.path('out/undelivered'), { recursive: true });
    filesOfSecond = project.readAll('out');
  }
  const first = runLibrary({ ...options, destinations: [{ name: 'Board', send: takeOver }] });

  await expect(first).rejects.toThrow('[report-dir-lost]');
  expect(project.readAll('out')).toEqual(filesOfSecond);
});

test("an outcome never gives a later run's results", async () => {
  const { options } = await setUp();
  const first = await runLibrary(options);
  await runLibrary(options);

  expect(() => [...first.results()]).toThrow('[report-dir-lost]');
});
