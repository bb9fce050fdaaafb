import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { STARTED_AT, failed, journalOf, passed, report, unanswered } from '../../../support/journal.js';
import { makeProject } from '../../../support/project.js';
import { QASE_TOKEN, startQase } from '../../../support/qase.js';

const many = (count, make = passed) => Array.from({ length: count }, (_, n) => make(`Test ${n}`));
const tally = ({ runs }) => runs.map(({ results, completed }) => [results.length, completed]);

async function setUp(spoil) {
  const [qase, project] = [await startQase(spoil), makeProject()];
  const send = (journal, env, more) => report(project, ['qase'], journal, { env: { ...qase.env, ...env }, ...more });
  return { qase, project, send };
}

const everyVerdict = () => [
  passed('List pets', { cases: { case: ['7'] }, parameters: { user: 'ann' } }),
  failed('Read a pet'),
  unanswered('Feed a pet', 'errored', 'The connection was refused'),
  unanswered('Sell a pet', 'blocked', 'petId was never made', { blockedBy: 'Create a pet' }),
  unanswered('Reset', 'skipped', 'It looks destructive'),
];

describe('what Qase gets', () => {
  it('is a completed run with suites, steps and the failed exchanges', async () => {
    const { qase, send } = await setUp();
    const results = everyVerdict();
    const { links, undelivered } = await send(journalOf(results), {
      QASE_ROOT_SUITE: 'API',
      QASE_TESTOPS_DEFECT: 'true',
    });

    expect([links, undelivered]).toEqual([[`${qase.server.url}/run/SHOP/dashboard/1`], []]);
    const [run] = qase.runs;
    const [good, bad, , blocked] = run.results;
    expect(run).toMatchObject({ completed: true, sent: { is_autotest: true, cases: [] } });
    expect(
      run.results.map(({ execution, defect, attachments = [] }) => [execution.status, defect, attachments.length]),
    ).toEqual([
      ['passed', false, 0],
      ['failed', true, 1],
      ['invalid', false, 1],
      ['blocked', false, 0],
      ['skipped', false, 0],
    ]);
    expect(good).toMatchObject({
      id: results[0].id,
      testops_ids: [7],
      signature: '7::api::shop::pets::list_pets',
      params: { user: 'ann' },
      relations: { suite: { data: [{ title: 'API' }, { title: 'Shop' }, { title: 'Pets' }] } },
      execution: { start_time: (STARTED_AT + 500) / 1000, duration: 25 },
    });
    expect(bad.steps).toEqual([
      {
        data: { action: 'Body matches' },
        execution: { status: 'failed', comment: '    $.id: expected an integer, got "x"' },
      },
    ]);
    expect(bad.execution.stacktrace).toContain('curl http://127.0.0.1:9/pets');
    expect(qase.files.get(bad.attachments[0])).toBe('GET http://127.0.0.1:9/pets\n\nHTTP 200\n\n{"id":"x"}\n');
    expect(blocked.message).toContain('Blocked by "Create a pet"');
  });

  it('has only the case ids that Qase takes for this project', async () => {
    const { qase, send } = await setUp();
    const cases = [
      { case: ['1'], qase: ['2', '3', '2'] },
      { qase: ['2'], 'qase shop': ['4'], 'qase OTHER': ['5'] },
      { 'qase OTHER': ['5'], testrail: ['6'] },
      { case: ['SHOP-8', 'C9', '0', '-1', 'OTHER-3'] },
    ];
    const { err } = await send(journalOf(cases.map((ids) => passed('Test', { cases: ids }))));
    expect(qase.runs[0].results.map(({ testops_ids }) => testops_ids)).toEqual([[2, 3], [4], undefined, [8]]);
    expect(err).toContain('"C9" is no case id of SHOP');
  });

  it('is mapped first and filtered then', async () => {
    const { qase, send } = await setUp();
    const env = {
      QASE_STATUS_MAPPING: 'invalid=failed, blocked=skipped',
      QASE_TESTOPS_STATUS_FILTER: 'skipped,passed',
    };
    await send(journalOf(everyVerdict()), env);
    expect(qase.runs[0].results.map(({ execution }) => execution.status)).toEqual(['failed', 'failed']);
  });

  it('is accepted whatever the names and values are', async () => {
    const { qase, send } = await setUp();
    const texts = [
      '',
      ' ',
      '😀'.repeat(300),
      ...fc.sample(fc.string({ unit: 'binary', maxLength: 400, size: 'max' }), 40),
    ];
    const results = texts.map((text) =>
      failed(text, { folders: [text], durationMs: 0.4, checks: [{ name: text, status: 'failed', findings: [] }] }),
    );
    const long = 'x'.repeat(20_000);
    await send(journalOf(results), { QASE_TESTOPS_RUN_TITLE: long, QASE_TESTOPS_RUN_DESCRIPTION: long });
    expect(tally(qase)).toEqual([[43, true]]);
    expect(qase.runs[0].results.every(({ title, attachments }) => title.isWellFormed() && attachments)).toBe(true);
  });
});

