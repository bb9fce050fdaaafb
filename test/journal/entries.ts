import { createJournal } from '../../src/journal/index.js';

export const result = (more = {}) => ({
  type: 'result',
  id: '6f1c2a7e-0000-4000-8000-000000000001',
  key: 'GET /pets',
  suite: 'Shop',
  folders: ['Pets'],
  name: 'List pets',
  role: 'test',
  order: 0,
  iteration: 0,
  verdict: 'failed',
  startedAt: 1,
  durationMs: 2,
  checks: [],
  warnings: [],
  cases: {},
  inputs: [],
  ...more,
});

export const sent = (more = {}) => ({ method: 'GET', url: 'http://127.0.0.1/pets', headers: [], bytes: 0, ...more });
export const received = (more = {}) => ({ status: 200, latencyMs: 1, headers: [], bytes: 0, ...more });

export const failedCheck = (finding) => ({
  name: 'Body',
  status: 'failed',
  findings: [{ side: 'provider', part: 'body', expected: 'an integer', actual: 'null', ...finding }],
});

/** Writes a run of one suite. `end: false` is a run that was killed. */
export function writeRun(dir, results, { shard, fingerprint = 'f1', end = { leftovers: [] }, secrets = [] } = {}) {
  const journal = createJournal(dir, { secrets, shard });
  journal.suite({ name: 'Shop', fingerprint });
  for (const more of results) journal.result(result(more));
  if (end) journal.end(end);
  return dir;
}
