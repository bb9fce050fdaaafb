import { expect, test } from 'vitest';
import { contract, isOk, script } from '../consumers/contracts.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { startTestRail } from '../support/testrail.js';

const skipped = script('test', '// case: 10', "pm.test.skip('refunds', () => {});");

async function setUp() {
  const server = await startServer(() => ({ json: {} }));
  const project = makeProject();
  function run(event, flags = [], env = {}) {
    project.write('c.json', contract('Orders', [{ name: 'Refund', request: `${server.url}/refunds`, event }]));
    return project.waybill(['run', 'c.json', ...flags], env);
  }
  const verdict = () => JSON.parse(project.read('waybill-report/report.json')).results[0].verdict;
  return { project, run, verdict };
}

test.each([
  ['only a skipped test', [skipped], 'skipped'],
  ['a skipped test beside one that passes', [skipped, isOk], 'passed'],
  ['no test', [], 'passed'],
])('the verdict on a request with %s', async (_, event, expected) => {
  const { run, verdict } = await setUp();
  await run(event);
  expect(verdict()).toBe(expected);
});

test('JUnit shows it as skipped, with the reason', async () => {
  const { project, run } = await setUp();
  await run([skipped]);
  expect(project.read('waybill-report/junit.xml')).toContain('<skipped message="it was sent, but every test of it is');
});

test('a collection whose tests are all skipped is one that checks nothing', async () => {
  const { run } = await setUp();
  expect(await run([skipped])).toMatchObject({ code: 0, stderr: expect.stringContaining('[checks-nothing]') });
});

test('TestRail is told to retest it', async () => {
  const [{ run }, rail] = [await setUp(), await startTestRail()];
  await run([skipped], ['-r', 'testrail'], rail.env);
  expect(rail.results).toMatchObject([{ case_id: 10, status_id: 4 }]);
});

test('the comment on a case that passes names its skipped test', async () => {
  const [{ run }, rail] = [await setUp(), await startTestRail()];
  await run([skipped, isOk], ['-r', 'testrail'], rail.env);
  expect(rail.results[0].comment).toContain('- refunds (skipped)');
});

test('a known failure is not fixed by skipping its test', async () => {
  const { run } = await setUp();
  const failing = script('test', "pm.test('refunds', () => pm.expect(1).to.equal(2));");
  await run([failing, isOk], ['--baseline', 'known.json', '--update-baseline']);
  expect((await run([skipped, isOk], ['--baseline', 'known.json'])).stdout).not.toContain('No longer failing');
});
