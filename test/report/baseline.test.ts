import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { report, run } from '../../src/index.js';
import { openGates, tallyOf } from '../../src/report/index.js';
import { setUp as setUpMonitor } from '../integrations/monitor/support.js';
import { failed, journalOf, passed, unanswered, wrongId } from '../support/journal.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const pet = json(record({ id: int }));
const spec = openapi({
  'GET /toys': { responses: { 200: json(listOf(record({ id: int, name: text }))) } },
  'GET /stock': { responses: { 200: json({ type: 'object', additionalProperties: record({ left: int }) }) } },
  'GET /ping': {},
  'POST /pets': { responses: { 201: pet } },
  'GET /pets/{id}': { responses: { 200: pet } },
});

async function setUp() {
  const project = makeProject({ 'api.json': spec });
  const answers = {
    '/toys': { json: [{ id: 'a-1', name: 'x' }] },
    '/stock': { json: { berlin: { left: 'few' } } },
    '/ping': { status: 204 },
    '/pets': { status: 500 },
  };
  const server = await startServer(({ path }) => answers[path]);
  async function test(more) {
    const host = makeHost(project.dir);
    const outcome = await run({ spec: 'api.json', baseUrl: server.url, baseline: 'known.json', host, ...more });
    return { ...outcome, out: host.out.text };
  }
  return { project, server, answers, test };
}

it('lets known failures pass in every report, blocks new ones, and tells what is fixed', async () => {
  const { project, answers, test } = await setUp();
  expect((await test({ updateBaseline: true })).status).toBe('passed');
  const written = project.read('known.json');
  expect(JSON.parse(written)).toEqual({
    version: 2,
    causes: { 'Test API': { 'GET /stock 200 body.*.left is a string': {}, 'GET /toys 200 body[].id is a string': {} } },
    suites: { 'Test API': { 'POST /pets': ['status: 500'] } },
  });

  answers['/toys'] = {
    json: [
      { id: 1, name: 'x' },
      { id: 'b-2', name: 'y' },
    ],
  };
  answers['/stock'] = { json: { paris: { left: 'many' } } };
  const delivered = [];
  const destinations = [
    { name: 'own', send: async (_, batch) => void delivered.push(...batch.map(({ verdict }) => verdict)) },
  ];
  const known = await test({ reporters: ['cli', 'json', 'junit', 'markdown', 'github'], destinations });
  expect(known).toMatchObject({ status: 'passed', counts: { failed: 3, blocked: 1 }, baseline: { fixed: [] } });
  expect(known.out).toContain('1 passed, 4 known');
  expect(known.out).toMatch(/^::notice file=api.json,line=\d+,title=Known failure/m);
  expect(known.out).not.toContain('::error');
  expect(project.read('waybill-report/junit.xml')).toContain('failures="0" errors="0" skipped="4"');
  expect(project.read('waybill-report/summary.md')).toMatch(/Passed[^]*Known failures \(4\)/);
  expect(JSON.parse(project.read('waybill-report/report.json')).results.filter((one) => one.known)).toHaveLength(4);
  expect(delivered.toSorted()).toEqual(['blocked', 'failed', 'failed', 'failed', 'passed']);

  answers['/toys'] = { json: [{ id: 'c', name: 7 }] };
  answers['/stock'] = { json: { paris: { left: 3 } } };
  const drifted = await test();
  expect(drifted.status).toBe('failed');
  expect(drifted.out.split('Known failures')[0]).toMatch(/^(?![^]*\$\[0\]\.id)[^]*\$\[0\]\.name/);
  expect(drifted.out).toMatch(/No longer failing\s+✓ GET \/stock 200 body/);
  expect(project.read('known.json')).toBe(written);
});

it('keeps the entries of tests that an update did not select', async () => {
  const { project, answers, test } = await setUp();
  const [left, id] = [['body $.*.left: type, got string'], ['body $[*].id: type, got string']];
  project.write('known.json', { version: 1, suites: { 'Test API': { 'GET /stock': left, 'GET /toys': id } } });
  answers['/stock'] = { json: {} };

  await test({ only: 'GET /stock', updateBaseline: true });

  expect(JSON.parse(project.read('known.json'))).toEqual({ version: 1, suites: { 'Test API': { 'GET /toys': id } } });
});

it.each(['hang up', { status: 503 }, { status: 500 }, { status: 401 }])('never holds an outage: %j', async (answer) => {
  const { project, answers, test } = await setUp();
  for (const path of Object.keys(answers)) answers[path] = answer;
  const outcome = await test({ updateBaseline: true });
  expect(outcome.status).toBe('failed');
  expect(outcome.out).toContain('The baseline was not updated');
  expect(existsSync(project.path('known.json'))).toBe(false);
});

