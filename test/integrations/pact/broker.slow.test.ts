// `pact publish`, `can-i-deploy` and `record-deployment`, through the official command line.
import { describe, expect, test } from 'vitest';
import { InputError, canIDeploy, publishPacts, recordDeployment } from '../../../src/index.js';
import { BROKER_LOGIN, BROKER_TOKEN, startBroker } from '../../support/broker.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { makeHost, makeProject } from '../../support/project.js';

const web = pactOf([interaction('/a')]);
const target = { pacticipant: 'Web', appVersion: '1', toEnvironment: 'production' };
const TARGET = ['--pacticipant', 'Web', '--app-version', '1', '--to-environment', 'production'];

async function setUp({ files, env, ...options } = {}) {
  const broker = await startBroker(options);
  const project = makeProject(files);
  const variables = { ...broker.env, PACT_BROKER_HTTP_RETRIES: '1', ...env };
  const pact = (...args) => project.waybill(['pact', ...args], variables);
  return { broker, pact, host: makeHost(project.dir, variables) };
}

/** Web 1 against a Users that is in production. */
function seed(broker, success) {
  const published = broker.publish(web);
  broker.deploy('Users', 'u1');
  if (success !== undefined) broker.verify(published, { version: 'u1', success });
  return published;
}

describe('settings', () => {
  test('a user and a password reach the broker', async () => {
    const { broker, host } = await setUp({ env: { PACT_BROKER_TOKEN: '', ...BROKER_LOGIN }, prefix: '/base' });
    seed(broker, true);
    expect(await canIDeploy({ ...target, host })).toMatchObject({ answer: 'yes' });
  });

  test('refused credentials are bad input, and an echo of them is masked', async () => {
    const spoil = (_, { headers }) => ({ status: 401, json: { error: `Bad ${headers.authorization}` } });
    const { host } = await setUp({ spoil, files: { 'p.json': web } });
    for (const call of [
      () => publishPacts({ pact: 'p.json', appVersion: '1', host }),
      () => canIDeploy({ ...target, host }),
      () => recordDeployment({ ...target, host }),
    ]) {
      const error = await call().catch((thrown) => thrown);
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(/401.*Bad Bearer \*\*\*.*broker-refused/);
      expect(error.message).not.toContain(BROKER_TOKEN);
    }
  });
});

describe('publish', () => {
  test('sends each pair once, whatever its files are called or encoded in', async () => {
    const exact = JSON.stringify(web).replace('"id":1', '"id":1.0');
    const { broker, pact } = await setUp({
      files: {
        'pacts/[a]*.json': Buffer.from(`\ufeff${exact}`, 'utf16le'),
        'pacts/b.json': pactOf([interaction('/b')]),
        'pacts/c.json': pactOf([interaction('/c')], { provider: 'Orders' }),
      },
    });
    const { code, stdout } = await pact('publish', 'pacts', '--app-version', '1+a', '--branch', 'feat/x');
    expect([code, stdout]).toEqual([
      0,
      expect.stringContaining('Published Web → Users (2 interactions) as 1+a on feat/x'),
    ]);
    expect(broker.pacts.map(({ text }) => JSON.parse(text).interactions.length)).toEqual([2, 1]);
    expect(broker.pacts[0].text).toContain('"id":1.0');
    expect(broker.findVersion('Web', '1+a').branches).toEqual(['feat/x']);
  });

  test('a changed pact under an old version is exit 3, and the others are still sent', async () => {
    const files = { 'a.json': web, 'b.json': pactOf([interaction('/b')], { provider: 'Orders' }) };
    const { broker, pact } = await setUp({ files });
    broker.publish(pactOf([interaction('/old')]));
    const { code, stderr } = await pact('publish', '.', '--app-version', '1');
    expect([code, stderr]).toEqual([
      3,
      expect.stringMatching(/no-branch.*Web → Users was not published.*Cannot change/s),
    ]);
    expect(broker.pacts.at(-1).provider).toBe('Orders');
  });

  test.each([{ json: {} }, { body: '<html>Log in</html>' }, { status: 500, json: {} }])(
    'an answer of %j is no publication',
    async (reply) => {
      const { host } = await setUp({
        files: { 'p.json': web },
        spoil: (call) => (call === 'publish' ? reply : undefined),
      });
      const { pacts } = await publishPacts({ pact: 'p.json', appVersion: '1', host });
      expect([pacts[0].failure, host.out.text]).toEqual([expect.any(String), '']);
    },
  );

  const messages = [{ description: 'm', contents: {} }];
  const typed = [{ ...messages[0], type: 'Asynchronous/Messages' }];
  test.each([
    [[{ ...web, messages }], 'cannot hold both'],
    [[web, { ...pactOf(undefined), messages }], 'cannot hold both'],
    [[web, pactOf(typed, { version: '4.0' })], 'is of version 3, and this of 4'],
    [[{ ...pactOf(typed), metadata: undefined }], 'goes with version 4'],
    [[pactOf([interaction('/a', { providerStates: [] })], { version: '2.0.0' })], 'has no "providerStates"'],
    [[web, pactOf([interaction('/a', { response: {} })])], 'another interaction at 0.json:9'],
    [[pactOf([])], 'no interaction'],
  ])('what the command line would lose is refused first: %#', async (pacts, message) => {
    const { broker, host } = await setUp({ files: Object.fromEntries(pacts.map((pact, at) => [`${at}.json`, pact])) });
    await expect(publishPacts({ pact: '.', appVersion: '1', host })).rejects.toThrow(message);
    expect(broker.seen).toEqual([]);
  });
});

