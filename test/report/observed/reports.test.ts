import { expect, test } from 'vitest';
import { report } from '../../../src/index.js';
import { setUp as setUpMonitor } from '../../integrations/monitor/support.js';
import { int, json, listOf, named, openapi, record, text } from '../../support/openapi.js';
import { makeHost } from '../../support/project.js';
import { contentOf } from '../html/samples.js';
import { FILE, setUp } from './support.js';

const Lamp = record({ 'watts?': int, 'owner?': text });
const lamp = { responses: { 200: json(named('Lamp')), 203: json(named('Lamp')) } };
const spec = openapi({ 'GET /lamp': lamp, 'GET /spare': lamp, 'GET /ping': {} }, { schemas: { Lamp } });
const whole = { json: { watts: 9, owner: 'Ada' } };
const bare = { json: { watts: 9 } };
const SKIP = { overrides: [{ operation: 'GET /ping', skip: 'later' }] };

async function recorded(more) {
  const bench = await setUp(spec, { 'GET /lamp': whole, 'GET /spare': whole }, { 'skip.json': SKIP });
  await bench.update(more);
  const reportAgain = (options) =>
    report({ dirs: ['waybill-report'], observed: FILE, host: makeHost(bench.project.dir), ...options });
  return { ...bench, reportAgain };
}

test('the file is sorted, and holds no value', async () => {
  const { project } = await recorded({ observed: 'seen.yaml', exclude: 'GET /spare' });
  expect(project.read('seen.yaml')).toBe(`version: 1
suites:
  Test API:
    GET /lamp:
      fields:
        '200':
          $.owner: always
          $.watts: always
    GET /ping:
      fields:
        '204': {}
`);
});

test('every report shows a lost field and a missing test', async () => {
  const { check, answers, project } = await recorded();
  answers['GET /lamp'] = bare;
  const { out, summary } = await check({
    overrides: 'skip.json',
    reporters: ['cli', 'json', 'junit', 'markdown', 'github', 'html'],
  });
  const line =
    project
      .read(FILE)
      .split('\n')
      .findIndex((one) => one.includes('$.owner')) + 1;
  const [field, missing] = [
    '$.owner: expected a value as in earlier runs, got nothing',
    'GET /ping: it is skipped: later',
  ];

  expect(out).toContain(`${field}  (observed.json:${line})`);
  expect(out).toContain(`✗ ${missing}`);
  expect(out).toMatch(new RegExp(`^::error .*file=observed.json,line=${line}.*::\\$.owner`, 'm'));
  expect(out).toMatch(/^::error .*file=observed.json.*::GET \/ping: it is skipped/m);
  expect(project.read('waybill-report/junit.xml')).toContain(`<failure type="failed" message="Drift: ${field}"`);
  expect(project.read('waybill-report/junit.xml')).toContain(`<error type="errored" message="${missing}"`);
  expect(project.read('waybill-report/summary.md')).toContain(field);
  expect(project.read('waybill-report/summary.md')).toContain(`- \`${missing}\``);
  expect(contentOf(project.read('waybill-report/index.html'))).toMatchObject({
    topics: [{ title: field }, {}],
    missing: [missing],
  });
  expect(JSON.parse(project.read('waybill-report/report.json'))).toMatchObject({
    run: { status: 'failed' },
    counts: { passed: 1, failed: 1 },
    observed: {
      losses: [
        { test: 'GET /ping', kind: 'test' },
        { test: 'GET /lamp', field: '$.owner' },
      ],
    },
  });
  expect(summary).toContain(missing);
});

test('a destination gets the test as failed', async () => {
  const { check, answers } = await recorded();
  answers['GET /lamp'] = bare;
  const delivered = [];
  await check({ destinations: [{ name: 'own', send: async (_, batch) => void delivered.push(...batch) }] });
  expect(delivered.filter(({ verdict }) => verdict === 'failed')).toMatchObject([{ key: 'GET /lamp' }]);
});

test('one field of one schema is one cause', async () => {
  const { check, answers, project } = await recorded();
  Object.assign(answers, { 'GET /lamp': bare, 'GET /spare': bare });
  await check();
  expect(JSON.parse(project.read('waybill-report/report.json')).causes).toMatchObject([
    { inSpec: 'Lamp.owner', results: { length: 2 } },
  ]);
});

test('a monitor alerts on a lost field and a missing test', async () => {
  const { project: first } = await recorded();
  const { runMonitor, alerts, project } = await setUpMonitor(() => bare, { spec });
  project.write(FILE, first.read(FILE));
  project.write('skip.json', SKIP);
  await runMonitor(`--every 1ms --runs 1 --observed ${FILE} --overrides skip.json`);
  expect(alerts()).toEqual([expect.stringMatching(/\$\.owner: expected[^]*GET \/ping: it is skipped: later/)]);
});

test.each([404, 500])('a reply with the status %i is not compared', async (status) => {
  const { check, answers } = await recorded();
  answers['GET /lamp'] = { status, json: {} };
  expect((await check()).lost).toEqual([]);
});