describe('each result arrives once', () => {
  it('under any mix of lost replies, outages and rate limits', async () => {
    const fault = fc.constantFrom('lose', 'hang up', { status: 503 }, { status: 429, headers: { 'retry-after': '0' } });
    const faults = fc.array(fc.option(fault, { nil: undefined, freq: 2 }), { maxLength: 14, size: 'max' });
    const property = fc.asyncProperty(faults, async (planned) => {
      const left = [...planned];
      const { qase, send } = await setUp(() => left.shift());
      const journal = journalOf([...many(3), ...many(2, failed)]);
      const env = { QASE_TESTOPS_BATCH_SIZE: '2', QASE_TESTOPS_API_RETRIES: '1' };
      for (let tries = 0; tries < 15 && (await send(journal, env)).undelivered.length > 0;) tries += 1;
      expect(tally(qase)).toEqual([[5, true]]);
    });
    await fc.assert(property, { numRuns: 30 });
  });

  it('in batches of at most 200, halved when they are too large', async () => {
    const sizes = [];
    const { qase, send } = await setUp((call, _, { json }) => {
      if (call !== 'results') return undefined;
      sizes.push(json.results.length);
      return json.results.length > 120 ? { status: 413 } : undefined;
    });
    await send(journalOf(many(350)), { QASE_TESTOPS_BATCH_SIZE: '2000' });
    expect([sizes, tally(qase)]).toEqual([[200, 100, 100, 100, 50], [[350, true]]]);
  });

  it('when a refused delivery is resumed, into whichever report folder', async () => {
    const refusal = { status: 403, json: { errorMessage: `No seat for ${QASE_TOKEN}` } };
    const { qase, project, send } = await setUp((call, nth) => call === 'results' && nth === 2 && refusal);
    const journal = journalOf(many(250));

    expect((await send(journal)).undelivered).toEqual([
      { reporter: 'qase', message: 'Qase answered 403 to POST /v2/SHOP/run/1/results: No seat for ***' },
    ]);
    expect(tally(qase)).toEqual([[200, false]]);
    expect((await send(journal, {}, { reportDir: 'other' })).err).toContain(
      'sent 50 results (200 had been sent before)',
    );

    qase.calls.length = 0;
    expect((await send(journal)).links).toHaveLength(1);
    expect([qase.calls, tally(qase)]).toEqual([['project'], [[250, true]]]);
    expect(project.readAll('out').join()).not.toContain(QASE_TOKEN);
  });

  it('though an older run left its state in the folder', async () => {
    const { qase, send } = await setUp();
    for (const count of [1, 2]) await send(journalOf(many(count)));
    expect(tally(qase)).toEqual([
      [1, true],
      [2, true],
    ]);
  });

  it('when shards that delivered to one run are merged to complete it', async () => {
    const { qase, send } = await setUp();
    const env = {
      QASE_TESTOPS_RUN_ID: String(qase.addRun({ title: 'Release' }).id),
      QASE_TESTOPS_RUN_COMPLETE: 'true',
    };
    const [dirs, results] = [['one', 'two'], many(2)];
    for (const [n, dir] of dirs.entries()) {
      await send(journalOf([results[n]], { dirs: [dir], start: { shard: { index: n + 1, count: 2 } } }), env);
    }
    const merged = journalOf(results, { dirs });
    for (const _ of dirs) expect((await send(merged, env)).err).toContain('sent 0 results (2 had been sent before)');
    expect(tally(qase)).toEqual([[2, true]]);
  });

  it('when shards are merged after someone closed their run', async () => {
    const { qase, send } = await setUp();
    const run = qase.addRun({ title: 'Release' });
    const [env, results] = [{ QASE_TESTOPS_RUN_ID: '1' }, many(2)];
    await send(journalOf(results, { dirs: ['one'], start: { shard: { index: 1, count: 2 } } }), env);
    run.completed = true;
    const { err, undelivered } = await send(journalOf(results, { dirs: ['one', 'two'] }), env);
    expect([undelivered, tally(qase)]).toEqual([[], [[2, true]]]);
    expect(err).toMatch(/run 1 is closed.*\n.*sent 0 results \(2 had been sent before\)\.\n$/);
  });

  it('at each destination', async () => {
    const [{ qase, send }, other] = [await setUp(), await startQase()];
    const journal = journalOf(many(2));
    for (const env of [qase.env, other.env, qase.env]) await send(journal, env);
    expect([tally(qase), tally(other)]).toEqual([[[2, true]], [[2, true]]]);
  });

  it('in its own run, among many of the same title', async () => {
    const { qase, send } = await setUp((call, nth) => call === 'create' && nth === 1 && 'lose');
    for (let n = 0; n < 120; n++) qase.addRun({ title: 'Nightly' });
    qase.addRun({ title: 'Nightly' }, STARTED_AT - 10_000).results.push({});
    await send(journalOf(many(2)), { QASE_TESTOPS_RUN_TITLE: 'Nightly' });
    expect(tally(qase).slice(120)).toEqual([
      [1, false],
      [2, true],
    ]);
  });

  it('when attachments cannot be stored', async () => {
    const { qase, send } = await setUp((call) => call === 'attach' && { status: 507 });
    const { err } = await send(journalOf(many(45, failed)));
    expect([qase.calls, tally(qase)]).toEqual([['project', 'create', 'attach', 'results', 'complete'], [[45, true]]]);
    expect(err).toContain('results go on without attachments');
  });
});

