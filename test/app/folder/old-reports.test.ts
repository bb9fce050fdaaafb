import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { setUp } from './support.js';

const ALL = ['-r', 'json,junit,html,markdown,drift'];

test('every report of the last run is gone before the first reply, whichever reporters run now', async () => {
  const { run, shop, list, during } = await setUp();
  shop.onRead = () => ({ json: { id: 'x' } });
  await run(ALL);
  expect(list()).toHaveLength(6);
  const [files] = await Promise.all([during(list), run(['-r', 'cli'])]);

  expect(files).toEqual(['journal.ndjson', 'records.ndjson', expect.stringMatching(/\.lock$/)]);
});

test('an earlier export goes if it is in the folder, and stays elsewhere', async () => {
  const { project, run, list } = await setUp();
  await run(['--reporter-junit-export', 'out/ci/first.xml', '--reporter-json-export', 'archive/first.json']);
  await run(['-r', 'cli']);

  expect(list()).toEqual(['ci', 'journal.ndjson']);
  expect(existsSync(project.path('archive/first.json'))).toBe(true);
});

test("the old report at this run's export target is gone before the first reply", async () => {
  const { run, list, during } = await setUp();
  const exported = ['--reporter-junit-export', 'ci/results.xml'];
  await run(exported);
  const [files] = await Promise.all([during(() => list('ci')), run(exported)]);

  expect(files).toEqual([]);
});

test("what is not waybill's report stays, even under a report's name", async () => {
  const own = {
    'out/index.html': '<!doctype html>\n<title>Home</title>',
    'out/junit.xml': '<?xml version="1.0"?>\n<testsuites name="jest tests"/>',
    'out/report.json': '{"version":1}',
    'out/summary.md': '## Notes',
    'out/drift.overlay.yaml': 'overlay: 1.0.0',
    'out/delivery-note-0123abcd.json': '{}',
    'out/records.ndjson': '{}',
    'out/undelivered/notes.txt': 'mine',
  };
  const { project, run } = await setUp(own);
  await run(['-r', 'cli']);

  expect(Object.keys(own).map(project.read)).toEqual(Object.values(own));
});

test("a user's copy of a report stays", async () => {
  const { project, run, list } = await setUp();
  await run();
  project.write('out/report.1.json', project.read('out/report.json'));
  await run(['-r', 'cli']);

  expect(list()).toEqual(['journal.ndjson', 'report.1.json']);
});

test('the drafts that a kill left are removed', async () => {
  const { run, list } = await setUp({
    'out/junit.xml.6f1c2a7e-0000-4000-8000-000000000001': '<?xml',
    'out/journal.ndjson.draft': '{',
  });
  await run(['-r', 'cli']);

  expect(list()).toEqual(['journal.ndjson']);
});

test('a run that is refused leaves the folder as it was', async () => {
  const { project, run } = await setUp();
  await run(ALL);
  const before = project.readAll('out');

  expect((await run(['--folder', 'Absent'])).code).toBe(2);
  expect(project.readAll('out')).toEqual(before);
});

test('report takes the path of a journal, and adds to the reports beside it', async () => {
  const { project, run, list } = await setUp();
  await run(['-r', 'json']);
  await project.waybill(['report', 'out/journal.ndjson', '-r', 'junit']);

  expect(list()).toEqual(['journal.ndjson', 'junit.xml', 'report.json']);
});
