import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { render } from '../../../src/report/formats/html/reporter.js';
import { STARTED_AT, failed, journalOf, passed, report, unanswered, wrongId } from '../../support/journal.js';
import { makeProject } from '../../support/project.js';
import { contentOf, hostileJournal } from './samples.js';

const pageOf = (journal, room) => [...render(journal, room)].join('');
const read = (results, more) => contentOf(pageOf(journalOf(results, more)));
const many = (size, make) => Array.from({ length: size }, (_, at) => make(at));
const inSchema = { ...wrongId, keys: ['id'], pointer: '#/Pet/id', place: { file: 'api.yaml', line: 9 } };
const known = (name) => failed(name, { known: true }, [{ ...inSchema, known: true }]);

test('the report is index.html in the report folder, or the file that is named', async () => {
  const [project, journal] = [makeProject(), journalOf([passed('List')])];
  await report(project, ['html'], journal);
  await report(project, ['html'], journal, { reporterOptions: { html: { export: 'site/api.html' } } });
  expect(contentOf(project.read('out/index.html')).rows).toMatchObject([{ name: 'List', state: 'passed' }]);
  expect(project.read('site/api.html')).toBe(project.read('out/index.html'));
});

test('the script of the page expects no package from the browser', () => {
  // The bundle is one function call, whose arguments are the packages that were left external.
  expect(pageOf(journalOf([]))).toMatch(/\}\)\(\);\s*<\/script>\s*$/);
});

const stopped = (why) => ({ end: { type: 'end', endedAt: STARTED_AT, stopped: why, leftovers: [] } });
const skipped = unanswered('b', 'skipped', 'no');
test.each([
  ['passed', '1 test passed', [passed('a')]],
  ['passed', '1 passed, 1 skipped', [passed('a'), skipped]],
  ['passed', 'No new failures, 1 known', [known('a')]],
  ['passed', '1 passed, 1 tolerated', [passed('a'), failed('b', { tolerated: 'the pact is pending' })]],
  ['failed', '1 of 2 tests failed', [known('a'), failed('b')]],
  ['failed', '1 of 1 test did not pass', [unanswered('a', 'errored', 'refused')]],
  ['failed', 'Coverage is too low', [passed('a')], { minCoverage: { percent: 90, met: false } }],
  ['failed', 'The run failed', [known('a')], stopped('bail')],
  ['warning', 'The run did not finish', [passed('a')], { end: undefined }],
  ['warning', 'The run did not finish', [passed('a')], stopped('interrupt')],
  ['warning', 'Nothing was tested', []],
  ['warning', 'Nothing was tested', [], { start: { shard: { index: 2, count: 2 } } }],
  ['warning', 'Nothing was tested', [passed('Log in', { role: 'setup', operation: undefined }), skipped]],
])('the banner is %s and says: %s', (tone, headline, results, more) => {
  expect(read(results, more)).toMatchObject({ tone, headline });
});

test('a cause that many tests have is one topic, apart from its known twin', () => {
  const { topics, rows } = read([...many(3, (at) => failed(`t${at}`, {}, [inSchema, inSchema])), known('old')]);
  expect(topics).toMatchObject([
    { kind: 'failed', title: '$.id: expected an integer, got "x"', source: 'api.yaml:9', tests: 3 },
    { kind: 'known', tests: 1 },
  ]);
  expect(rows.map((row) => row.topics)).toEqual([[0], [0], [0], [1]]);
});

test('tests that are blocked by steps of one name in two folders have two causes', () => {
  const scenario = (folder) => [
    failed('Pay', { folders: [folder] }),
    unanswered('Read', 'blocked', 'no', { folders: [folder], blockedBy: 'Pay' }),
  ];
  const blocks = read(['A', 'B'].flatMap(scenario)).topics.filter(({ kind }) => kind === 'blocked');
  expect(blocks.map(({ title }) => title)).toEqual(['Blocked by "A › Pay"', 'Blocked by "B › Pay"']);
});

test('the row of a test in a subfolder names its top folder', () => {
  const { rows } = read([passed('a', { folders: ['A', 'x'] })]);
  expect(rows).toMatchObject([{ folder: 'A › x', topFolder: 'A' }]);
});

test('a test has the same id in every run, and no other has it', () => {
  const ids = (results) => read(results).rows.map(({ id }) => id);
  const all = ids([passed('a'), passed('a'), passed('a', { iteration: 1 }), passed('a', { suite: 'x' }), passed('b')]);
  expect(new Set(all).size).toBe(5);
  expect(ids([failed('b')])).toEqual(all.slice(-1));
});

test('whatever the text, it adds no markup and arrives unchanged', () => {
  const tagsOf = (page) => page.match(/<[^\s>]*/g).filter((tag) => !/^<\/?li$/.test(tag));
  const plain = tagsOf(pageOf(hostileJournal('x')));
  const piece = fc.oneof(fc.constantFrom('</script>', '<!--', '<b>', '\\', '"', '\ud800'), fc.string({ maxLength: 4 }));
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 8 }), (pieces) => {
      const text = `x${pieces.join('')}`;
      const page = pageOf(hostileJournal(text));
      expect(tagsOf(page)).toEqual(plain);
      expect(contentOf(page).rows[0]).toMatchObject({ folder: text, detail: { checks: [{ name: text }] } });
    }),
    { seed: 7, numRuns: 40 },
  );
});

test('a full file keeps its counts, has room for failures and new causes, and says what it lacks', () => {
  const reply = () => ({
    reply: { status: 200, latencyMs: 1, headers: [], body: randomBytes(15_000).toString('base64'), bytes: 20_000 },
  });
  const results = [
    ...many(200, (at) => passed(`p${at}`, reply())),
    ...many(60, (at) => failed(`f${at}`, reply(), [inSchema])),
    failed('new cause', reply()),
  ];
  const room = { rows: 30_000, details: 300_000 };
  const page = pageOf(journalOf(results), { failures: room, others: room });
  const { rows, counts, notices } = contentOf(page);
  const hasDetail = (name) => rows.find((row) => row.name === name).detail !== undefined;

  expect(page.length).toBeLessThan(1_100_000);
  expect(counts).toMatchObject({ passed: 200, failed: 61 });
  expect(['p0', 'p50', 'f0', 'f59', 'new cause'].map(hasDetail)).toEqual([true, false, true, false, true]);
  expect(notices).toEqual([
    expect.stringContaining(`leave out ${261 - rows.length} tests`),
    expect.stringContaining(`details of ${rows.filter(({ detail }) => !detail).length} tests`),
  ]);
});

test('causes past the 200th are counted, and warnings do not use up their room', () => {
  const warned = many(250, (at) => passed(`w${at}`, { warnings: [{ ...wrongId, at: `$.f${at}` }] }));
  const { topics, unlisted } = read([...warned, ...many(203, (at) => unanswered(`e${at}`, 'errored', `why ${at}`))]);
  expect(topics).toHaveLength(400);
  expect(unlisted).toEqual({ warning: 50, errored: 3 });
});
