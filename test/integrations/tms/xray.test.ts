import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AWKWARD_TEXTS, faults } from '../../support/faults.js';
import { failed, journalOf, passed, report, unanswered, wrongId } from '../../support/journal.js';
import { makeProject } from '../../support/project.js';
import { XRAY_SECRET, startXray } from '../../support/xray.js';

const as = (...keys) => ({ cases: { xray: keys } });

async function setUp(flavor, spoil) {
  const [xray, project] = [await startXray(flavor, spoil), makeProject()];
  const send = (journal, env) => report(project, ['xray'], journal, { env: { ...xray.env, ...env } });
  const statuses = () =>
    xray.executions.map(({ results }) =>
      Object.entries(results)
        .map(([key, { status }]) => `${key} ${status}`)
        .sort(),
    );
  return { xray, send, statuses };
}

describe.each([
  ['cloud', 'PASSED', 'FAILED', 'TO DO'],
  ['server', 'PASS', 'FAIL', 'TODO'],
])('Xray %s', (flavor, pass, fail, todo) => {
  it('gets one execution, with the worst result of each Test and its evidence', async () => {
    const { xray, send, statuses } = await setUp(flavor);
    const results = [failed('A', as('SHOP-1')), passed('B', as('1', 'shop-2')), unanswered('C', 'skipped', 'No')];
    const { links, undelivered } = await send(journalOf(results), { XRAY_PLAN: 'SHOP-50', XRAY_ENVIRONMENTS: 'a, b' });

    expect([links, undelivered]).toEqual([[`${xray.server.url}/jira/browse/SHOP-900`], []]);
    expect(statuses()).toEqual([[`SHOP-1 ${fail}`, `SHOP-2 ${pass}`, `SHOP-3 ${todo}`]]);
    expect(xray.tests.map(({ summary }) => summary)).toEqual(['By hand 1', 'By hand 2', 'C']);
    expect(xray.executions[0]).toMatchObject({ testPlanKey: 'SHOP-50', testEnvironments: ['a', 'b'] });
    expect(atob(xray.executions[0].results['SHOP-1'].evidence[0].data)).toContain('HTTP 200\n\n{"id":"x"}');
    expect(xray.server.seen.flatMap(({ json }) => json?.tests ?? [])).toHaveLength(3);
  });

  it('finds a renamed Test again, and leaves a chosen execution as it is', async () => {
    const { xray, send, statuses } = await setUp(flavor);
    const env = { XRAY_EXECUTION: xray.addExecution({ summary: 'Release' }).key, XRAY_TITLE: 'Other' };
    await send(journalOf([passed('Old')]), env);
    await send(journalOf([failed('New', { key: 'Old' })]), env);
    expect([statuses(), xray.executions[0].summary]).toEqual([[[`SHOP-3 ${fail}`]], 'Release']);
  });

  it('keeps outside text as text, within every limit', async () => {
    const { xray, send } = await setUp(flavor);
    const findings = Array(900).fill({ ...wrongId, actual: '{NoFormat}!x.png!{noformat:a}' });
    const results = AWKWARD_TEXTS.map((text) => failed(text, {}, findings));
    expect((await send(journalOf(results), { XRAY_TITLE: 'a\n'.repeat(300) })).undelivered).toEqual([]);
    const marks = Object.values(xray.executions[0].results).map(({ comment }) => comment.match(/\{noformat/gi).length);
    expect(marks).toEqual(Array(AWKWARD_TEXTS.length - 1).fill(2));
  });

  it('stores the others beside unknown keys, and names those', async () => {
    const { send, statuses } = await setUp(flavor);
    const keys = ['SHOP-404', 'SHOP-1', 'SHOP-405', 'SHOP-2'];
    const { undelivered, err } = await send(journalOf(keys.map((key) => passed(key, as(key)))));
    expect(statuses()).toEqual([[`SHOP-1 ${pass}`, `SHOP-2 ${pass}`]]);
    expect(undelivered[0].message).toMatch(/^2 results not stored.*SHOP-404/);
    expect(err).toContain('Test with key SHOP-405 not found');
  });

  it('makes one execution under any mix of faults', async () => {
    const property = fc.asyncProperty(faults(16), async (planned) => {
      const left = [...planned];
      const { send, statuses } = await setUp(flavor, () => left.shift());
      const journal = journalOf([passed('A'), passed('B', as('SHOP-1')), failed('C')]);
      const env = { XRAY_BATCH_SIZE: '2', XRAY_RETRIES: '1', XRAY_STATUS_MAPPING: 'passed=ABORTED' };
      for (let tries = 0; tries < 17 && (await send(journal, env)).undelivered.length > 0;) tries += 1;
      expect(statuses()).toEqual([['SHOP-1 ABORTED', 'SHOP-3 ABORTED', `SHOP-4 ${fail}`]]);
    });
    await fc.assert(property, { numRuns: 15 });
  });

  it("fills Jira's mandatory fields, and makes no empty execution", async () => {
    const { xray, send } = await setUp(flavor);
    for (const results of [[], [passed('A')]])
      await send(journalOf(results), { XRAY_FIELDS: '{"customfield_1":"QA"}' });
    expect(xray.executions).toMatchObject([{ customfield_1: 'QA', issuetype: { name: 'Test Execution' } }]);
  });

  it.each([
    [{ XRAY_CLIENT_SECRET: 'stale', XRAY_TOKEN: 'stale' }, /401[^]*Check XRAY_(CLIENT_ID|TOKEN)/],
    [{ XRAY_PROJECT: 'SHOE' }, /does not exist[^]*XRAY_PROJECT/],
    [{ XRAY_EXECUTION: 'SHOP-7' }, /no execution SHOP-7/],
    [{ XRAY_STATUS_MAPPING: 'skipped=SKIP' }, /no status SKIP[^]*ABORTED/],
    [{ XRAY_FLAVOR: '' }, /XRAY_FLAVOR/],
  ])('finds before the run that %o is wrong', async (env, message) => {
    await expect((await setUp(flavor)).send(journalOf([]), env)).rejects.toThrow(message);
  });
});

it('logs in to Cloud once more when its token ends, and shows no token', async () => {
  const { xray, send } = await setUp('cloud', (call, _, { headers }) => {
    if (call === 'create') xray.tokens.length = 0;
    return call === 'import' && { status: 403, json: { error: `${headers.authorization} ${XRAY_SECRET}` } };
  });
  const { undelivered } = await send(journalOf([passed('A'), passed('B')]));
  expect(xray.calls.slice(-3)).toEqual(['create', 'login', 'import']);
  expect(undelivered[0].message).toMatch(/403.*: Bearer \*\*\* \*\*\*$/);
});

it('takes a user and a password on Server', async () => {
  const { send, statuses } = await setUp('server');
  await send(journalOf([passed('A')]), { XRAY_TOKEN: '', XRAY_USERNAME: 'ci', XRAY_PASSWORD: XRAY_SECRET });
  expect(statuses()).toEqual([['SHOP-3 PASS']]);
});
