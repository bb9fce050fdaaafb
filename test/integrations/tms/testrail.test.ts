import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AWKWARD_TEXTS, faults } from '../../support/faults.js';
import { failed, journalOf, passed, report, unanswered, wrongId } from '../../support/journal.js';
import { makeProject } from '../../support/project.js';
import { TESTRAIL_KEY, startTestRail } from '../../support/testrail.js';

const as = (...ids) => ({ cases: { case: ids.map(String) } });

async function setUp(options) {
  const [rail, project] = [await startTestRail(options), makeProject()];
  const send = (journal, env) => report(project, ['testrail'], journal, { env: { ...rail.env, ...env } });
  const statuses = () => rail.results.map(({ case_id, status_id }) => `${case_id}:${status_id}`).sort();
  return { rail, project, send, statuses };
}

describe('what TestRail gets', () => {
  it.each([false, true])('is an open run of just the tested cases (old server: %s)', async (isOld) => {
    const { rail, send, statuses } = await setUp({ isOld });
    const { links, undelivered } = await send(
      journalOf([
        passed('List', { cases: { case: ['99'], testrail: ['C12'] } }),
        failed('Read', as(11)),
        unanswered('Feed', 'errored', 'Refused'),
        unanswered('Sell', 'blocked', 'No id'),
        unanswered('Reset', 'skipped', 'Destructive'),
      ]),
    );
    expect([links, undelivered]).toEqual([[`${rail.server.url}/rail/index.php?/runs/view/1`], []]);
    expect(statuses()).toEqual(['11:5', '12:1', '13:5', '14:2', '15:4']);
    expect(rail.runs).toMatchObject([{ include_all: false, case_ids: [12, 11, 13, 14, 15] }]);
    expect(rail.calls).not.toContain('close_run');
    expect(rail.sections.slice(1)).toMatchObject([
      { name: 'Shop', parent_id: null },
      { name: 'Pets', parent_id: 2 },
    ]);
    expect(rail.files).toHaveLength(2);
    expect(rail.files[1]).toBe('GET http://127.0.0.1:9/pets\n\nHTTP 200\n\n{"id":"x"}\n');
  });

  it('is one result for a case, which a later pass does not hide', async () => {
    const { rail, send, statuses } = await setUp();
    const passes = Array.from({ length: 30 }, (_, iteration) => passed('Read', { iteration, ...as(10, 11) }));
    await send(journalOf([...passes, failed('Edit', as(10)), ...passes.map((one) => ({ ...one, id: `${one.id}b` }))]));
    expect(statuses()).toEqual(['10:5', '11:1']);
    expect(rail.results[1].comment).toMatch(/^ {4}61 results, the worst first\n {4}✗ Pets › Edit\n[^]*and 51 more/);
  });

  it('ends on the failure when an id and a title turn out to be one case', async () => {
    const { rail, send } = await setUp();
    await send(journalOf([failed('Read', as(10)), passed('Case 10', { suite: 'By hand', folders: [] })]));
    expect(rail.results).toMatchObject([
      { case_id: 10, status_id: 1 },
      { case_id: 10, status_id: 5 },
    ]);
  });

  it('follows ids in the names of tests and assertions', async () => {
    const { send, statuses } = await setUp();
    const checks = [
      { name: 'C10 Is there', status: 'passed', findings: [] },
      { name: 'C11 Is right', status: 'failed', findings: [wrongId] },
    ];
    await send(journalOf([failed('Read', { checks }), passed('List [C12] of EC2')]));
    expect(statuses()).toEqual(['10:1', '11:5', '12:1']);
  });

  it('keeps outside text as text, within every limit, and finds its cases again', async () => {
    const { rail, send } = await setUp({ field: 'custom_case_automation_id' });
    const findings = Array(300).fill({ ...wrongId, actual: '<img src=x>\n![](x)' });
    const results = () => AWKWARD_TEXTS.map((text) => failed(text, { folders: [text] }, findings));
    for (const _ of [1, 2]) expect((await send(journalOf(results()))).undelivered).toEqual([]);
    expect(rail.cases).toHaveLength(3 + AWKWARD_TEXTS.length - 1);
    for (const { comment } of rail.results) {
      expect(comment).toMatch(/^( {4}[^<\n]*\n)+\nwaybill result \w{16}$/);
      expect(comment.length).toBeLessThan(8100);
    }
  });

  it.each([
    ['custom_case_automation_id', 'Renamed'],
    [undefined, 'List'],
  ])('goes to the case of the last run (field: %s)', async (field, name) => {
    const { rail, send, statuses } = await setUp({ field });
    await send(journalOf([passed('List')]));
    await send(journalOf([passed(name, { key: 'List' })]));
    expect([statuses(), rail.sections.length, rail.runs.length]).toEqual([['13:1', '13:1'], 3, 2]);
  });
});

