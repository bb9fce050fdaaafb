import { expect, it } from 'vitest';
import { createProgress } from '../../src/report/formats/progress.js';
import { STARTED_AT, failed, journalOf, passed, report, unanswered, wrongId } from '../support/journal.js';
import { makeHost, makeProject } from '../support/project.js';

const print = async (journal, env) => (await report(makeProject(), ['cli'], journal, { env })).out;

it('tells failures, causes, warnings, skips and leftovers, each once', async () => {
  const undeclared = (at) => ({
    ...wrongId,
    at,
    keyword: 'undeclared',
    pointer: '#/Pet',
    place: { file: 'api.yaml', line: 8 },
  });
  const findings = [
    { ...wrongId, pointer: '#/Pet/id', place: { file: 'api.yaml', line: 12 } },
    { ...wrongId, part: 'header', at: 'ETag', expected: 'this header', actual: 'nothing', pointer: '#/ETag' },
  ];
  const results = [
    ...['List', 'Search'].map((name) => passed(name, { warnings: ['$[0].tag', '$[1].tag'].map(undeclared) })),
    failed('Read', { inputs: [{ variable: 'shopId', value: '7', step: 'Open a shop' }] }, findings),
    ...['Feed', 'Wash'].map((name) => unanswered(name, 'errored', 'The connection was refused')),
    ...['Sell', 'Lend'].map((name) => unanswered(name, 'blocked', 'petId was never made', { blockedBy: 'Create' })),
    unanswered('Reset', 'skipped', 'It looks destructive'),
  ];
  const leftovers = [{ suite: 'Shop', resource: 'shop', identity: { id: 7 }, step: 'Open a shop' }];

  expect(await print(journalOf(results, { end: { type: 'end', endedAt: STARTED_AT + 1500, leftovers } }))).toBe(`
Drift

1) Pets › Read  GET /pets → 200
   ✗ Body matches
     • $.id: expected an integer, got "x"  (api.yaml:12)
     • header ETag: expected this header, got nothing  (#/ETag)
   Drift. The provider broke the contract.
   Used shopId = 7, from "Open a shop"
   curl http://127.0.0.1:9/pets

Errored

! The connection was refused
   • Pets › Feed
   • Pets › Wash
   curl http://127.0.0.1:9/pets

Blocked

⊘ By "Create"
   • Pets › Sell
   • Pets › Lend

Warnings

△ $[*].tag is not in the spec  (in Pets › List and 1 more, api.yaml:8)

Skipped

- It looks destructive
   • Pets › Reset

Not undone

△ shop 7, made by "Open a shop"

8 tests in 1.5 s: 2 passed, 1 failed, 2 errored, 2 blocked, 1 skipped, 1 warning
`);
});

it('is one line for a green run, and says when a run was killed', async () => {
  expect(await print(journalOf([passed('List')]))).toBe('\n1 test in 1.5 s: 1 passed\n');
  expect(await print(journalOf([passed('List')], { end: undefined }))).toContain('The run did not finish');
});

it('stays short when hundreds of tests share a cause', async () => {
  const out = await print(journalOf(Array.from({ length: 300 }, (_, n) => unanswered(`T${n}`, 'errored', 'Refused'))));
  expect(out).toContain('… and 290 more');
  expect(out.split('\n').length).toBeLessThan(25);
});

it('tells a cause that many tests share with the first of them', async () => {
  const shared = (...keys) => ({ ...wrongId, keys, at: `$.${keys.join('.')}`, keyword: 'type', pointer: '#/Pet/id' });
  const own = { ...wrongId, at: '$.total', keys: ['total'], pointer: '#/Page/total' };
  const results = [
    failed('Read', {}, [shared('id')]),
    failed('List', {}, [shared(0, 'id'), own]),
    failed('Sell', {}, [shared('pet', 'id')]),
  ];
  expect(await print(journalOf(results))).toContain(`
1) Pets › Read  GET /pets → 200
   ✗ Body matches
     • $.id: expected an integer, got "x"  (#/Pet/id)
       The same in 2 other tests:
       • Pets › List
       • Pets › Sell
   Drift. The provider broke the contract.
   curl http://127.0.0.1:9/pets

2) Pets › List  GET /pets → 200
   ✗ Body matches
     • $.total: expected an integer, got "x"  (#/Page/total)
   Drift. The provider broke the contract.
   curl http://127.0.0.1:9/pets

3 tests`);
});

