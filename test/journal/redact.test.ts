import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { redactRecord } from '../../src/journal/leftovers.js';
import { BODY_LIMITS, createRedactor } from '../../src/journal/redact.js';
import { failedCheck, received, result, sent } from './entries.js';

const base64 = (text) => Buffer.from(text).toString('base64');
const bodyOf = (body, secrets = [], more = {}) =>
  createRedactor(secrets).result(result({ reply: received({ body }), ...more })).reply;

const anySecret = fc.string({ unit: 'grapheme', maxLength: 30 }).map((middle) => `Zq7x${middle}Wk9v`);
const spell = fc.constantFrom(
  (text) => text,
  (text) => JSON.stringify(text).slice(1, -1),
  encodeURIComponent,
  encodeURI,
  (text) => new URLSearchParams({ a: text }).toString().slice(2),
  base64,
);

describe('a declared secret', () => {
  test('is masked whole, in any spelling and any surroundings', () => {
    const filler = fc.stringMatching(/^[a-m ,{}"]{0,12}$/);
    fc.assert(
      fc.property(anySecret, spell, filler, filler, (secret, spelled, before, after) => {
        expect(createRedactor([secret]).text(before + spelled(secret) + after)).toBe(`${before}***${after}`);
      }),
      { numRuns: 500 },
    );
  });

  test('is masked in every string of a result', () => {
    const s = 'canary-5b1e77d0';
    const finding = { at: s, keys: [s, 0], expected: s, actual: s, pointer: s, place: { file: s } };
    const message = { headers: [[s, s]], body: s };
    const plain = result({
      key: s,
      suite: s,
      folders: [s],
      name: s,
      operation: { key: s, id: s },
      parameters: { column: s },
      reason: s,
      blockedBy: s,
      checks: [{ ...failedCheck(finding), name: s }],
      warnings: failedCheck(finding).findings,
      cases: { qase: [s] },
      inputs: [{ variable: s, value: s, step: s }],
      request: sent({ ...message, url: s }),
      reply: received(message),
    });
    expect(createRedactor([s]).result(plain)).toEqual(JSON.parse(JSON.stringify(plain).replaceAll(s, '***')));
  });

  test('does not show where a finding or the journal cut it short', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^Zq7x\w{20,60}$/), fc.integer({ min: 4, max: 23 }), (secret, length) => {
        const start = secret.slice(0, length);
        for (const ending of ['', '…', '..."']) {
          const checks = [failedCheck({ actual: `"${start}${ending}` })];
          const [finding] = createRedactor([secret]).result(result({ checks })).checks[0].findings;
          expect(finding.actual).toBe(`"***${ending}`);
        }
        const body = '-'.repeat(BODY_LIMITS.other - length) + secret + '-'.repeat(50);
        expect(bodyOf(body, [secret]).body).not.toContain('Z');
      }),
      { numRuns: 20 },
    );
  });

  test.each([
    [['Bearer tok-123456'], 'got tok-123456', 'got ***'],
    [
      ['ada-lovelace:pa55:word'],
      `ada-lovelace, pa55:word, ${base64('ada-lovelace:pa55:word')}`,
      'ada-lovelace, ***, ***',
    ],
    [['ada-lovelace:opensesame'], 'no user ada-lovelace...', 'no user ada-lovelace...'],
    [['ada:'], '/users/ada', '/users/ada'],
    [['ada@example.com:x'], 'ada@example.com', 'ada@example.com'],
    [['k3y-0a1b2c:'], 'no k3y-0a1b2c', 'no ***'],
    [['k3y-0a1b2c:api_token'], 'bad api_token k3y-0a1b2c', 'bad api_token ***'],
    [['ghp_0a1b2c3d4e:opensesame'], 'ghp_0a1b2c3d4e opensesame', '*** ***'],
    [['ada:open%40sesame'], 'open@sesame', '***'],
    [['Bearer {{token}}'], 'nothing sets {{token}}', 'nothing sets {{token}}'],
    [[`Basic ${base64('ada:opensesame')}`], 'opensesame', '***'],
    [['abcdefgh', 'abcdefgh-ijkl'], 'abcdefgh-ijkl', '***'],
    [['abcdefgh', 'efghijklm'], '<abcdefghijklm>', '<***>'],
    [['a/b+c<é>d1'], 'a\\/b+c<é>d1 a/b+c<\\u00e9>d1 a%2fb%2bc%3c%c3%a9%3ed1', '*** *** ***'],
    [['pets'], 'carpets, pets, %20pets', 'carpets, ***, %20***'],
  ])('%j in %j', (secrets, text, masked) => {
    expect(createRedactor(secrets).text(text)).toBe(masked);
  });

  test('that is very short, or a word of the format, changes no structure', () => {
    const plain = result({ checks: [failedCheck()], request: sent(), reply: received({ body: '{"a":1,"b":"e"}' }) });
    const words = fc.constantFrom('result', 'failed', 'test', 'provider', 'body', 'Shop', 'Pets', 'type', 'verdict');
    fc.assert(
      fc.property(fc.array(fc.oneof(fc.string({ maxLength: 3 }), words)), (secrets) => {
        expect(createRedactor(secrets).result(plain)).toEqual(plain);
      }),
    );
  });
});

