import { withoutResults } from '../../../src/integrations/monitor/summary.js';
import { int, json, openapi, record } from '../../support/openapi.js';
import { makeProject } from '../../support/project.js';
import { startServer } from '../../support/server.js';

export const HOOK_PATH = '/services/T01/B02/h00k5ecretValue99';
export const pingSpec = openapi({
  'GET /ping': { operationId: 'getPing', responses: { 200: json(record({ n: int })) } },
});

export function runRecord(number, more = {}) {
  const failures = more.failures ?? [];
  const counts = { ...withoutResults().counts, passed: 3, failed: failures.length };
  const passed = failures.length === 0 && !more.problem;
  const startedAt = Date.UTC(2026, 0, 1, 0, number);
  return { number, startedAt, durationMs: 90, passed, subject: 'Shop', counts, failures, leftovers: 0, ...more };
}

export const failure = (title, reason = 'wrong') => ({ key: title, title, exchange: 'GET /pets → 200', reason });

/** A project, an API that `answer(request, nth)` plays, and a webhook that answers as Slack does. */
export async function setUp(answer, { spec = pingSpec, hookAnswer = () => ({ body: 'ok' }) } = {}) {
  const project = makeProject({ 'api.json': spec });
  const api = await startServer((request) => answer(request, api.seen.length));
  const hook = await startServer(hookAnswer);
  const flags = ['--spec', 'api.json', '--base-url', api.url, '--report-dir', 'out', '--webhook', hook.url + HOOK_PATH];
  const line = (more) => ['monitor', ...flags, ...more.split(' ')];
  return {
    project,
    api,
    hook,
    /** In a process of its own, for signals and for a monitor that does not end. */
    monitor: (more, env) => project.spawn(line(more), env),
    /** In this process. */
    runMonitor: (more, env) => project.waybill(line(more), env),
    alerts: () => hook.seen.map((request) => request.json.text),
    history: () => project.readNdjson('out/history.ndjson'),
  };
}

/** The first match in what a running command prints from now on. */
export function printed({ child }, pattern) {
  let text = '';
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (more) => pattern.test((text += more)) && resolve(pattern.exec(text)[0]));
    }
    child.on('close', () => reject(new Error(`It ended without ${pattern}:\n${text}`)));
  });
}

/** The variables of a monitor whose deadline of one hour comes only with `passAnHour`. */
export const HAND_CLOCK = { NODE_OPTIONS: `--import ${new URL('hand-clock.cjs', import.meta.url)}` };

export function passAnHour(running) {
  running.child.kill('SIGUSR2');
  return printed(running, /An hour has passed/);
}
