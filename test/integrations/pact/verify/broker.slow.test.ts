import { expect, test } from 'vitest';
import { BROKER_LOGIN, BROKER_TOKEN } from '../../../support/broker.js';
import { interaction, pactOf } from '../../../support/pacts.js';
import { setUp, verdictsOf, withBroker } from './harness.js';

test('the usual selectors find the matching branch, the main one and what is live; each verdict is published', async () => {
  const { project, broker, publish, verify, asked, published } = await withBroker({ prefix: '/broker' });
  publish('/matching', 'w2', 'feat/x');
  publish('/elsewhere', 'w3', 'feat/y');
  publish(['/b', '/broken'], 'a1', 'old', { consumer: 'App' });
  broker.deploy('App', 'a1', 'production');
  const { code, stdout, output, results } = await verify([], { CI: 'true' });
  expect(code).toBe(1);
  expect(asked()).toEqual({
    consumerVersionSelectors: [{ matchingBranch: true }, { mainBranch: true }, { deployedOrReleased: true }],
    providerVersionBranch: 'feat/x',
    includePendingStatus: false,
  });
  expect([...new Set(results.map(({ suite }) => suite))].sort()).toEqual(['App', 'Web (Web w1)', 'Web (Web w2)']);
  expect(published().sort()).toEqual([
    ['App', false],
    ['Web', true],
    ['Web', true],
  ]);
  expect(broker.findVersion('Users', 'p1').branches).toContain('feat/x');
  expect(broker.verifications.find(({ success }) => !success).body.testResults).toMatchObject([
    { interactionId: expect.stringMatching(/^\w{40}$/), success: true },
    { success: false, mismatches: [{ identifier: '$.id' }] },
  ]);
  expect(stdout).toMatch(/verified because it is that of App a1[^]*The pact failed, which was published/);
  expect(output + project.read('waybill-report/journal.ndjson')).not.toContain(BROKER_TOKEN);
});

test('PACT_CONSUMER narrows every selector, and work in progress too', async () => {
  const { publish, verify, asked, server } = await withBroker();
  publish('/broken', 'a1', 'main', { consumer: 'App' });
  publish('/broken/too', 'a2', 'wip', { consumer: 'App' });
  const { code } = await verify(['--wip-since', '2020-01-01'], { PACT_CONSUMER: 'Web' });
  expect([code, server.routes()]).toEqual([0, ['GET /a']]);
  expect(asked().consumerVersionSelectors.map(({ consumer }) => consumer)).toEqual(['Web', 'Web', 'Web']);
});

test('pending and work-in-progress pacts do not fail the job, and are published as failures', async () => {
  const { project, broker, publish, verify, published } = await withBroker();
  const changed = publish('/broken', 'w2', 'main');
  publish('/broken/too', 'w3', 'wip');
  const args = ['--pending', '--wip-since', '2020-01-01', '--publish'];
  const { code, results } = await verify(args);
  expect(code).toBe(0);
  expect(results.map(({ tolerated }) => tolerated).sort()).toEqual([
    'the pact is pending',
    'the pact is work in progress',
  ]);
  expect(published()).toEqual([
    ['Web', false],
    ['Web', false],
  ]);
  expect((await project.waybill(['report', 'waybill-report'])).code).toBe(0);

  broker.verify(changed, { version: 'p0', branch: 'feat/x', success: true });
  expect((await verify(args)).code).toBe(1);
});

test.each([
  [[], {}],
  [[], { CI: 'true', PACT_BROKER_PUBLISH_VERIFICATION_RESULTS: 'false' }],
  [['--no-publish'], { CI: 'true' }],
])('nothing is published with %j and %j', async (args, env) => {
  const { verify, published } = await withBroker();
  const { code, stdout } = await verify(args, env);
  expect([code, published(), stdout]).toEqual([0, [], expect.stringContaining('which was not published')]);
});

test('a filtered run is not published, then or later', async () => {
  const { project, broker, publish, verify, published } = await withBroker();
  publish(['/a', '/broken'], 'w2', 'main');
  const outcome = await verify(['--publish'], { PACT_DESCRIPTION: 'of /a$' });
  expect([outcome.code, verdictsOf(outcome)]).toEqual([0, ['passed', 'skipped']]);
  expect(outcome.stdout).toContain('Not published for Web: 1 of 2 interactions not verified');
  expect(outcome.stdout).not.toContain('Services that share');
  const again = await project.waybill(['report', 'waybill-report', '--publish'], broker.env);
  expect([again.code, again.stderr, published()]).toEqual([2, expect.stringContaining('[partial-verdict]'), []]);
});

test('a run that is interrupted in its last interaction is not published', async () => {
  const { broker, published } = await withBroker();
  const { server, inChild } = await setUp([], async () => {
    running.child.kill('SIGINT');
    await new Promise((heard) => running.child.stderr.on('data', (text) => /Stopping/.test(text) && heard()));
    return 'hang up';
  });
  const running = inChild.command(
    ['--provider', 'Users', '--base-url', server.url, '--app-version', 'p1', '--publish'],
    broker.env,
  );
  expect([(await running).code, published()]).toEqual([130, []]);
});

