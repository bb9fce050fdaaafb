import { expect, test } from 'vitest';
import {
  authFlag,
  authVariable,
  checkSchemes,
  credentialsFor,
  isSecretCredential,
  parseAuthVariable,
  processVariableFor,
  schemesAmong,
} from '../../src/auth/index.js';
import type { CredentialKey, SecurityScheme } from '../../src/model/index.js';

const actor = 'default';

test('credentials are matched to schemes, by flag or by variable', () => {
  const auth = { WAYBILL_AUTH_PET_AUTH_TOKEN_URL: 'u', WAYBILL_AUTH_OTHER: 'x', 'petAuth.client': 'i:s', 'a.b': 'k' };
  expect(credentialsFor(auth, ['petAuth', 'a.b'])).toEqual([
    { actor, scheme: 'petAuth', setting: 'tokenUrl', value: 'u' },
    { actor, scheme: 'petAuth', setting: 'client', value: 'i:s' },
    { actor, scheme: 'a.b', setting: undefined, value: 'k' },
  ]);
});

test.each([
  [undefined, true],
  ['client', true],
  ['tokenUrl', false],
  ['scope', false],
  ['audience', false],
  ['resource', false],
  ['clientId', false],
  ['clientSecret', true],
  ['params', true],
] as const)('whether the setting %s is a secret: %s', (setting, isSecret) => {
  expect(isSecretCredential({ actor, scheme: 'petAuth', setting })).toBe(isSecret);
});

test.each<[string, CredentialKey]>([
  ['auth_bearer', { actor, scheme: 'bearer' }],
  ['auth_scope', { actor, scheme: 'scope' }],
  ['auth_pet_auth_tokenUrl', { actor, scheme: 'pet_auth', setting: 'tokenUrl' }],
])('the variable %s is spelled and read back', (name, key) => {
  expect(authVariable(key)).toBe(name);
  expect(parseAuthVariable(name)).toEqual(key);
});

test.each([
  ['petAuth', 'WAYBILL_AUTH_PET_AUTH'],
  ['APIKey', 'WAYBILL_AUTH_APIKEY'],
  ['X-Api.key', 'WAYBILL_AUTH_X_API_KEY'],
])('the scheme %s is given by %s', (scheme, name) => {
  expect(processVariableFor(scheme)).toBe(name);
});

test.each<[SecurityScheme, string]>([
  [{ type: 'apiKey', in: 'query', name: 'k' }, 'KEY'],
  [{ type: 'basic' }, 'USER:PASSWORD'],
  [{ type: 'bearer', prefix: 'Bearer' }, 'TOKEN'],
  [{ type: 'oauth2' }, 'TOKEN'],
  [{ type: 'oauth2', password: '/t' }, 'USER:PASSWORD'],
  [{ type: 'oauth2', password: '/t', clientCredentials: '/t' }, 'CLIENT_ID:SECRET'],
])('the flag for %j asks for %s', (scheme, placeholder) => {
  expect(authFlag('s', scheme)).toBe(`--auth s=${placeholder}`);
});

test.each([
  ['baerer', /no security scheme "baerer".*Did you mean "bearer".*bearer, key/s],
  ['bearer.scopes', /no setting "bearer.scopes".*client, tokenUrl, scope/s],
  ['sk9Fz31xQw8', /no security scheme of that name/],
])('the unknown scheme %s', (key, message) => {
  const settings = { auth: { WAYBILL_AUTH_ANY: 'x', [key]: 'x' }, placeOf: () => undefined };
  expect(() => checkSchemes(settings, ['bearer', 'key'])).toThrow(message);
});

test("a built collection's schemes are neither settings nor an actor's", () => {
  const variables = ['baseUrl', 'auth_o', 'auth_o_audience', 'auth_my_resource', 'reader.auth_basic'];
  expect(schemesAmong(variables)).toEqual(['o', 'my_resource']);
});

test('params that are no form are refused, and not quoted', () => {
  const settings = { auth: { 'o.params': 'canary' }, placeOf: () => undefined };
  expect(() => checkSchemes(settings, ['o'])).toThrow(/^(?!.*canary).*o\.params is not a list of name=value/s);
});