it('is updated from merged shards, and then serves each of them', async () => {
  const { project, test } = await setUp();
  const shards = (more) => Promise.all([1, 2].map((n) => test({ shard: `${n}/2`, reportDir: `s${n}`, ...more })));
  await shards({ baseline: undefined });
  const host = makeHost(project.dir);
  await report({ dirs: ['s1', 's2'], baseline: 'known.json', updateBaseline: true, host });
  const outcomes = await shards();
  expect(outcomes.map(({ status, baseline }) => [status, baseline.fixed])).toEqual([
    ['passed', []],
    ['passed', []],
  ]);
});

it.each([
  [{}, undefined, 'baseline-missing'],
  [{ baseline: undefined, updateBaseline: true }, undefined, 'baseline-usage'],
  [{ updateBaseline: true, shard: '1/2' }, '', 'baseline-usage'],
  [{ bail: true }, '{ "version": 1, "suites": { "A": { "t": ["status: 500"] } } }', 'baseline-usage'],
  [{ updateBaseline: true }, '{ "version": 3, "suites": {} }', 'baseline-too-new'],
  [{ updateBaseline: true }, '{ "openapi": "3.0.3" }', 'missing-key'],
  [{}, '{ "version": 1,\n"suites": { "A": { "t": "x" } } }', 'known.json:2'],
])('refuses %j with the file %j before any request', async (options, content, message) => {
  const { project, server, test } = await setUp();
  if (content !== undefined) project.write('known.json', content);
  await expect(test(options)).rejects.toThrow(message);
  expect(server.seen).toEqual([]);
  if (content !== undefined) expect(project.read('known.json')).toBe(content);
});

it('takes --bail while the baseline is empty, as init writes it', async () => {
  const { project, test } = await setUp();
  project.write('known.json', '{ "version": 1, "suites": {} }');

  expect((await test({ bail: true })).counts.failed).toBe(1);
});

describe('against an earlier run', () => {
  async function review(earlier, later, more) {
    const { dir } = makeProject();
    const judge = async (journal, updateBaseline) =>
      (await openGates({ baseline: 'b.yaml', updateBaseline }, dir)).review(journal);
    await judge(journalOf([passed('Ping'), ...earlier]), true);
    const journal = await judge(journalOf([passed('Ping'), ...later], more));
    return { status: tallyOf(journal).status, fixed: journal.baseline.fixed.map(({ test }) => test) };
  }
  const withStatus = (name, status) =>
    failed(name, { reply: { ...passed('').reply, status } }, [
      { side: 'provider', part: 'status', expected: '200', actual: String(status) },
    ]);
  const undeclared = { ...wrongId, keyword: 'undeclared' };
  const asserted = (name) => ({
    ...failed('A', { operation: undefined }),
    checks: [
      { name, status: 'failed', findings: [{ side: 'provider', part: 'expectation', expected: name, actual: name }] },
    ],
  });
  const blockedBy = (name) => unanswered('B', 'blocked', 'No id', { blockedBy: name });

  it.each([
    ['a test that got no reply is not fixed', [failed('A')], [unanswered('A', 'errored', 'Refused')], 'failed', []],
    ['nor is a skipped one', [failed('A')], [unanswered('A', 'skipped', 'No')], 'passed', []],
    ['nor a body that was not reached', [failed('A')], [withStatus('A', 500)], 'failed', []],
    [
      'nor what is a warning without --strict',
      [failed('A', {}, [undeclared])],
      [passed('A', { warnings: [undeclared] })],
      'passed',
      [],
    ],
    ['nor what one iteration still shows', [failed('A')], [passed('A'), failed('A', { iteration: 1 })], 'passed', []],
    ['another status is new', [withStatus('A', 500)], [withStatus('A', 404)], 'failed', ['A']],
    ['an unavailable operation is never known', [withStatus('A', 503)], [withStatus('A', 503)], 'failed', []],
    ['the same place in another test is new', [failed('A')], [failed('A'), failed('B')], 'failed', []],
    ['and in another suite', [failed('A')], [failed('A', { suite: 'Other' })], 'failed', []],
    ['a block without a known root is new', [failed('A')], [failed('A'), blockedBy('Log in')], 'failed', []],
    [
      'so is one whose root only shares its name with a known failure',
      [failed('A')],
      [
        failed('A'),
        { ...failed('A'), key: 'A2', folders: ['Setup'], tolerated: 'pending' },
        { ...blockedBy('A'), folders: ['Other'] },
      ],
      'failed',
      [],
    ],
    [
      "a shard's copy of a test is that test",
      [failed('A')],
      [failed('A (shard 2/2)', { original: { key: 'A', name: 'A' } })],
      'passed',
      [],
    ],
    [
      'ids in the name of a script test are values',
      [asserted('Pet 17 is there')],
      [asserted('Pet 18 is there')],
      'passed',
      [],
    ],
  ])('%s', async (_, earlier, later, status, fixed) => {
    expect(await review(earlier, later)).toEqual({ status, fixed });
  });

  it('a login that works does not hide an outage', async () => {
    const gates = await openGates({ baseline: 'b.json', updateBaseline: true }, makeProject().dir);
    const results = [passed('Log in', { role: 'setup' }), withStatus('A', 500), withStatus('B', 500)];
    expect((await gates.review(journalOf(results))).baseline.notUpdated).toContain('500');
  });

  it('an entry goes with its operation, and a bailed run proves nothing', async () => {
    const suites = [{ name: 'Shop', operations: [{ key: 'GET /b', statuses: [] }] }];
    expect((await review([failed('GET /a'), failed('GET /b')], [], { suites })).fixed).toEqual(['GET /a']);
    const end = { endedAt: 1, stopped: 'bail', leftovers: [] };
    expect((await review([failed('A')], [failed('A')], { end })).status).toBe('failed');
  });

  it('the file is the same for any order of results, and is read back whole', async () => {
    const project = makeProject();
    const names = fc.uniqueArray(
      fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('__proto__', '10', '9', 'yes')),
      { minLength: 1 },
    );
    await fc.assert(
      fc.asyncProperty(names, fc.constantFrom('b.json', 'b.yml'), async (keys, baseline) => {
        const results = keys.map((key) => failed(key));
        const write = async (all) => {
          project.write(baseline, '');
          await (await openGates({ baseline, updateBaseline: true }, project.dir)).review(journalOf(all));
          return project.read(baseline);
        };
        expect(await write(results.toReversed())).toBe(await write(results));
        const journal = await (await openGates({ baseline }, project.dir)).review(journalOf(results));
        expect(journal.baseline.known.failed).toBe(keys.length);
      }),
      { numRuns: 20 },
    );
  });
});

