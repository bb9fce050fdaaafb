import { expect, test } from 'vitest';
import { checkSchemes, credentialsFor } from '../../src/auth/index.js';
import { readBaseUrl } from '../../src/config/index.js';
import { headerSecrets, looksSecret, variableSecrets } from '../../src/secrets/index.js';

test('names that look like a secret, and names that only speak of one', () => {
  const secret = ['token', 'adminPassword', 'API_KEY', 'x-api-key', 'client_secret', 'DB_PASS', 'auth_bearer', 'jwt2'];
  const plain = [
    'tokenUrl',
    'author',
    'passenger',
    'projectKey',
    'user',
    'PASSWORD_MIN_LENGTH',
    'auth_o_scope',
    'ping',
  ];
  expect([...secret, ...plain].filter(looksSecret)).toEqual(secret);
});

test('a header is a secret unless it is plainly harmless', () => {
  const headers = { Accept: 'a/b', 'X-Api-Version': '2024', 'X-Dry': 'true', 'X-Odd': 'abcd', Cookie: 'a=1; b=2=' };
  expect(headerSecrets({ ...headers, Authorization: 'SSWS t' })).toEqual(['abcd', '1', '2=', 'SSWS t', 't']);
});

test('secret variables are found by mark and by name, at any depth', () => {
  const variables = { marked: 'm', plain: 'p', login: { user: 'u', password: 1234 }, useToken: true };
  expect(variableSecrets(variables, ['marked'])).toEqual(['m', '1234']);
});

test('credentials are matched to schemes, by flag or by variable', () => {
  const auth = { WAYBILL_AUTH_PET_AUTH_TOKEN_URL: 'u', WAYBILL_AUTH_OTHER: 'x', 'petAuth.client': 'i:s', 'a.b': 'k' };
  expect(credentialsFor(auth, ['petAuth', 'a.b'])).toEqual([
    { scheme: 'petAuth', setting: 'tokenUrl', value: 'u', isSecret: false },
    { scheme: 'petAuth', setting: 'client', value: 'i:s', isSecret: true },
    { scheme: 'a.b', setting: undefined, value: 'k', isSecret: true },
  ]);
});

test.each([
  ['baerer', /no security scheme "baerer".*Did you mean "bearer".*bearer, key/s],
  ['bearer.scopes', /no setting "bearer.scopes".*client, tokenUrl, scope/s],
  ['sk9Fz31xQw8', /no security scheme of that name/],
])('the unknown scheme %s', (key, message) => {
  const settings = { auth: { WAYBILL_AUTH_ANY: 'x', [key]: 'x' }, placeOf: () => undefined };
  expect(() => checkSchemes(settings, ['bearer', 'key'])).toThrow(message);
});

test('a base URL loses its final slash, and its password is a secret', () => {
  expect(readBaseUrl(' http://ada:pw@[::1]:80/v1/ ')).toEqual({
    url: 'http://ada:pw@[::1]:80/v1',
    secrets: ['ada:pw'],
  });
});

test.each([
  'localhost:3000',
  'ftp://a:canary@x',
  'http://',
  'http://x:99999',
  'http://x?k=canary',
  'http://{{h}}',
  'http://a b',
])('the base URL %s is refused', (url) => {
  expect(() => readBaseUrl(url)).toThrow(/base-url-invalid/);
  expect(() => readBaseUrl(url)).not.toThrow(/canary/);
});
