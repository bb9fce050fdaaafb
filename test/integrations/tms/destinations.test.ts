import { expect, it } from 'vitest';
import { ServiceError, report, run } from '../../../src/index.js';
import { journalOf, passed, report as reportWith } from '../../support/journal.js';
import { makeHost, makeProject } from '../../support/project.js';
import { QASE_TOKEN, startQase } from '../../support/qase.js';
import { startServer } from '../../support/server.js';
import { TESTRAIL_KEY, startTestRail } from '../../support/testrail.js';
import { XRAY_SECRET, startXray } from '../../support/xray.js';

async function setUp(spoil) {
  const [qase, rail, xray] = [await startQase(), await startTestRail({ spoil }), await startXray('cloud')];
  const target = await startServer(() => ({ json: { leaks: [TESTRAIL_KEY, XRAY_SECRET] } }));
  const item = (name, status, ...comments) => ({
    name,
    request: target.url,
    event: [
      {
        listen: 'test',
        script: { exec: [...comments, `pm.test('Is ${status}', () => pm.response.to.have.status(${status}));`] },
      },
    ],
  });
  const items = [item('Good', 200, '// qase: 4', '// testrail: C10', '// xray: SHOP-1'), item('Bad', 201)];
  const project = makeProject({ 'api.json': { info: { name: 'Shop' }, item: items } });
  return { qase, rail, xray, project, env: { ...qase.env, ...rail.env, ...xray.env } };
}

it('serves several destinations from Newman, one failing alone, and previews and finishes the rest', async () => {
  const { qase, rail, xray, project, env } = await setUp(
    (call, nth) => call === 'add_results_for_cases' && nth === 1 && { status: 403 },
  );
  const flags = ['--reporter-waybill-to', 'qase,testrail,xray,junit', '--reporter-waybill-title', 'Smoke'];
  const first = await project.newman(['run', 'api.json', '-r', 'waybill', ...flags], env);
  const line = /run:\n {2}waybill (report .*)/.exec(first.stderr)[1];
  expect([first.code, line]).toEqual([3, 'report waybill-report -r testrail --reporter-testrail-title=Smoke']);
  expect([qase.runs[0].results.length, Object.keys(xray.executions[0].results)]).toEqual([2, ['SHOP-1', 'SHOP-3']]);
  expect(first.stdout.match(/^http.*/gm)).toHaveLength(3);

  const folder = () => project.readAll('waybill-report');
  const traces = () => [folder(), [qase, rail, xray].map(({ server }) => server.seen.length)];
  const before = traces();
  const dry = await project.waybill(['report', 'waybill-report', '-r', 'qase,testrail,xray,json', '--dry-run'], {
    ...env,
    TESTRAIL_APIKEY: '',
  });
  expect(dry.stdout).toMatch(
    /Qase .* 0 results\nTestRail .* 2 results\n {2}passed \(1\), C10: Good\n {2}failed \(5\), by identity: Bad\nXray .* 0 results\n/,
  );
  expect(traces()).toEqual(before);

  const last = await project.waybill(line.split(' '), env);
  expect([last.code, rail.runs.map(({ name }) => name), rail.results.length]).toEqual([1, ['Smoke'], 2]);
  const published = [first.output, dry.output, last.output, folder(), rail.files].join();
  expect([QASE_TOKEN, TESTRAIL_KEY, XRAY_SECRET].filter((secret) => published.includes(secret))).toEqual([]);
});

it("resumes a user's own destination, whose secret stays out of messages", async () => {
  const { project } = await setUp();
  const [log, host] = [[], makeHost(project.dir)];
  let isPicky = true;
  const own = {
    name: 'Our/Board',
    secrets: ['key-5521'],
    check: () => void log.push('check'),
    open: async () => (log.push('open'), 7),
    async send(id, batch) {
      if (isPicky && batch.some(({ name }) => name === 'Good')) throw new ServiceError('Not with key-5521', 422);
      log.push(...batch.map(({ name }) => `${name} to ${id}`));
    },
    complete: async () => void log.push('complete'),
    links: async (id) => [`board/${id}`],
  };
  const options = { reporters: ['json'], destinations: [own], host };
  const { undelivered, reportDir } = await run({ collection: 'api.json', ...options });
  expect(undelivered).toEqual([{ reporter: 'Our/Board', message: '1 result not stored: Not with ***' }]);
  expect(host.err.text).toContain('not stored: passed: Good: Not with ***');

  isPicky = false;
  await report({ dirs: [reportDir], dryRun: true, ...options });
  expect(host.out.text).toBe('Our/Board would get 1 result, and the run would be completed\n  passed: Good\n');
  expect((await report({ dirs: [reportDir], ...options })).links).toEqual(['board/7']);
  expect(log).toEqual(['check', 'open', 'Bad to 7', 'check', 'Good to 7', 'complete']);
});

it("saves a custom destination's run id above 2^53 exactly", async () => {
  const { project } = await setUp();
  const id = 9_007_199_254_740_993n;
  const options = { reporters: ['json'], host: makeHost(project.dir) };
  const own = { name: 'Board', send: async () => undefined, links: async (runId) => [`board/${runId}`] };
  const first = await run({ collection: 'api.json', destinations: [{ ...own, open: async () => id }], ...options });
  expect(first.undelivered).toEqual([]);

  const again = await report({ dirs: [first.reportDir], destinations: [own], ...options });
  expect(again.links).toEqual([`board/${id}`]);
});

it('gives Qase the other results when it refuses one, and keeps the run open', async () => {
  const isBad = ({ json }) => json.results.some(({ title }) => title === 'C');
  const qase = await startQase((call, _, request) => call === 'results' && isBad(request) && { status: 422 });
  const journal = journalOf([...'ABCDE'].map((name) => passed(name)));
  const { undelivered, err } = await reportWith(makeProject(), ['qase'], journal, { env: qase.env });
  expect([qase.runs[0].results.map(({ title }) => title).join(''), qase.runs[0].completed]).toEqual(['ABDE', false]);
  expect(undelivered).toHaveLength(1);
  expect(err).toContain('not stored: passed, by title: Pets › C: Qase answered 422');
});

it.each([
  ['junit', { exprot: 'a.xml' }, /--reporter-junit-exprot[^]*Did you mean "export"/],
  ['json', { export: true }, /needs the name of a file/],
  ['qase', { runNam: 'x' }, /Did you mean "runName"/],
])('refuses a bad option of %s', async (name, options, message) => {
  await expect(
    reportWith(makeProject(), [name], journalOf([]), { reporterOptions: { [name]: options } }),
  ).rejects.toThrow(message);
});