describe('an undeclared credential', () => {
  test.each([
    ['Authorization', 'Bearer x', 'Bearer ***'],
    ['proxy-authorization', 'odd', '***'],
    ['X-API-Key', 'k', '***'],
    ['Ocp-Apim-Subscription-Key', 'k', '***'],
    ['Cookie', 'sid=1; theme=dark', 'sid=***; theme=***'],
    ['Set-Cookie', 'sid=1; Path=/', 'sid=***; Path=/'],
    ['Location', 'http://h/cb#access_token=t&state=1', 'http://h/cb#access_token=***&state=1'],
    ['Idempotency-Key', 'k', 'k'],
    ['WWW-Authenticate', 'Bearer realm="x"', 'Bearer realm="x"'],
  ])('header %s: %s', (name, value, masked) => {
    const { reply } = createRedactor([]).result(result({ reply: received({ headers: [[name, value]] }) }));
    expect(reply.headers).toEqual([[name, masked]]);
  });

  test.each([
    ['http://ada:p@ss@h/a?api_key=1&page=2&key=3', 'http://***@h/a?api_key=***&page=2&key=***'],
    ['http://h?mail=a@b.example', 'http://h?mail=a@b.example'],
    ['{"password": "a\\"b", "token_type":"Bearer"}', '{"password": "***", "token_type":"Bearer"}'],
    ['{"a":{"clientSecret":123456},"token":null}', '{"a":{"clientSecret":"***"},"token":null}'],
    ['{"data":"{\\"password\\":\\"x\\"}"}', '{"data":"{\\"password\\":\\"***\\"}"}'],
    ['{"refresh_token":"never clos', '{"refresh_token":"***'],
    ['user%5Bpassword%5D=a+b&name=c', 'user%5Bpassword%5D=***&name=c'],
    ['form-data; name="secret"\r\n\r\nabc\r\n--b', 'form-data; name="secret"\r\n\r\n***\r\n--b'],
    ['<Password>abc</Password>', '<Password>***</Password>'],
  ])('%s', (body, masked) => {
    expect(bodyOf(body).body).toBe(masked);
  });

  test('is a secret from there on, even if it lay beyond the cut', () => {
    const redactor = createRedactor([]);
    const body = JSON.stringify({ padding: 'x'.repeat(200_000), accessToken: 'first/1234' });
    const checks = [failedCheck({ actual: '"first/1234"' })];
    const request = sent({ headers: [['Authorization', `Basic ${base64('ada:second-99')}`]] });
    const first = redactor.result(result({ checks, request, reply: received({ body }) }));
    expect(first.checks[0].findings[0].actual).toBe('"***"');
    expect(redactor.text('/sessions/first%2F1234 second-99')).toBe('/sessions/*** ***');
  });

  test('that is a placeholder masks no ordinary word', () => {
    const redactor = createRedactor([]);
    redactor.learn({ request: sent({ body: '{"token":"string","password":"password"}' }) });
    expect(redactor.text('the password must be a string')).toBe('the password must be a string');
  });

  test('is masked in inputs, data columns, findings and leftovers', () => {
    const redactor = createRedactor([]);
    const masked = redactor.result(
      result({
        inputs: [{ variable: 'loginToken', value: 'tok-abcdef', step: 'Log in' }],
        parameters: { password: 'x', user: 'ada' },
        checks: [failedCheck({ keys: ['password'], actual: '"y"', actualType: 'string' })],
      }),
    );
    expect([masked.inputs[0].value, masked.parameters]).toEqual(['***', { password: '***', user: 'ada' }]);
    expect(masked.checks[0].findings[0].actual).toBe('"***"');
    const record = { suite: 'Shop', resource: 'login', step: 'Log in', identity: { a: 'tok-abcdef', b: 7 } };
    expect(redactRecord(record, redactor).identity).toEqual({ a: '***', b: 7 });
  });

  test('that is still in use outlasts thousands of others', () => {
    const redactor = createRedactor(['declared-1']);
    const request = sent({ headers: [['Authorization', 'Bearer in-use-77']] });
    for (let n = 0; n < 2500; n++) redactor.learn({ request, reply: received({ body: `{"token":"<${n}>page"}` }) });
    expect(redactor.text('declared-1 in-use-77 <2499>page <100>page')).toBe('*** *** *** <100>page');
  });
});

test('a body is cut at its limit, which is smaller for a passed result', () => {
  const body = 'x'.repeat(BODY_LIMITS.other);
  expect(bodyOf(body)).toEqual(received({ body }));
  expect(bodyOf(`${body}y`)).toEqual(received({ body, cut: true }));
  expect(bodyOf(body, [], { verdict: 'passed' }).body).toHaveLength(BODY_LIMITS.passed);
  expect(bodyOf(`${body.slice(1)}😀`).body).toBe(body.slice(1));
});
