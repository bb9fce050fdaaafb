import { expect, test } from 'vitest';
import { grantFor } from '../../src/runtime/request/index.js';
import { VariableValues } from '../../src/runtime/values.js';

const CLIENT = { clientCredentials: 'http://127.0.0.1/token' };
const PASSWORD = { password: 'http://127.0.0.1/token' };
const BOTH = { ...CLIENT, ...PASSWORD };

function readerGrant(flows, value, given) {
  const variables = { get: (name) => given[name], getGlobal: () => undefined };
  const values = new VariableValues({ variables, captures: [], resolved: new Map(), typed: [] });
  const credential = { actor: 'reader', scheme: 'o', value };
  return grantFor(values, { scheme: { type: 'oauth2', ...flows }, scopes: [], credential });
}

test("an actor takes the default actor's settings where it has none", () => {
  const given = { auth_o_audience: 'shop', auth_o_scope: 'all', 'reader.auth_o_scope': 'read' };
  expect(readerGrant(CLIENT, 'r:s', given)).toMatchObject({
    scopes: ['read'],
    fields: [
      ['grant_type', 'client_credentials'],
      ['audience', 'shop'],
    ],
  });
});

test.each([
  [CLIENT, { auth_o_clientId: 'app', auth_o_clientSecret: 'secret' }],
  [BOTH, { auth_o_clientId: 'app', auth_o: 'secret' }],
  [BOTH, { auth_o_client: 'app:secret' }],
  [CLIENT, { auth_o: 'app:secret', auth_o_params: 'client_assertion=secret' }],
])("an actor that is a client gets nothing of the default actor's client: %j %j", (flows, given) => {
  const grant = readerGrant(flows, 'r:s', given);
  expect(grant.client).toMatchObject({ id: 'r', secret: 's' });
  expect(grant.params).toEqual([]);
});

test("an actor's ready token is not taken for the secret of the default actor's client", () => {
  expect(readerGrant(BOTH, 'token', { auth_o: 'ada:pw', auth_o_clientId: 'app' })).toBeUndefined();
});

test.each([
  [PASSWORD, { auth_o_client: 'app:secret' }],
  [BOTH, { auth_o: 'ada:pw', auth_o_clientId: 'app', auth_o_clientSecret: 'secret' }],
])("a user logs in through the default actor's client: %j %j", (flows, given) => {
  const grant = readerGrant(flows, 'bob:pw', given);
  expect(grant.client).toMatchObject({ id: 'app', secret: 'secret' });
  expect(grant.fields).toContainEqual(['username', 'bob']);
});

test("an actor's own client id does not get the default actor's secret", () => {
  const given = { auth_o_client: 'app:secret', 'reader.auth_o_clientId': 'mine' };
  expect(readerGrant(PASSWORD, 'bob:pw', given).client).toEqual({ id: 'mine' });
});
