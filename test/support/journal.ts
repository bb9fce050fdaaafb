// Journals as plain values, for tests of what reads them.
import { randomUUID } from 'node:crypto';
import { prepareReporters } from '../../src/app/reporters.js';
import { makeHost } from './project.js';

export const STARTED_AT = Date.now() - 60_000;

export function passed(name, more = {}) {
  return {
    type: 'result',
    id: randomUUID(),
    key: name,
    suite: 'Shop',
    folders: ['Pets'],
    name,
    role: 'test',
    operation: { key: 'GET /pets', id: 'listPets' },
    order: 0,
    iteration: 0,
    verdict: 'passed',
    startedAt: STARTED_AT + 500,
    durationMs: 25,
    checks: [{ name: 'Status is 200', status: 'passed', findings: [] }],
    warnings: [],
    cases: {},
    inputs: [],
    request: { method: 'GET', url: 'http://127.0.0.1:9/pets', headers: [], bytes: 0 },
    reply: { status: 200, latencyMs: 12, headers: [], body: '{"id":"x"}', bytes: 10 },
    ...more,
  };
}

export const wrongId = { side: 'provider', part: 'body', at: '$.id', expected: 'an integer', actual: '"x"' };

export function failed(name, more = {}, findings = [wrongId]) {
  return passed(name, { verdict: 'failed', checks: [{ name: 'Body matches', status: 'failed', findings }], ...more });
}

/** A result without a reply. Only one that errored has a request. */
export function unanswered(name, verdict, reason, more = {}) {
  const request = verdict === 'errored' ? {} : { request: undefined };
  return passed(name, { verdict, reason, checks: [], reply: undefined, ...request, ...more });
}

export function journalOf(results, { start, ...more } = {}) {
  const counts = { passed: 0, failed: 0, errored: 0, blocked: 0, skipped: 0 };
  for (const { verdict } of results) counts[verdict] += 1;
  return {
    dirs: ['out'],
    start: { type: 'start', id: randomUUID(), startedAt: STARTED_AT, waybill: '0.1.0', ...start },
    suites: [...new Set(results.map(({ suite }) => suite))].map((name) => ({ type: 'suite', name, fingerprint: 'f' })),
    end: { type: 'end', endedAt: STARTED_AT + 1500, leftovers: [] },
    counts,
    results: () => results,
    ...more,
  };
}

/** Reports into the folder `out` of a project. Gives what the reporters gave, and what they printed. */
export async function report(project, names, journal, { env, reporterOptions, reportDir = 'out' } = {}) {
  const host = makeHost(project.dir, env);
  const reporters = await prepareReporters(names, { host, reportDir, reporterOptions });
  return { ...(await reporters.report(journal)), out: host.out.text, err: host.err.text };
}
