import { appendFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { int, json, openapi, record } from '../../support/openapi.js';
import { startQase } from '../../support/qase.js';
import { HAND_CLOCK, HOOK_PATH, passAnHour, pingSpec, printed, setUp } from './support.js';

const good = { json: { n: 1 } };
const bad = { json: { n: '<!channel> & co' } };
const never = () => new Promise(() => {});
const pet = json(record({ id: int }));
const pets = openapi({
  'POST /pets': { responses: { 201: pet } },
  'GET /pets/{id}': { responses: { 200: pet } },
  'DELETE /pets/{id}': {},
});
const petShop = (onRead) => async (request) => {
  if (request.method === 'GET') await onRead();
  return request.method === 'DELETE'
    ? { status: 204 }
    : { status: request.method === 'GET' ? 200 : 201, json: { id: 7 } };
};

test('runs take turns, alert once for each change, and survive a spec that cannot be read', async () => {
  let [running, mostRunning] = [0, 0];
  const { project, hook, runMonitor, alerts, history } = await setUp(
    async (_, nth) => {
      mostRunning = Math.max(mostRunning, ++running);
      await sleep(30);
      running--;
      if (nth === 4) project.write('api.json', '{ "openapi": ');
      return [2, 3].includes(nth) ? bad : good;
    },
    { hookAnswer: () => (hook.seen.length === 3 && project.write('api.json', pingSpec), { body: 'ok' }) },
  );
  expect((await runMonitor('--every 1ms --runs 6 --keep 6')).code).toBe(0);
  expect(mostRunning).toBe(1);
  expect(history().map(({ passed }) => passed)).toEqual([true, false, false, true, false, true]);
  expect(alerts()).toEqual([
    expect.stringMatching(/Failing: Test API, 1 of 1 test failing\n.*GET \/ping.*&lt;!channel&gt; &amp; co/),
    expect.stringContaining('Recovered'),
    expect.stringMatching(/Failing: Test API.*\napi\.json/),
    expect.stringContaining('Recovered'),
  ]);
});

test('SIGKILL in mid-run loses no history, repeats no alert and leaves no lock in the way', async () => {
  let killed;
  const { project, monitor, runMonitor, alerts, history } = await setUp((_, nth) => {
    if (nth === 3) killed.child.kill('SIGKILL');
    return nth === 1 ? good : bad;
  });
  killed = monitor('--every 1ms');
  expect((await killed).code).toBe('SIGKILL');
  const before = history();
  expect(before.map(({ v, number, passed }) => [v, number, passed])).toEqual([
    [1, 1, true],
    [1, 2, false],
  ]);

  appendFileSync(project.path('out/history.ndjson'), '{"v":1,"number":3,"sta');
  const { code, stderr } = await runMonitor('--runs 1');
  expect(code).toBe(1);
  expect(stderr).toContain('Left out 1 unreadable line');
  expect(history()).toEqual([...before, expect.objectContaining({ number: 4 })]);
  expect(alerts()).toHaveLength(1);
});

test('a killed run is reported in its own folder, and not over the export of a later one', async () => {
  let killed;
  const { project, monitor, runMonitor } = await setUp((_, nth) => {
    if (nth === 1) killed.child.kill('SIGKILL');
    return nth === 1 ? good : bad;
  });
  const flags = '--runs 1 -r junit --reporter-junit-export latest.xml';
  killed = monitor(flags);
  await killed;
  expect((await runMonitor(flags)).stdout).toContain('Delivered run 1');
  expect(project.read('latest.xml')).toContain('<failure');
  expect(project.read('out/run-000001/junit.xml')).not.toContain('<failure');
});

test('a shard without a test is no sign of health', async () => {
  const { runMonitor, alerts } = await setUp(() => good);
  expect((await runMonitor('--runs 1 --shard 2/2')).code).toBe(1);
  expect(alerts()).toEqual([expect.stringContaining('No test was sent')]);
});

test('a test that --bail left out is not said to be mended', async () => {
  const spec = openapi({ 'GET /a': {}, 'GET /b': {} });
  const { runMonitor, alerts } = await setUp((_, nth) => ({ status: nth === 1 ? 204 : 500 }), { spec });
  await runMonitor('--every 1ms --runs 2 --bail');
  expect(alerts()).toEqual([expect.stringContaining('GET /b'), expect.stringContaining('GET /a')]);
  expect(alerts()[1]).not.toContain('No longer failing');
});

test('it serves its state on loopback, and refuses a second monitor and a port in use', async () => {
  const { monitor, runMonitor, project } = await setUp(() => bad);
  const first = monitor('--every 1h --port 0');
  const [url] = await Promise.all([printed(first, /http:\/\/127\.0\.0\.1:\d+/), printed(first, /Next run/)]);
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  expect(await (await fetch(url)).text()).toContain('&lt;!channel&gt;');
  expect(await (await fetch(`${url}/metrics`)).text()).toContain('waybill_runs_total{result="failed"} 1');

  expect(await runMonitor('--runs 1')).toMatchObject({ code: 2, stderr: expect.stringContaining('[monitor-running]') });
  const rival = await runMonitor(`--runs 1 --report-dir other --port ${new URL(url).port}`);
  expect(rival).toMatchObject({ code: 2, stderr: expect.stringContaining('[cannot-listen]') });
  first.child.kill('SIGTERM');
  expect((await first).code).toBe(143);
  expect(readdirSync(project.path('out'))).toEqual(['history.ndjson', 'run-000001', 'state.json']);
});

test.each([
  ['SIGTERM', 143],
  ['SIGHUP', 'SIGHUP'],
])('%s stops after teardown, and is no failure of the server', async (signal, code) => {
  let running;
  async function stop() {
    running.child.kill(signal);
    await printed(running, /Stopping/);
    await sleep(200);
    // A terminal that closes may say so twice.
    if (signal === 'SIGHUP') running.child.kill(signal);
  }
  const { api, monitor, alerts } = await setUp(petShop(stop), { spec: pets });
  running = monitor('--every 1ms');
  expect((await running).code).toBe(code);
  expect(api.routes()).toEqual(['POST /pets', 'GET /pets/7', 'DELETE /pets/7']);
  expect(alerts()).toEqual([]);
});

test('an overdue run tears down and fails', async () => {
  const { api, monitor, alerts } = await setUp(
    petShop(() => passAnHour(running)),
    { spec: pets },
  );
  const running = monitor('--runs 1 --deadline 1h', HAND_CLOCK);
  expect((await running).code).toBe(1);
  expect(api.routes().at(-1)).toBe('DELETE /pets/7');
  expect(alerts()).toEqual([expect.stringContaining('passed its deadline of 1h\n')]);
});

test('a run that will not stop is cut off, and the next one takes place', async () => {
  const { monitor, history } = await setUp((_, nth) => (nth === 1 ? passAnHour(running).then(never) : good));
  const running = monitor('--every 1ms --runs 2 --deadline 1h --grace 100ms --timeout-request 0', HAND_CLOCK);
  expect((await running).code).toBe(0);
  expect(history().map(({ problem }) => problem?.code)).toEqual(['run-overdue', undefined]);
});

test('what Qase and the webhook missed reaches them after a restart, once', async () => {
  let isDown = true;
  const qase = await startQase(() => (isDown ? { status: 503 } : undefined));
  const hookAnswer = ({ path }) => (isDown ? { status: 500, body: `No ${path}` } : { body: 'ok' });
  const { project, hook, runMonitor, alerts } = await setUp((_, nth) => (nth === 1 ? bad : good), { hookAnswer });
  const missed = await runMonitor('--runs 1 -r qase --keep 1', qase.env);
  expect(missed.code).toBe(3);
  expect(missed.stderr).toContain('[alert-unsent]');
  expect(missed.output + project.read('out/state.json')).not.toContain(HOOK_PATH.slice(-12));

  isDown = false;
  hook.seen.length = 0;
  expect((await runMonitor('--every 1ms --runs 2 -r qase --keep 1', qase.env)).code).toBe(0);
  const statuses = qase.runs.map(({ results }) => results.map(({ execution }) => execution.status));
  expect(statuses).toEqual([['passed'], ['failed'], ['passed']]);
  expect(alerts()).toEqual([expect.stringContaining('Failing'), expect.stringContaining('Recovered')]);
  expect(readdirSync(project.path('out'))).toEqual(['history.ndjson', 'run-000003', 'state.json']);
});
