import { cpSync, existsSync, readdirSync, rmSync, statSync, symlinkSync, utimesSync } from 'node:fs';
import { platform } from 'node:process';
import { expect, onTestFinished, test } from 'vitest';
import { lockFolder, whileLocked } from '../../src/journal/index.js';
import { livenessOf, ownHolder, readHolder } from '../../src/journal/lock/holder.js';
import { makeProject } from '../support/project.js';

const OTHER_LOCK = 'waybill.0123456789abcdef.lock';
const onLinux = test.runIf(platform === 'linux');
const nothing = async () => undefined;

async function hold(dir, kind = 'waybill') {
  const lock = await lockFolder(dir, kind);
  onTestFinished(lock.release);
  return lock;
}

function keepTouching(file) {
  const timer = setInterval(() => utimesSync(file, new Date(), new Date()), 20);
  onTestFinished(() => clearInterval(timer));
}

test('of many that find a stale lock at once, exactly one gets the folder', async () => {
  const project = makeProject();
  project.write(OTHER_LOCK, { ...ownHolder(project.dir), pid: 2 ** 30 });
  const tries = await Promise.allSettled(Array.from({ length: 8 }, () => hold(project.dir)));

  expect(tries.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
});

onLinux('a process that has got the id of a dead holder is not that holder', () => {
  const self = ownHolder(makeProject().dir);

  expect(livenessOf({ ...self, thread: { ...self.thread, startedAt: '1' } }, self)).toBe('dead');
});

test('the id of a process in another container says nothing', () => {
  const self = ownHolder(makeProject().dir);

  expect(livenessOf({ ...self, pid: 2 ** 30, processSpace: 'another' }, self)).toBe('unknown');
});

test("a lock that was copied with its folder does not live by the original's process", async () => {
  const project = makeProject();
  await hold(project.path('out'));
  cpSync(project.path('out'), project.path('copy'), { recursive: true });
  const copied = readHolder(project.path(`copy/${readdirSync(project.path('copy'))[0]}`));

  expect(livenessOf(copied, ownHolder(project.path('copy')))).toBe('unknown');
});

test('a holder in another container is alive while it touches its lock', async () => {
  const project = makeProject();
  keepTouching(project.write(OTHER_LOCK, { pid: 1, host: 'runner-2', processSpace: 'another' }));

  await expect(hold(project.dir)).rejects.toThrow('(process 1 on runner-2) [report-dir-busy]');
});

test('a holder touches its lock', async () => {
  const project = makeProject();
  await hold(project.dir);
  const file = project.path(readdirSync(project.dir)[0]);
  utimesSync(file, 1, 1);

  await expect.poll(() => statSync(file).mtimeMs, { timeout: 20_000 }).toBeGreaterThan(1000);
});

test('a live monitor of an earlier release keeps its folder', async () => {
  const project = makeProject();
  keepTouching(project.write('monitor.lock', 'its token'));

  await expect(hold(project.dir, 'monitor')).rejects.toThrow('[monitor-running]');
});

test('the lock of a killed monitor of an earlier release is taken over', async () => {
  const project = makeProject({ 'monitor.lock': 'its token' });
  (await lockFolder(project.dir, 'monitor')).release();

  expect(readdirSync(project.dir)).toEqual([]);
});

test('a monitor notices that its folder was taken, and leaves the lock to the other', async () => {
  const project = makeProject();
  const lock = await lockFolder(project.dir, 'monitor');
  project.write('monitor.lock', 'another');

  expect(lock.check).toThrow('[monitor-running]');
  lock.release();
  expect(readdirSync(project.dir)).toEqual(['monitor.lock']);
});

test('a monitor whose lock was removed writes it again', async () => {
  const project = makeProject();
  const lock = await hold(project.dir, 'monitor');
  rmSync(project.path(readdirSync(project.dir)[0]));
  lock.check();

  await expect(hold(project.dir, 'monitor')).rejects.toThrow('[monitor-running]');
});

test("a run may use a monitor's folder", async () => {
  const { dir } = makeProject();
  await hold(dir, 'monitor');

  await expect(whileLocked([dir], async () => 'done')).resolves.toBe('done');
});

test('a folder may be named twice, also through a link', async () => {
  const project = makeProject({ 'out/file': '' });
  symlinkSync(project.path('out'), project.path('link'));
  const dirs = ['out', 'link', 'out'].map(project.path);

  await expect(whileLocked(dirs, async () => 'done')).resolves.toBe('done');
});

test('when one folder is busy, the others are left as they were', async () => {
  const project = makeProject();
  await hold(project.path('busy'));

  await expect(whileLocked(['new/deep', 'busy'].map(project.path), nothing)).rejects.toThrow('[report-dir-busy]');
  expect(existsSync(project.path('new'))).toBe(false);
});

test('a folder that cannot be written is refused, unless its lock is optional', async () => {
  const dir = makeProject({ file: '' }).path('file/out');

  await expect(whileLocked([dir], nothing)).rejects.toThrow('a file is in the way. [report-dir-unwritable]');
  await expect(whileLocked([], async () => 'done', [dir])).resolves.toBe('done');
});
