import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { makeProject } from '../support/project.js';
import { QASE_TOKEN, startQase } from '../support/qase.js';
import { startServer } from '../support/server.js';

const PIN = 'pin-4471-0093';

async function setUp(spoil) {
  const [qase, target] = [await startQase(spoil), await startServer(({ url }) => ({ json: { echo: url } }))];
  const item = (name, ...exec) => ({
    name,
    request: `${target.url}/${name}?n={{number}}`,
    event: [{ listen: 'test', script: { exec } }],
  });
  const items = [
    item('good', '// qase: 10 11', "pm.test('Is fine', () => pm.response.to.have.status(200));"),
    item('bad', "pm.test('Is made', () => pm.response.to.have.status(201));"),
  ];
  const project = makeProject({
    'api.json': { info: { name: 'Shop' }, item: [{ name: 'Pets', item: items }] },
    'stage.json': { values: [{ key: 'number', value: PIN, type: 'secret' }] },
  });
  const newman = (args, env) =>
    project.newman(['run', 'api.json', '-e', 'stage.json', '-r', 'waybill', ...args], { ...qase.env, ...env });
  return { qase, target, project, newman };
}

it('delivers before Newman ends, with options in either spelling and no secret', async () => {
  const { qase, project, newman } = await setUp();
  const own = ['--reporter-waybill-to', 'qase,junit,cli', '--reporter-waybill-dir', 'out', '--reporter-silent'];
  const passedOn = ['--reporter-qase-runName', '[API] Stage', '--reporter-waybill-rootSuiteTitle', 'Newman tests'];
  const { code, output } = await newman([...own, ...passedOn]);

  expect(code).toBe(1);
  expect(output).toContain(`${qase.server.url}/run/SHOP/dashboard/1`);
  expect(output).toContain('✗ Is made\n     • expected response to have status code 201 but got 200');
  expect(qase.runs).toMatchObject([
    {
      title: '[API] Stage',
      completed: true,
      results: [
        { testops_ids: [10, 11], signature: '10-11::newman_tests::shop::pets::good', execution: { status: 'passed' } },
        { execution: { status: 'failed' }, attachments: ['h0'] },
      ],
    },
  ]);
  const files = ['journal.ndjson', 'junit.xml'].map((name) => project.read(`out/${name}`));
  const published = [output, ...files, ...qase.server.seen.map(({ body }) => body)].join();
  expect([PIN, QASE_TOKEN].filter((secret) => published.includes(secret))).toEqual([]);
});

it('stops Newman before any request when the settings are bad', async () => {
  const { target, project, newman } = await setUp();
  const { code, stderr } = await newman(['--reporter-waybill-to', 'qase'], { QASE_TESTOPS_PROJECT: 'SHOE' });
  expect([code, target.seen, existsSync(project.path('waybill-report'))]).toEqual([2, [], false]);
  expect(stderr).toContain('QASE_TESTOPS_PROJECT');
});

it('ends with 3 after a failed delivery, and gives the line that finishes it', async () => {
  const { qase, project, newman } = await setUp((call, nth) => call === 'results' && nth === 1 && { status: 403 });
  const flags = ['--reporter-qase-runName', 'Smoke', '--reporter-qase-apiToken', QASE_TOKEN];
  const { code, stderr } = await newman(['--reporter-waybill-to', 'qase', ...flags]);
  const line = /waybill (report .*)/.exec(stderr)[1];
  expect([code, line]).toEqual([3, 'report waybill-report -r qase --reporter-qase-runName=Smoke']);

  await project.waybill(line.split(' '), qase.env);
  expect(qase.runs.map(({ results, completed }) => [results.length, completed])).toEqual([[2, true]]);
});

it('says that options for Qase are not enough to deliver there, and annotates in GitHub Actions', async () => {
  const { qase, newman } = await setUp();
  const { stdout, stderr } = await newman(['--reporter-qase-runName', 'Smoke'], { GITHUB_ACTIONS: 'true' });
  expect(stderr).toBe('waybill: --reporter-qase-* has no effect, as --reporter-waybill-to does not name qase.\n');
  expect(stdout).toMatch(/^::error title=Drift%3A Pets › bad::/m);
  expect(qase.runs).toEqual([]);
});
