import { expect, test } from 'vitest';
import { readBaseUrl } from '../../src/config/index.js';
import { headerSecrets, variableSecrets } from '../../src/secrets/index.js';

test('a header is a secret unless it is plainly harmless', () => {
  const headers = { Accept: 'a/b', 'X-Api-Version': '2024', 'X-Dry': 'true', 'X-Odd': 'abcd', Cookie: 'a=1; b=2=' };
  expect(headerSecrets({ ...headers, Authorization: 'SSWS t' })).toEqual(['abcd', '1', '2=', 'SSWS t', 't']);
});

test('secret variables are found by mark and by name, at any depth', () => {
  const variables = { marked: 'm', plain: 'p', login: { user: 'u', password: 1234 }, useToken: true };
  expect(variableSecrets(variables, ['marked'])).toEqual(['m', '1234']);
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