test.each(['requestHeaders', 'beforeEach'])('a pending pact does not excuse a %s that fails', async (hook) => {
  const { project, verify, published } = await withBroker();
  project.write('handlers.mjs', `export const ${hook} = () => Promise.reject(new Error('no token'));`);
  const outcome = await verify(['--pending', '--publish', '--handlers', 'handlers.mjs']);
  expect([outcome.code, verdictsOf(outcome), published()]).toEqual([1, ['blocked'], []]);
  expect(outcome.stdout).toContain(`the hook ${hook} failed: no token`);
});

test("files that take the broker's place are warned of, unless that was plainly meant", async () => {
  const { project, server, broker, command } = await withBroker();
  project.write('pact.json', pactOf([interaction('/a')]));
  const warned = async (...args) => (await command(['--base-url', server.url, ...args], broker.env)).stderr;
  expect(await warned('pact.json')).toMatch(/^Testing "Web" at http:\/\/127\.0\.0\.1:\d+\n✓ GET/);
  expect(await warned('pact.json', '--pending')).toContain('--pending had no effect [broker-not-asked]');
  project.write('waybill.yaml', 'pact: pact.json');
  expect(await warned('--provider', 'Users')).toMatch(/^warning: waybill.yaml:1: .*\[broker-not-asked\]/);
  expect(broker.calls).toEqual([]);
});

test("a pact's URL outside the broker's says that it gets no credentials, and is not published", async () => {
  const { broker, verify } = await withBroker();
  const elsewhere = { PACT_BROKER_BASE_URL: `${broker.url}/other`, CI: 'true' };
  const url = broker.pactUrl(broker.pacts[0]);
  expect(await verify(['--pact', url], elsewhere)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('under PACT_BROKER_BASE_URL'),
  });
  const login = Object.values(BROKER_LOGIN).map(encodeURIComponent).join(':');
  const { code, stderr } = await verify(['--pact', url.replace('//', `//${login}@`)], elsewhere);
  expect([code, stderr, broker.verifications]).toEqual([0, expect.stringContaining('[not-published]'), []]);
});

test('a refused result is exit 3, and the line that is printed publishes it', async () => {
  let isReadOnly = true;
  const spoil = (call) =>
    call === 'results' && isReadOnly ? { status: 403, json: { error: 'Read only' } } : undefined;
  const { project, broker, verify } = await withBroker({ spoil });
  const { code, stderr } = await verify(['--publish']);
  expect([code, stderr]).toEqual([3, expect.stringContaining('answered 403')]);
  isReadOnly = false;
  const line = /waybill (report .*)/.exec(stderr)[1].split(' ');
  expect((await project.waybill(line, broker.env)).code).toBe(0);
  expect(broker.verifications).toMatchObject([{ version: 'p1', success: true }]);
});

test('a verdict that the broker refused outlives the next verification, which says how to publish it', async () => {
  let isReadOnly = true;
  const spoil = (call) => (call === 'results' && isReadOnly ? { status: 403 } : undefined);
  const { project, broker, verify } = await withBroker({ spoil });
  await verify(['--publish']);
  isReadOnly = false;
  const { stderr } = await verify();
  await project.waybill(/waybill (report .*)/.exec(stderr)[1].split(' '), broker.env);

  expect(broker.verifications).toMatchObject([{ version: 'p1', success: true }]);
  expect((await verify()).stderr).not.toContain('[undelivered-kept]');
});

test('several providers are verified in one run, and a pact can be named by its URL', async () => {
  const { broker, publish, verify, published } = await withBroker();
  const orders = publish('/orders', 'w1', 'main', { provider: 'Orders' });
  const { results } = await verify(['--provider', 'Users', '--provider', 'Orders']);
  expect(results.map(({ suite }) => suite)).toEqual(['Web → Users', 'Web → Orders']);
  const one = await verify(['--pact', broker.pactUrl(orders), '--publish']);
  expect([one.results.map(({ name }) => name), published()]).toEqual([['a read of /orders'], [['Web', true]]]);
});

test('a planned breaking change verifies the matching branch alone, and only main forgives a failure', async () => {
  const { broker, publish, verify, asked, published } = await withBroker();
  for (const [version, branch] of [
    ['w2', 'main'],
    ['w3', 'feat/x'],
  ]) {
    broker.verify(publish(`/broken/${version}`, version, branch), { version: `p-${version}`, branch, success: true });
  }
  const env = { PACT_BREAKING_CHANGE: 'true' };
  const onBranch = await verify(['--wip-since', '2020-01-01'], env);
  expect(asked()).toEqual({
    consumerVersionSelectors: [{ matchingBranch: true }],
    providerVersionBranch: 'feat/x',
    includePendingStatus: true,
  });
  expect([onBranch.code, onBranch.results.map(({ name }) => name)]).toEqual([1, ['a read of /broken/w3']]);

  const onMain = await verify(['--branch', 'main', '--publish'], env);
  expect([onMain.code, verdictsOf(onMain), published().at(-1)]).toEqual([0, ['failed'], ['Web', false]]);
  expect(onMain.stdout).toContain('a breaking change is declared by PACT_BREAKING_CHANGE');
  expect((await verify(['--branch', 'main', '--pending'])).code).toBe(1);
});
