import { expect, test } from 'vitest';
import { connectBroker } from '../../../src/integrations/pact/broker/client.js';
import { brokerOf } from '../../../src/integrations/pact/broker/settings.js';
import { startBroker } from '../../support/broker.js';

test('credentials come from variables or the URL, and never stay in it', () => {
  const broker = brokerOf({ brokerUrl: 'https://ci:p%40ss@broker.example/base/' }, { PACT_BROKER_BASE_URL: 'x' });
  expect(broker).toMatchObject({ url: 'https://broker.example/base', username: 'ci', password: 'p@ss' });
  expect(brokerOf({}, { PACT_BROKER_BASE_URL: '' })).toBeUndefined();
  expect(() => brokerOf({ brokerUrl: 'ci:hidden@broker' }, {})).toThrow(/^(?!.*hidden)--broker-url is not/);
  expect(() => brokerOf({ brokerUrl: 'http://b' }, { PACT_BROKER_USERNAME: 'ci' })).toThrow('PASSWORD is not set');
});

test("the client follows a link on the broker's own host", async () => {
  const broker = await startBroker({ prefix: '/base' });
  await connectBroker(brokerOf({}, broker.env)).get('http://elsewhere.invalid/base/environments');
  expect(broker.calls).toEqual(['environments']);
});
