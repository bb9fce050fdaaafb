import { expect, test } from 'vitest';
import { masker } from '../../src/secrets/index.js';

test.each([
  ['however short it is', 'pw', 'bad pw.', 'bad ***.'],
  ['inside a word', 'abcde', 'xabcdex', 'x***x'],
  ['as a URL spells it', 'a+b/c=d&e', 'no ?key=a%2Bb%2Fc%3Dd%26e', 'no ?key=***'],
  ['as JSON spells it', 'ab"cd/ef', String.raw`"bad ab\"cd\/ef"`, '"bad ***"'],
])('a secret is masked in a message %s', (_, secret, message, masked) => {
  expect(masker([secret])(message)).toBe(masked);
});

test('a secret that joins the list later is masked', () => {
  const secrets: string[] = [];
  const mask = masker(secrets);
  secrets.push('late-token');
  expect(mask('got late-token')).toBe('got ***');
});

test('a secret that starts with another one is masked whole', () => {
  expect(masker(['token-1', 'token-1-refresh'])('token-1-refresh')).toBe('***');
});

test('an empty password leaves a message readable', () => {
  expect(masker([''])('refused')).toBe('refused');
});