describe('can-i-deploy', () => {
  test.each([
    [true, 0, /✓ Web 1 → Users u1: passed\n.*\nYes: Web 1 can be deployed to production/],
    [false, 1, /✗ Web 1 → Users u1: failed .*\nNo: /s],
    [undefined, 1, /not verified.*\nUnknown, so no: /s],
  ])('a verification of %s is exit %i, whatever variables would forgive', async (success, code, text) => {
    const env = { PACT_BROKER_CAN_I_DEPLOY_DRY_RUN: 'true', PACT_BROKER_CAN_I_DEPLOY_IGNORE: 'Users' };
    const { broker, pact } = await setUp({ env });
    seed(broker, success);
    expect(await pact('can-i-deploy', ...TARGET)).toMatchObject({ code, stdout: expect.stringMatching(text) });
    expect(broker.seen.map(({ url }) => url)).toEqual([
      '/matrix?q[][pacticipant]=Web&q[][version]=1&latestby=cvpv&environment=production',
    ]);
  });

  test.each([
    { json: {} },
    { json: { summary: { deployable: 'true' } } },
    { body: 'Log in' },
    { status: 503 },
    'hang up',
  ])('an answer of %j is no yes', async (reply) => {
    const { host } = await setUp({ spoil: () => reply });
    expect(await canIDeploy({ ...target, host })).toMatchObject({ answer: 'unknown', reason: expect.any(String) });
  });

  test('what the broker does not know is no yes, and a yes without a pact says so', async () => {
    const { broker, host } = await setUp();
    seed(broker, true);
    expect(await canIDeploy({ ...target, appVersion: '2', host })).toMatchObject({ answer: 'no' });
    expect(await canIDeploy({ ...target, toEnvironment: 'prod', host })).toMatchObject({
      answer: 'unknown',
      reason: 'Environment prod not found',
    });
    await canIDeploy({ ...target, pacticipant: 'Users', appVersion: 'u1', host });
    expect(host.out.text).toContain('No pact concerns it there');
  });

  test('it waits for a verification that is on its way', async () => {
    const spoil = () => void (broker.calls.length === 3 && broker.verify(published, { version: 'u1' }));
    const { broker, host } = await setUp({ spoil });
    const published = seed(broker);
    expect(await canIDeploy({ ...target, retryWhileUnknown: 5, retryInterval: 0, host })).toMatchObject({
      answer: 'yes',
    });
    expect(broker.calls).toHaveLength(3);
  });

  test('a declared break skips it, and it says so', async () => {
    const { broker, pact } = await setUp();
    const { code, stdout } = await pact('can-i-deploy', ...TARGET, '--breaking-change');
    expect([code, stdout, broker.seen]).toEqual([0, expect.stringMatching(/--breaking-change.*was skipped/s), []]);
  });

  test.each([
    [['--version', '1'], '--app-version'],
    [['--environment', 'production'], '--to-environment'],
    [['--app-version=--dry-run'], 'must not start with a dash'],
  ])('%j is bad usage, not a yes', async (more, hint) => {
    const { pact } = await setUp();
    expect(await pact('can-i-deploy', ...TARGET, ...more)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(hint),
    });
  });

  test('aborting ends the wait', async () => {
    const controller = new AbortController();
    const { host } = await setUp({ spoil: () => new Promise(() => controller.abort()) });
    await expect(canIDeploy({ ...target, host, signal: controller.signal })).rejects.toThrow('aborted');
  });
});

describe('record-deployment', () => {
  test('records that very version, whatever its name holds', async () => {
    const { broker, host } = await setUp();
    const [pacticipant, appVersion] = ['Web / é', '1#2+%41?'];
    for (const version of ['1', appVersion]) broker.addVersion(pacticipant, version);
    await recordDeployment({ ...target, pacticipant, appVersion, applicationInstance: 'blue', host });
    expect(broker.deployments).toMatchObject([{ name: pacticipant, version: appVersion, instance: 'blue' }]);
  });

  test('takes its settings from waybill.yaml, and is exit 3 until the broker confirms', async () => {
    let reply;
    const files = { 'waybill.yaml': 'pacticipant: Web\nappVersion: 1.10\ntoEnvironment: test' };
    const { broker, pact } = await setUp({ files, spoil: (call) => (call === 'deploy' ? reply : undefined) });
    expect(await pact('record-deployment')).toMatchObject({ code: 3, stderr: expect.stringContaining('404') });
    broker.addVersion('Web', '1.10');
    reply = { json: {} };
    expect(await pact('record-deployment')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('did not confirm'),
    });
    reply = undefined;
    expect(await pact('record-deployment')).toMatchObject({
      code: 0,
      output: 'Recorded Web 1.10 as deployed to test\n',
    });
  });
});
