import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, it } from 'vitest';
import { parseJson } from '../../src/core/index.js';
import { STARTED_AT, failed, journalOf, passed, report, unanswered, wrongId } from '../support/journal.js';
import { makeProject } from '../support/project.js';

/** The elements of junit.xml by name. The parser throws on anything that XML forbids. */
async function junitOf(journal) {
  const project = makeProject();
  await report(project, ['junit'], journal);
  const found = { testsuites: [], testsuite: [], testcase: [], failure: [], error: [], skipped: [] };
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => found[name]?.push({ ...attributes }));
  parser.write(project.read('out/junit.xml')).close();
  return found;
}

it('counts each suite, and does not let a blocked test look green', async () => {
  const xml = await junitOf(
    journalOf([
      passed('List'),
      failed('Read'),
      unanswered('Feed', 'errored', 'Refused'),
      unanswered('Sell', 'blocked', 'No petId', { suite: 'Shop 2.0', blockedBy: 'Create' }),
      unanswered('Reset', 'skipped', 'Destructive', { suite: 'Shop 2.0' }),
    ]),
  );
  expect(xml).toMatchObject({
    testsuites: [{ tests: '5', failures: '1', errors: '2', skipped: '1', time: '0.125' }],
    testsuite: [
      { name: 'Shop', tests: '3', failures: '1', errors: '1', skipped: '0' },
      { name: 'Shop 2.0', tests: '2', failures: '0', errors: '1', skipped: '1' },
    ],
    failure: [{ message: 'Drift: $.id: expected an integer, got "x"' }],
    error: [{ message: 'Refused' }, { type: 'blocked', message: 'Blocked by "Create": No petId' }],
    skipped: [{ message: 'Destructive' }],
  });
  expect(xml.testcase[4]).toEqual({ classname: 'Shop 2_0.Pets', name: 'Reset', time: '0.025' });
});

it('is well-formed, with a name of its own for each test, whatever the text', async () => {
  const random = ['binary', 'binary-ascii'].flatMap((unit) => fc.sample(fc.string({ unit }), 60));
  const texts = ['A', 'A', 'A (2)', ']]><a b="\0\ufffe\uffff\ud800&', ...random];
  const results = texts.map((text) =>
    failed(text, { warnings: [{ ...wrongId, at: text }] }, [{ ...wrongId, actual: text }]),
  );
  const { testcase } = await junitOf(journalOf(results));
  expect(new Set(testcase.map(({ name }) => name)).size).toBe(texts.length);
});

it('shows a killed run as an error, even without a result', async () => {
  const xml = await junitOf(journalOf([], { end: undefined }));
  expect(xml).toMatchObject({
    testsuites: [{ tests: '1', errors: '1' }],
    error: [{ message: expect.stringMatching(/did not finish/) }],
  });
});

it('shows a run that sent no test as an error, in JUnit and on GitHub', async () => {
  const journal = journalOf([unanswered('Reset', 'skipped', 'Destructive')]);
  const message = 'No test was sent, so the run cannot pass.';
  expect(await junitOf(journal)).toMatchObject({ testsuites: [{ tests: '2', errors: '1' }], error: [{ message }] });
  expect((await report(makeProject(), ['github'], journal)).out).toBe(`::error title=waybill::${message}\n`);
});

it('writes the whole journal as JSON', async () => {
  const project = makeProject();
  const results = [passed('List'), failed('Read')];
  const leftovers = [{ suite: 'Shop', resource: 'pet', identity: { id: 2n ** 60n }, step: 'Create' }];
  const end = { type: 'end', endedAt: STARTED_AT + 1, stopped: 'interrupt', leftovers };
  await report(project, ['json'], journalOf(results, { end }));
  expect(parseJson(project.read('out/report.json'))).toMatchObject({
    run: { finished: false, stopped: 'interrupt' },
    counts: { passed: 1, failed: 1 },
    leftovers,
    results,
  });
});

it('goes on after a reporter that fails, and leaves no half-written file', async () => {
  const project = makeProject({ 'out/report.json/in-the-way': '' });
  const reporterOptions = { junit: { export: 'ci/results.xml' } };
  const { files, undelivered } = await report(project, ['json', 'junit'], journalOf([passed('List')]), {
    reporterOptions,
  });
  expect([files, undelivered.map(({ reporter }) => reporter)]).toEqual([['ci/results.xml'], ['json']]);
  expect(project.read('ci/results.xml')).toContain('name="List"');
  expect(readdirSync(project.path('out'))).toEqual(['report.json']);
});

it('exports into a folder, whether it exists or only ends in a slash', async () => {
  const project = makeProject({ 'ci/other': '' });
  const reporterOptions = { json: { export: 'new/' }, junit: { export: 'ci' }, markdown: { export: 'ci' } };
  const { files } = await report(project, ['json', 'junit', 'markdown'], journalOf([passed('List')]), {
    reporterOptions,
  });
  expect(files).toEqual(['new/report.json', 'ci/junit.xml', 'ci/summary.md']);
  expect(project.read('ci/junit.xml')).toContain('name="List"');
});

it.each([
  ['out/journal.ndjson', 'a journal'],
  ['./results', 'the json report'],
])('does not export to %s, which is %s', async (file, owner) => {
  const reporterOptions = { json: { export: 'results' }, junit: { export: file } };
  await expect(report(makeProject(), ['json', 'junit'], journalOf([]), { reporterOptions })).rejects.toThrow(
    `The junit report would overwrite ${owner}.`,
  );
});

it('refuses an unknown reporter', async () => {
  await expect(report(makeProject(), ['junti'], journalOf([]))).rejects.toThrow('Did you mean "junit"?');
});
