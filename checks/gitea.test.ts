// overrides/gitea.yaml on a real Gitea that holds other people's records.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { main } from '../src/cli/main.js';
import { makeHost } from '../test/support/project.js';
import { seed, snapshot } from '../../shared/real-apis/gitea.seed.mjs';

const PORT = '18290';
const SCENARIO = 'A pull request goes from branch to merge';
const OPERATIONS = [
  'repoGet',
  'repoEdit',
  'repoDelete',
  'repoListBranches',
  'repoCreateBranch',
  'repoCreateFile',
  'issueListIssues',
  'repoGetPullRequest',
  'repoEditPullRequest',
  'repoMergePullRequest',
];

const control = (...args) =>
  execFileSync('../shared/real-apis/server', ['../shared/real-apis/gitea.sh', ...args], { encoding: 'utf8' });
const dir = mkdtempSync(join(tmpdir(), 'waybill-gitea-'));
let before, after, report;

function clientFor({ BASE_URL, AUTH_HEADER }) {
  const authorization = AUTH_HEADER.replace('Authorization: ', '');
  return async (method, path, body, more) => {
    const headers = { authorization, 'content-type': 'application/json', ...more };
    const reply = await fetch(BASE_URL + path, { method, headers, body: body && JSON.stringify(body) });
    const text = await reply.text();
    return reply.ok && text ? JSON.parse(text) : undefined;
  };
}

/** Gitea gives a team's units in a new order at each read. */
const dataOf = async (call) =>
  JSON.parse(JSON.stringify(await snapshot(call), (key, value) => (key === 'units' ? value.toSorted() : value)));

beforeAll(async () => {
  control('install');
  const facts = Object.fromEntries(
    control('start', PORT)
      .trim()
      .split('\n')
      .map((line) => line.split(/=(.*)/, 2)),
  );
  const call = clientFor(facts);
  await seed(call);
  before = await dataOf(call);
  const inputs = ['--spec', facts.SPEC, '--overrides', resolve('overrides/gitea.yaml')];
  const target = ['--base-url', facts.BASE_URL, '--header', facts.AUTH_HEADER];
  const only = OPERATIONS.flatMap((id) => ['--only', id]);
  await main(['run', ...inputs, ...target, ...only, '--reversible', '--report-dir', '.', '-r', 'json'], makeHost(dir));
  after = await dataOf(call);
  report = JSON.parse(readFileSync(join(dir, 'report.json'), 'utf8'));
}, 600_000);

afterAll(() => {
  control('stop', PORT);
  rmSync(dir, { recursive: true, force: true });
});

test('each test of the access table passes', () => {
  expect(report.results.filter(({ access }) => access).map(({ verdict }) => verdict)).toEqual(Array(18).fill('passed'));
});

test('the scenario gets what it expects, whatever drift its replies have', () => {
  const steps = report.results.filter(({ folders, role }) => folders[0] === SCENARIO && role === 'test');
  const faults = steps.map(({ reply, checks }) => [
    reply?.status,
    ...checks.flatMap(({ findings }) => findings).filter(({ part }) => part !== 'body'),
  ]);
  expect(faults).toEqual([[201], [200], [200], [200], [200]]);
});

test('the seeded data is as it was', () => {
  expect(before.length).toBeGreaterThan(20);
  expect(after).toEqual(before);
});

test('no write is listed as not undone', () => {
  expect(report.leftovers).toEqual([]);
});