test('a test with a known failure fails for a loss, which --update-baseline does not accept', async () => {
  const { check, answers } = await recorded();
  answers['GET /lamp'] = { json: { watts: 'nine' } };
  expect(await check({ baseline: 'known.json', updateBaseline: true })).toMatchObject({
    status: 'failed',
    counts: { failed: 1 },
    baseline: { known: { failed: 0 }, updated: { added: 1 } },
  });
});

test('a known failure alone passes', async () => {
  const { check, answers } = await recorded();
  answers['GET /lamp'] = { json: { watts: 'nine', owner: 'Ada' } };
  expect((await check({ baseline: 'known.json', updateBaseline: true })).status).toBe('passed');
});

test.each([['hang up'], [{ status: 401 }], [{ status: 503 }]])(
  'an outage (%o) leaves the file alone',
  async (answer) => {
    const { update, answers, project } = await recorded();
    const written = project.read(FILE);
    Object.assign(answers, { 'GET /lamp': answer, 'GET /spare': answer, GET: answer });
    expect(await update()).toMatchObject({ status: 'failed', out: expect.stringContaining('was not updated') });
    expect(project.read(FILE)).toBe(written);
  },
);

test('report compares the journal of a run without --observed', async () => {
  const { check, answers, reportAgain } = await recorded();
  answers['GET /lamp'] = bare;
  await check({ observed: undefined });
  expect((await reportAgain()).observed.losses).toMatchObject([{ field: '$.owner' }]);
});

test('it says there that it could not compare a reply that was cut', async () => {
  const { check, answers, reportAgain } = await recorded();
  answers['GET /lamp'] = { json: { owner: 'x'.repeat(5000), watts: 9 } };
  await check({ observed: undefined });
  const { status, summary } = await reportAgain();
  expect(status).toBe('passed');
  expect(summary.join()).toContain('Not compared: 1 large reply');
});

test('a journal that does not say what was selected misses no test', async () => {
  const { check, project, reportAgain } = await recorded();
  await check({ observed: undefined, only: 'GET /lamp' });
  const entries = project
    .readNdjson('waybill-report/journal.ndjson')
    .map((entry) => JSON.stringify({ ...entry, selection: undefined }));
  project.write('waybill-report/journal.ndjson', `${entries.join('\n')}\n`);
  expect(await reportAgain()).toMatchObject({ status: 'passed', observed: { confirmed: { fields: 2 } } });
});

test('a dry run does not update the file', async () => {
  const { project, answers, check, reportAgain } = await recorded();
  const written = project.read(FILE);
  answers['GET /lamp'] = bare;
  await check();
  await reportAgain({ updateObserved: true, dryRun: true, destinations: [{ name: 'own', send: async () => {} }] });
  expect(project.read(FILE)).toBe(written);
});

const withEntry = (entry) => `version: 1\nsuites:\n  Test API:\n    GET /lamp:\n      ${entry}\n`;
test.each([
  ['run --observed none.json', '', /none\.json: .*\[observed-missing\]/],
  ['run --observed o.yaml', '', /o\.yaml: The file is empty/],
  ['run --update-observed', '', /\[observed-usage\]/],
  ['run --observed o.yaml --update-observed --shard 1/2', '', /Shards .*\[observed-usage\]/],
  ['monitor --every 1s --observed o.yaml --update-observed', '', /monitor .*\[observed-usage\]/],
  ['run --observed o.yaml', 'version: 2\n', /o\.yaml:1: .*\[observed-too-new\]/],
  ['run --observed o.yaml', withEntry('fields: { 200: { $.a: allways } }'), /o\.yaml:5: .*\[invalid-value\]/],
  ['run --observed o.yaml', withEntry('fields: { 200: { owner: always } }'), /o\.yaml:5: "owner" is no path/],
  ['run --observed o.yaml', withEntry('fields: { OK: { $.a: always } }'), /o\.yaml:5: "OK" is no status/],
])('%s is refused before any request (%#)', async (line, file, message) => {
  const { project, server } = await setUp(spec, {}, { 'o.yaml': file });
  const { code, stderr } = await project.waybill([...line.split(' '), '--spec', 'api.json', '--base-url', server.url]);
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
  expect(server.seen).toEqual([]);
});

const replying = (...schemas) =>
  openapi(Object.fromEntries(schemas.map((schema, n) => [`GET /n${n}`, { responses: { 200: json(schema) } }])));
const strict = record({ id: int });
test.each([
  ['a loose spec', replying(Lamp, listOf(Lamp), strict), { observed: undefined }, 1],
  ['a loose spec under --observed', replying(Lamp, Lamp, Lamp), { updateObserved: true }, 0],
  [
    'a spec that requires fields in half its replies',
    replying(Lamp, Lamp, strict, listOf(strict)),
    { observed: undefined },
    0,
  ],
  ['a spec with hardly any JSON', replying(Lamp, Lamp), { observed: undefined }, 0],
])('the warning about {} for %s', async (_, document, more, times) => {
  const { check } = await setUp(document, {});
  expect((await check(more)).warnings.filter(({ code }) => code === 'loose-spec')).toHaveLength(times);
});