describe('each result arrives once', () => {
  it.each([[{}], [{ TESTRAIL_PLANID: '70' }]])('under any mix of faults, with %o', async (more) => {
    const property = fc.asyncProperty(faults(45), async (planned) => {
      const left = [...planned];
      const { rail, send, statuses } = await setUp({ spoil: () => left.shift() });
      const journal = journalOf([passed('A'), passed('B', as(10)), failed('C')]);
      const env = { TESTRAIL_BATCH_SIZE: '2', TESTRAIL_RETRIES: '1', TESTRAIL_CLOSE_RUN: 'true', ...more };
      for (let tries = 0; tries < 45 && (await send(journal, env)).undelivered.length > 0;) tries += 1;
      expect([statuses(), rail.cases.length, rail.sections.length]).toEqual([['10:1', '13:1', '14:5'], 5, 3]);
      expect(rail.runs).toMatchObject([{ is_completed: true }]);
      expect(rail.files.length).toBeLessThan(2);
    });
    await fc.assert(property, { numRuns: 12 });
  });

  it('after a kill between sending and recording', async () => {
    const { rail, project, send, statuses } = await setUp({
      spoil: (call, nth) => /attach/.test(call) && nth === 1 && { status: 413 },
    });
    const journal = journalOf([passed('A', as(10)), failed('B', as(11))]);
    await send(journal);
    const file = `out/${readdirSync(project.path('out'))[0]}`;
    expect(project.read(file)).not.toContain(TESTRAIL_KEY);
    project.write(file, { ...JSON.parse(project.read(file)), sent: [] });
    await send(journal);
    expect([statuses(), rail.files.length]).toEqual([['10:1', '11:5'], 1]);
  });

  it('beside an unknown case, which is named and keeps the run open', async () => {
    const { rail, send, statuses } = await setUp();
    const journal = journalOf([passed('A', as(404)), passed('B', as(10)), passed('C', as('API-3'))]);
    const { undelivered, links, err } = await send(journal, { TESTRAIL_CLOSE_RUN: 'true' });
    expect([statuses(), links.length, rail.runs[0].is_completed]).toEqual([['10:1', '13:1'], 1, undefined]);
    expect(undelivered[0].message).toBe('1 result not stored: the suite has no case C404');
    expect(err).toContain('"API-3" is no case id');
  });

  it('when no case may be created', async () => {
    const refusal = { status: 403, json: { error: `Not with ${TESTRAIL_KEY}` } };
    const { rail, send, statuses } = await setUp({ spoil: (call) => call === 'add_case' && refusal });
    const { undelivered } = await send(journalOf([...[...'ABCDE'].map((name) => passed(name)), passed('F', as(10))]));
    expect([statuses(), rail.calls.filter((call) => call === 'add_case').length]).toEqual([['10:1'], 3]);
    expect(undelivered[0].message).toMatch(/^5 results not stored.*Not with \*\*\*$/);
  });

  it.each([[{}], [{ plan_id: 70 }], [{ plan_id: 70, config_ids: [4] }]])('in a chosen run %o', async (more) => {
    const { rail, send, statuses } = await setUp({ suites: 2 });
    rail.addRun({ name: 'Release', suite_id: 1, include_all: false, case_ids: [10], ...more });
    for (const id of [10, 11]) await send(journalOf([passed('A', as(id))]), { TESTRAIL_RUNID: 'R1' });
    expect([statuses(), rail.runs.length]).toEqual([['10:1', '11:1'], 1]);
  });

  it('from shards, which close nothing until they are merged and the failure is back on top', async () => {
    const { rail, send } = await setUp();
    rail.addRun({ name: 'Release' });
    const env = { TESTRAIL_RUNID: '1', TESTRAIL_CLOSE_RUN: 'true' };
    const parts = [[failed('A', as(10)), passed('B', as(11))], [passed('C', as(10))]];
    for (const [n, results] of parts.entries()) {
      const shard = journalOf(results, { dirs: [`s${n}`], start: { shard: { index: n + 1, count: 2 } } });
      expect((await send(shard, env)).err).toMatch(/several shards[^]*stays open/);
    }
    await send(journalOf(parts.flat(), { dirs: ['s0', 's1'] }), env);
    expect(rail.results.map(({ case_id, status_id }) => `${case_id}:${status_id}`)).toEqual([
      '11:1',
      '10:5',
      '10:1',
      '10:5',
    ]);
    expect(rail.runs[0].is_completed).toBe(true);
  });
});

