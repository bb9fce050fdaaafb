// The stand-in is worth something only if the official packages take it for a broker.
import { Verifier } from '@pact-foundation/pact';
import { expect, test } from 'vitest';
import { BROKER_TOKEN, startBroker } from '../../support/broker.js';
import { interaction, pactOf } from '../../support/pacts.js';
import { startServer } from '../../support/server.js';

test('the official verifier selects, verifies and publishes against the stand-in', async () => {
  const broker = await startBroker();
  const live = broker.publish(pactOf([interaction('/users/1')]), { version: 'w1' });
  broker.deploy('Web', 'w1');
  broker.verify(live, { version: 'u1', branch: 'feat/x' });
  broker.publish(pactOf([interaction('/users/2')]), { version: 'w2' });
  broker.publish(pactOf([interaction('/unfinished')]), { version: 'w3', branch: 'other' });
  const provider = await startServer(({ path }) => (path.startsWith('/users') ? { json: { id: 5 } } : { status: 404 }));

  const printed = await new Verifier({
    provider: 'Users',
    providerBaseUrl: provider.url,
    pactBrokerUrl: broker.url,
    pactBrokerToken: BROKER_TOKEN,
    consumerVersionSelectors: [{ matchingBranch: true }, { mainBranch: true }, { deployedOrReleased: true }],
    enablePending: true,
    includeWipPactsSince: '2020-01-01',
    publishVerificationResult: true,
    providerVersion: 'u2',
    providerVersionBranch: 'feat/x',
    logLevel: 'error',
  }).verifyProvider();

  expect(JSON.parse(printed)).toMatchObject({ result: true, errors: [], pendingErrors: [{}] });
  expect(printed).toContain('work in progress');
  expect(provider.routes().sort()).toEqual(['GET /unfinished', 'GET /users/1', 'GET /users/2']);
  const published = broker.verifications.filter(({ version }) => version === 'u2');
  expect(published.map(({ success }) => success).sort()).toEqual([false, true, true]);
  expect(broker.findVersion('Users', 'u2').branches).toEqual(['feat/x']);
});