describe('a run stays open', () => {
  const interrupted = { type: 'end', endedAt: STARTED_AT + 900, stopped: 'interrupt', leftovers: [] };

  it.each([
    ['when it was killed', { end: undefined }, /did not finish/],
    ['when it was interrupted', { end: interrupted }, /interrupted/],
    ['when it is one shard', { start: { shard: { index: 1, count: 2 } } }, /only shard 1\/2/],
  ])('%s', async (_, more, why) => {
    const { qase, send } = await setUp();
    expect((await send(journalOf(many(2), more), { QASE_TESTOPS_RUN_COMPLETE: 'true' })).err).toMatch(why);
    expect(tally(qase)).toEqual([[2, false]]);
  });

  it.each([
    ['a page that is not from Qase', { body: '<html>Sign in</html>' }],
    ['a reply whose status is false', { json: { status: false, errorMessage: 'Over the monthly limit' } }],
    ['a batch that is too large at any size', { status: 413 }],
  ])('after %s', async (_, reply) => {
    const { qase, send } = await setUp((call) => call === 'results' && reply);
    expect((await send(journalOf(many(2)))).undelivered).toHaveLength(1);
    expect(tally(qase)).toEqual([[0, false]]);
  });

  it('when someone else made it, unless asked; times before its start are left out', async () => {
    const { qase, send } = await setUp();
    const run = qase.addRun({ title: 'Release' }, STARTED_AT + 5000);
    const journal = journalOf([passed('Early'), passed('Late', { startedAt: STARTED_AT + 9000 })]);

    await send(journal, { QASE_TESTOPS_RUN_ID: '1' });
    expect(tally(qase)).toEqual([[2, false]]);
    expect(run.results.map(({ execution }) => execution.start_time)).toEqual([null, (STARTED_AT + 9000) / 1000]);

    const env = {
      QASE_TESTOPS_RUN_ID: '1',
      QASE_TESTOPS_RUN_COMPLETE: 'true',
      QASE_TESTOPS_SHOW_PUBLIC_REPORT_LINK: '1',
    };
    expect((await send(journal, env)).links[1]).toBe(`${qase.server.url}/public/1`);
    expect(tally(qase)).toEqual([[2, true]]);
  });
});

describe('before the run', () => {
  it.each([
    [{ QASE_TESTOPS_API_TOKEN: 'stale-token' }, /401[^]*QASE_TESTOPS_API_TOKEN/],
    [{ QASE_TESTOPS_PROJECT: 'SHOE' }, /404[^]*"SHOE"/],
    [{ QASE_TESTOPS_RUN_ID: '9' }, /404[^]*has a run 9/],
  ])('a read finds that %o is wrong', async (env, message) => {
    const { qase, send } = await setUp();
    await expect(send(journalOf([]), env)).rejects.toThrow(message);
    expect(qase.server.seen.every(({ method }) => method === 'GET')).toBe(true);
  });

  it('an outage is no reason not to test', async () => {
    const { qase, send } = await setUp((call) => call === 'project' && { status: 502 });
    expect((await send(journalOf(many(1)))).err).toContain('the settings could not be checked');
    expect(tally(qase)).toEqual([[1, true]]);
  });

  it('QASE_MODE=off sends nothing, and says so', async () => {
    const { qase, send } = await setUp();
    expect((await send(journalOf(many(1)), { QASE_MODE: 'Off' })).err).toContain('nothing will be sent');
    expect(qase.server.seen).toEqual([]);
  });
});