it('keeps a monitor quiet until something new fails', async () => {
  const { project, runMonitor, alerts, history } = await setUpMonitor((_, nth) => ({
    json: { n: nth < 2 ? 'x' : null },
  }));
  project.write('known.json', { version: 1, suites: { 'Test API': { 'GET /ping': ['body $.n: type, got string'] } } });
  expect((await runMonitor('--every 1ms --baseline known.json --update-baseline')).code).toBe(2);
  const { code, stdout } = await runMonitor('--every 1ms --runs 2 --baseline known.json');
  expect([code, history().map((one) => one.passed)]).toEqual([1, [true, false]]);
  expect(stdout).toContain('1 known to fail');
  expect(alerts()).toEqual([expect.stringContaining('got null')]);
});

describe('a login that fails and blocks every test', () => {
  const journal = journalOf([
    failed('Log in', { role: 'setup', folders: ['Setup'] }),
    unanswered('List', 'blocked', 'No token', { blockedBy: 'Log in' }),
  ]);

  it('is not written into a baseline', async () => {
    const project = makeProject();
    const gates = await openGates({ baseline: 'known.json', updateBaseline: true }, project.dir);
    const { baseline } = await gates.review(journal);
    expect([baseline.notUpdated, existsSync(project.path('known.json'))]).toEqual([
      'no test got past the setup',
      false,
    ]);
  });

  it('does not pass, even if the baseline holds it', async () => {
    const { dir } = makeProject({ 'known.json': { version: 1, suites: { Shop: { 'Log in': ['body $.id: wrong'] } } } });
    const reviewed = await (await openGates({ baseline: 'known.json' }, dir)).review(journal);
    expect(tallyOf(reviewed)).toMatchObject({ status: 'empty', counts: { known: 2 } });
  });
});

it('says when its entries are all for another suite', async () => {
  const { project, test } = await setUp();
  project.write('known.json', { version: 1, suites: { Old: { 'POST /pets': ['status: 500'] } } });
  expect((await test()).out).toContain('known.json has entries for "Old" and none for "Test API".');
});

it('matches an entry whose spaces and accents an editor has respelled', async () => {
  const suites = { Shop: { 'Cafe\u0301 list': ['body\u00a0$.id:  wrong'] } };
  const { dir } = makeProject({ 'known.json': { version: 1, suites } });
  const { baseline } = await (
    await openGates({ baseline: 'known.json' }, dir)
  ).review(journalOf([failed('Café list')]));
  expect(baseline).toMatchObject({ known: { failed: 1 }, fixed: [] });
});
