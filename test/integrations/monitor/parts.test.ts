import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { alertFor } from '../../../src/integrations/monitor/alert.js';
import { judgeRun } from '../../../src/integrations/monitor/judge.js';
import { redeliver } from '../../../src/integrations/monitor/redeliver.js';
import { readSchedule } from '../../../src/integrations/monitor/schedule.js';
import { serveStatus } from '../../../src/integrations/monitor/status/server.js';
import { openStore } from '../../../src/integrations/monitor/store.js';
import { createJournal } from '../../../src/journal/index.js';
import { passed } from '../../support/journal.js';
import { makeProject } from '../../support/project.js';
import { failure, runRecord, setUp } from './support.js';

test('cron follows its time zone across a change of the clocks', () => {
  const { next } = readSchedule({ cron: '0 9 * * *', timezone: 'Europe/Berlin' });
  expect(next(Date.parse('2027-03-27T00:00Z'))).toBe(Date.parse('2027-03-27T08:00Z'));
  expect(next(Date.parse('2027-03-27T08:00Z'))).toBe(Date.parse('2027-03-28T07:00Z'));
});

test('an interval counts from start to start, and missed turns are not made up for', () => {
  const { next } = readSchedule({ every: '1s' });
  expect([next(50), next(400, 50), next(9000, 50)]).toEqual([50, 1050, 9000]);
});

test.each([
  { cron: 'often' },
  { cron: '0 0 30 2 *' },
  { cron: '* * * * *', timezone: 'Mars' },
  { cron: '* * * * *', every: '1s' },
])('the schedule %j is refused', (given) => expect(() => readSchedule(given)).toThrow('[bad-schedule]'));

test('the history stays within its bound, and a newer one is left alone', async () => {
  const project = makeProject();
  const open = () => openStore(project.dir, 10, expect.unreachable);
  const store = await open();
  for (let number = 1; number <= 26; number++) {
    await store.record(runRecord(number));
    expect(project.read('history.ndjson').trim().split('\n').length).toBeLessThanOrEqual(11);
  }
  expect((await open()).runs).toEqual(Array.from({ length: 10 }, (_, at) => runRecord(17 + at)));
  project.write('history.ndjson', '{"v":2}\n');
  await expect(open()).rejects.toThrow('[history-too-new]');
});

test('a delivery is given up after ten tries, and does not hold up the next', async () => {
  const project = makeProject({ 'run-000001/journal.ndjson': '', 'run-000002/journal.ndjson': '' });
  const warnings = [];
  const tried = [];
  const folder = await openStore(project.dir, 10, (text) => warnings.push(text));
  Object.assign(folder.state, {
    lastRun: 3,
    undelivered: [1, 2].map((run) => ({ run, reporters: ['qase'], tries: 0 })),
  });
  async function perform({ reportDir }) {
    tried.push(reportDir.at(-1));
    return {
      outcome: { links: [], undelivered: reportDir.endsWith('1') ? [{ reporter: 'qase', message: 'No' }] : [] },
    };
  }
  const context = { perform, signal: new AbortController().signal, say() {}, warn: (text) => warnings.push(text) };
  for (let turn = 0; turn < 12; turn++) await redeliver(folder, context);
  expect(tried.join('')).toBe('12111111111');
  expect(warnings.at(-1)).toContain('Gave up on delivering run 1');
});

test('an alert follows the set of failing tests, not their order or wording', () => {
  const run = runRecord(1, { failures: [failure('b', 'another reason'), failure('a')] });
  expect(alertFor(run, ['a', 'b'], 'Shop')).toBeUndefined();
  expect(alertFor(run, ['b', 'c'], 'Shop')).toMatch(/\n• New: a .*\n• b .*\nNo longer failing: 1\n/);
  expect(alertFor(runRecord(1), [], 'Shop')).toBeUndefined();
});

test('no text adds a tag or a line to an alert', () => {
  const texts = fc.string({ unit: fc.constantFrom('<', '>', '&', '\n', '!here', '|') });
  fc.assert(
    fc.property(texts, (text) => {
      const alert = alertFor(runRecord(1, { failures: [failure(text, text)] }), [], text);
      expect(alert).not.toMatch(/[<>]|&(?!amp;|lt;|gt;)/);
      expect(alert.split('\n')).toHaveLength(3);
    }),
  );
});

test('metrics follow the last run, and health follows the schedule alone', async () => {
  const status = { runs: [], schedule: 'once', dueBy: Infinity, undeliveredRuns: 2, unsentAlerts: 0 };
  const server = await serveStatus(() => status, '127.0.0.1', 0);
  onTestFinished(server.close);
  const metrics = async () => (await (await fetch(`${server.url}/metrics`)).text()).split('\n');
  expect((await metrics()).filter((line) => line.startsWith('waybill_last_run'))).toEqual([]);

  status.runs.push(runRecord(1, { failures: [failure('a"} 1\nup')] }));
  expect(await metrics()).toContain('waybill_last_run_failing_test{test="a\\"} 1\\\\nup"} 1');
  expect(await metrics()).toContain('waybill_last_run_success 0');
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200);

  status.runs.push(runRecord(2));
  status.dueBy = 0;
  expect((await metrics()).filter((line) => /^waybill_last_run_(succ|fail)/.test(line))).toEqual([
    'waybill_last_run_success 1',
  ]);
  expect((await fetch(`${server.url}/healthz`)).status).toBe(503);
});

test('tests that end after the deadline fail the run, and a slow reporter does not', async () => {
  const { dir } = makeProject();
  const journal = createJournal(dir, { secrets: [] });
  const result = passed('Ping');
  journal.suite({ name: result.suite, fingerprint: 'f' });
  journal.result(result);
  journal.end({ leftovers: [] });
  const outcome = { status: 'passed', links: [], undelivered: [] };
  const problemAt = async (overdueAt) =>
    (await judgeRun(dir, { outcome, overdueAt }, { deadline: '1s' }, dir)).summary.problem?.code;
  expect(await Promise.all([Date.now() - 60_000, Date.now() + 1, undefined].map(problemAt))).toEqual([
    'run-overdue',
    undefined,
    undefined,
  ]);
});

test('bad usage ends it before any request', async () => {
  const { api, runMonitor } = await setUp(() => ({}));
  const said = {
    '--runs 2': 'bad-schedule',
    '--every 15': 'with its unit',
    '--every 1s --webhook hooks.example/secret': 'bad-webhook',
    '--every 1s -r quase': 'unknown-reporter',
    '--every 1s --base-url ftp://127.0.0.1': 'error',
  };
  for (const [flags, text] of Object.entries(said)) {
    expect(await runMonitor(flags), flags).toMatchObject({ code: 2, stderr: expect.stringContaining(text) });
  }
  expect(api.seen).toEqual([]);
});