it.each([
  [{ TESTRAIL_APIKEY: 'stale' }, /401[^]*TESTRAIL_APIKEY/],
  [{ TESTRAIL_PROJECTID: '2' }, /400[^]*TESTRAIL_PROJECTID/],
  [{ TESTRAIL_SUITEID: '' }, /has 2 suites[^]*1 \(Suite 1\), 2/],
  [{ TESTRAIL_SUITEID: '3' }, /no suite 3/],
  [{ TESTRAIL_RUNID: '1' }, /run 1 in TestRail is closed/],
  [{ TESTRAIL_PLANID: '9' }, /get_plan\/9/],
  [{ TESTRAIL_SKIPPED_ID: '7' }, /no status 7/],
  [{ TESTRAIL_SKIPPED_ID: '3', TESTRAIL_USERNAME: '' }, /needs a user[^]*untested/],
])('finds before the run that %o is wrong', async (env, message) => {
  const { rail, send } = await setUp({ suites: 2 });
  rail.addRun({ name: 'Old', suite_id: 1, is_completed: true });
  await expect(send(journalOf([]), { TESTRAIL_SUITEID: '1', ...env })).rejects.toThrow(message);
  expect(rail.server.seen.every(({ method }) => method === 'GET')).toBe(true);
});

it('keeps one case for a Setup test that failed in several shards', async () => {
  const { rail, send } = await setUp({ field: 'custom_automation_id' });
  await send(
    journalOf([failed('Log in'), failed('Log in (shard 2/2)', { original: { key: 'Log in', name: 'Log in' } })]),
  );
  expect(rail.cases.slice(3)).toMatchObject([{ title: 'Log in', custom_automation_id: 'Shop: Log in' }]);
  expect(rail.results).toMatchObject([{ comment: expect.stringContaining('2 results') }]);
});

describe('a case that an earlier release made under another key', () => {
  const field = 'custom_case_automation_id';
  const before = journalOf([passed('Add', { key: 'Story › Add' })]);
  const now = journalOf([passed('Add', { key: 'Story › addPet', formerKey: 'Story › Add' })]);
  const made = (rail) => rail.cases.slice(3).map((one) => one[field]);

  it("is kept, and gets today's automation id", async () => {
    const { rail, send } = await setUp({ field });
    await send(before);
    await send(now);
    expect(made(rail)).toEqual(['Shop: Story › addPet']);
  });

  it('gets its result even if it may not be changed', async () => {
    const { send, statuses } = await setUp({ field, spoil: (method) => method === 'update_case' && { status: 403 } });
    await send(before);
    await send(now);
    expect(statuses()).toEqual(['13:1', '13:1']);
  });
});
