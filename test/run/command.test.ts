import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { describe, expect, it, vi } from 'vitest';
import { runCommand } from '../../src/run/command.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const spec = openapi({
  'GET /wallet': { operationId: 'getWallet', responses: { 200: json(record({ balance: int })) } },
  'GET /ping': {},
});

const overridesWith = (seed) => `
fixtures:
  seeded:
    setup:
      - { request: { method: POST, url: /open }, capture: { owner: $.owner } }
      - { name: Seed, command: ${JSON.stringify(seed)} }
    teardown:
      - { name: Clear, command: echo cleared >> log }
scenarios:
  - name: Seeded
    fixture: seeded
    steps: [{ name: Look, request: { method: GET, url: /look } }]
`;

async function setUp(seed, owner = 'ann') {
  const project = makeProject({ 'api.json': spec, 'db/overrides.yaml': overridesWith(seed), 'db/log': '' });
  const looks = [];
  const server = await startServer(({ path }) => {
    if (path === '/look') looks.push(project.read('db/log'));
    return path === '/ping' ? { status: 204 } : { json: path === '/open' ? { owner } : { balance: 1 } };
  });
  const source = ['--spec', 'api.json', '--overrides', 'db/overrides.yaml'];
  const run = (more = [], env = {}) =>
    project.waybill(['run', ...source, '--base-url', server.url, '--report-dir', 'out', ...more], env);
  const results = () => {
    const entries = project.readNdjson('out/journal.ndjson');
    return Object.fromEntries(entries.filter(({ type }) => type === 'result').map((result) => [result.name, result]));
  };
  return { project, server, looks, source, run, results };
}

describe("a fixture's command", () => {
  it.each(['1', '2'])('runs in its place, with values as they are, at concurrency %s', async (lanes) => {
    const owner = '$(touch pasted) "a" b';
    const { project, server, looks, run, results } = await setUp(
      'echo "$WAYBILL_VAR_owner $WAYBILL_VAR_baseUrl $OWN" > log',
      owner,
    );
    expect((await run(['--concurrency', lanes], { OWN: 'kept' })).code).toBe(0);
    expect(looks).toEqual([`${owner} ${server.url} kept\n`]);
    expect(project.read('db/log')).toBe(`${looks[0]}cleared\n`);
    expect(existsSync(project.path('db/pasted'))).toBe(false);
    expect(results()).toMatchObject({ Seed: { verdict: 'passed' }, Clear: { verdict: 'passed' } });
  });

  it('fails with the end of its output, redacted, blocks the tests, and is cleared', async () => {
    const { project, looks, run, results } = await setUp('seq 100; echo "no entry for $DB_PASSWORD" >&2; exit 3');
    const { code, output } = await run([], { DB_PASSWORD: 'correct-horse' });
    expect([code, looks, project.read('db/log')]).toEqual([1, [], 'cleared\n']);
    expect(output).toMatch(/exit code 3\n[^]*\n +no entry for \*\*\*/);
    expect(output + project.read('out/journal.ndjson')).not.toContain('correct-horse');
    expect(results().Seed.checks[0].findings[0].actual.split('\n')).toHaveLength(16);
    expect(results().Look).toMatchObject({ verdict: 'blocked', blockedBy: 'Seed' });
  });

  it('finishes after a signal, and is cleared', async () => {
    const { project, server, looks, source, results } = await setUp(
      'touch began; until [ -e go ]; do sleep 0.05; done',
    );
    const running = project.spawn(['run', ...source, '--base-url', server.url, '--report-dir', 'out']);
    await vi.waitFor(() => expect(existsSync(project.path('db/began'))).toBe(true), { timeout: 60_000 });
    const told = new Promise((resolve) => running.child.stderr.once('data', resolve));
    running.child.kill('SIGTERM');
    await told;
    project.write('db/go', '');
    expect([(await running).code, looks, project.read('db/log')]).toEqual([143, [], 'cleared\n']);
    expect(results()).toMatchObject({ Seed: { verdict: 'passed' }, Look: { verdict: 'skipped' } });
  });

  it('stays out of the collection, which fails without it', async () => {
    const { project, server, looks, source } = await setUp('echo seeded > log');
    await project.waybill(['build', ...source, '--out', 'built.json']);
    expect(project.read('built.json')).not.toMatch(/echo seeded|waybill-test-/);
    const stock = await project.newman(['run', 'built.json', '--env-var', `baseUrl=${server.url}`]);
    const own = await project.waybill(['run', '--collection', 'built.json', '--base-url', server.url]);
    expect(stock.output).toContain('only `waybill run` can run');
    expect(own.output).toContain('a collection holds no command');
    expect([stock.code, own.code, looks, project.read('db/log')]).toEqual([1, 1, [], '']);
  });
});

describe('a command', () => {
  const run = (line, more) =>
    runCommand({ run: line, cwd: makeProject().dir, ...more }, {}, { PATH: process.env.PATH });

  it('is stopped at its time limit, with its children', async () => {
    const { dir: cwd, path } = makeProject();
    await run('mkfifo held', { cwd });
    // The pipe ends only when the child that holds it has.
    const released = readFile(path('held'));
    const end = await run('sleep 600 > held & wait', { cwd, timeoutMs: 2000 });
    expect(end).toEqual({ failure: 'the command was stopped after 2 s' });
    await released;
  });

  it('tells that it could not start', async () => {
    expect((await run('true', { cwd: '/no/such/folder' })).failure).toContain('could not start');
  });
});
