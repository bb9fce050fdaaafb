import { expect, test } from 'vitest';
import { startBroker } from '../../../support/broker.js';
import { interaction, pactOf } from '../../../support/pacts.js';
import { setUp, three, users, verdictsOf } from './harness.js';

async function withServices(answer) {
  const broker = await startBroker();
  broker.publish(pactOf(three, { provider: 'Gateway' }), { version: 'w1', branch: 'main' });
  const made = await setUp([], answer, { 'users.json': users });
  const common = ['--provider', 'Gateway', '--base-url', made.server.url, '--branch', 'main', '--publish'];
  const service = (dir, args, version = 'g1') =>
    made.command([...common, '--app-version', version, '--report-dir', dir, ...args], broker.env);
  const report = (...args) => made.project.waybill(['report', ...args], broker.env);
  return { ...made, broker, service, report };
}

test('no service publishes its part; the merged report names what nobody claimed, and publishes one verdict', async () => {
  const { project, broker, service, report } = await withServices();
  const first = await service('users', ['--spec', 'users.json']);
  expect([first.code, verdictsOf(first)]).toEqual([0, ['passed', 'skipped', 'skipped']]);
  expect(first.stdout).toMatch(/not this service's own[^]*GET \/orders\/9[^]*Not published for Web/);
  await service('orders', ['--only', 'GET /orders/{id}']);
  expect((await report('users', '--publish')).code).toBe(2);
  expect(broker.verifications).toEqual([]);

  const gap = await report('users', 'orders', '--publish');
  expect([gap.code, gap.stdout]).toEqual([1, expect.stringMatching(/GET \/stock[^]*No service has claimed it/)]);

  await service('stock', ['--only', '/stock', '--only', '/users/*']);
  const dry = await report('users', 'orders', 'stock', '--publish', '--dry-run');
  expect([dry.code, broker.verifications.length]).toEqual([0, 1]);
  expect(dry.stdout).toMatch(/Would publish for Web.*: version g1 passed/);
  const whole = await report('users', 'orders', 'stock', '--publish', '--report-dir', 'all');
  expect(whole.code, whole.output).toBe(0);
  expect(broker.verifications).toMatchObject([{ success: false }, { success: true, version: 'g1' }]);
  expect(project.read('all/junit.xml')).toMatch(/<testsuites[^>]* tests="3" failures="0" errors="0" skipped="0"/);
});

test('one failing service fails the whole, and services of different versions need one for the gateway', async () => {
  let isBroken = false;
  const { broker, service, report } = await withServices(() => ({ json: { id: isBroken ? 'x' : 1 } }));
  await service('one', ['--only', '/users/:id', '--only', '/orders/:id'], 'u1');
  isBroken = true;
  await service('other', ['--only', '/orders/*', '--only', '/stock'], 'o1');
  expect((await report('one', 'other', '--publish')).stderr).toContain('[no-app-version]');
  expect((await report('one', 'one')).stderr).toContain('[shard-doubled]');
  const { code } = await report('one', 'other', '--publish', '--app-version', 'g2');
  expect([code, broker.verifications]).toMatchObject([1, [{ version: 'g2', success: false }]]);
  expect(broker.verifications[0].body.testResults.map(({ success }) => success)).toEqual([true, false, false]);
});

test('a pact that changed between two services does not add up', async () => {
  const { broker, service, report } = await withServices();
  await service('users', ['--spec', 'users.json']);
  broker.publish(pactOf([...three, interaction('/users/8')], { provider: 'Gateway' }), {
    version: 'w2',
    branch: 'main',
  });
  await service('rest', ['--only', '/orders/*', '--only', '/stock']);
  expect((await report('users', 'rest')).code).toBe(1);
});

test('a service that owns the whole pact publishes it', async () => {
  const { broker, service } = await withServices();
  await service('all', ['--only', 'GET /*']);
  expect(broker.verifications).toMatchObject([{ success: true }]);
});

test('--only selects in a spec by tag, and the spec of waybill.yaml narrows nothing', async () => {
  const { verify } = await setUp(three, undefined, { 'users.json': users, 'waybill.yaml': 'spec: users.json\n' });
  expect(verdictsOf(await verify())).toEqual(['passed', 'passed', 'passed']);
  expect(verdictsOf(await verify(['--only', 'people']))).toEqual(['passed', 'skipped', 'skipped']);
});