it('says which suite would break, and which could not tell', async () => {
  const results = [
    passed('A', { suite: 'web' }),
    failed('A', { suite: 'mobile' }),
    failed('Seed', { suite: 'kiosk', role: 'setup', folders: ['Setup'] }),
    failed('A', { suite: 'kiosk' }),
    passed('A', { suite: 'cron' }),
    failed('Wipe', { suite: 'cron', role: 'teardown' }),
    passed('A', { suite: 'idle', checks: [] }),
    passed('Log in', { suite: 'login', role: 'setup', operation: undefined }),
    failed('A', { suite: 'next', tolerated: 'the pact is pending' }),
  ];
  const out = await print(journalOf(results));
  expect(out).toContain('(in next › Pets › A, the pact is pending)');
  expect(out).toContain(`
✓ web     1 passed
✗ mobile  0 passed, 1 failed
! kiosk   0 passed, 2 failed (not verified: its setup failed)
△ cron    1 passed, 1 failed (only its teardown failed)
△ idle    1 passed (checks nothing)
✓ login   1 passed
✓ next    0 passed, 1 tolerated
Would break: mobile
`);
});

it('tells apart the steps of one name that blocked others', async () => {
  const scenario = (folder) => [
    failed('Pay', { folders: [folder] }),
    unanswered('Read', 'blocked', 'It failed', { folders: [folder], blockedBy: 'Pay' }),
  ];
  const out = await print(journalOf(['One', 'Two'].flatMap(scenario)));
  expect(out).toContain('⊘ By "One › Pay"\n   • One › Read\n\n⊘ By "Two › Pay"\n   • Two › Read');
});

it('offers no override for a probe', async () => {
  const status = { side: 'provider', part: 'status', expected: '200', actual: '400' };
  const refused = (more) =>
    journalOf([failed('A', { reply: { status: 400, headers: [], bytes: 0 }, ...more }, [status])]);
  expect(await print(refused())).toContain('overrides:');
  expect(await print(refused({ probe: 'minimal' }))).not.toContain('overrides');
});

it('lets no outside text steer the terminal', async () => {
  const text = '\u001b[2J\r\n::error::x\u009b';
  const finding = { ...wrongId, at: text, expected: text, actual: text, pointer: text };
  const more = {
    folders: [text],
    operation: { key: text },
    warnings: [finding],
    inputs: [{ variable: text, value: text, step: text }],
    request: {
      method: 'POST',
      url: `http://127.0.0.1:9/${text}`,
      headers: [['X', text]],
      body: JSON.stringify({ [text]: text }),
      bytes: 9,
    },
    reply: { status: 400, latencyMs: 1, headers: [], body: text, bytes: 9 },
  };
  const others = ['errored', 'blocked', 'skipped'].map((verdict) =>
    unanswered(text, verdict, text, { blockedBy: text }),
  );
  const out = await print(journalOf([failed(text, more, [finding, { ...finding, part: 'status' }]), ...others]));
  expect(out.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(out).not.toMatch(/^\s*::/m);
});

it('shows progress as plain lines, and as one live line on a terminal outside CI', () => {
  const progress = (env, terminal) => {
    const host = makeHost('.', { NO_COLOR: '1', ...env });
    Object.assign(host.err, terminal);
    const { result, stop } = createProgress(host, 2);
    [passed('List'), failed('Read a pet by its long name')].forEach(result);
    stop();
    return host.err.text;
  };
  const plain = '✓ Pets › List (200, 12 ms)\n✗ Pets › Read a pet by its long name (failed, 200, 12 ms)\n';
  expect(progress({}, {})).toBe(plain);
  expect(progress({ CI: 'true' }, { isTTY: true })).toBe(plain);
  const live = progress({}, { isTTY: true, columns: 24 });
  expect(live).toContain('2/2  ✗ 1  Pets › Read …');
  expect(live).not.toContain('\n');
  expect(live.endsWith('\r\u001b[2K')).toBe(true);
});

it('only names the later places of a fault that a whole list has', async () => {
  const findings = Array.from({ length: 13 }, (_, n) => ({ ...wrongId, at: `$[${n}].id` }));
  const journal = journalOf([failed('List', {}, [...findings, { ...wrongId, at: '$[12].age' }])]);
  const { out } = await report(makeProject(), ['cli'], journal);
  expect(out).toContain(
    [
      '     • $[9].id: expected an integer, got "x"',
      '       Likewise at 3 more places: $[10].id, $[11].id, $[12].id',
      '     • $[12].age: expected an integer, got "x"',
    ].join('\n'),
  );
});
