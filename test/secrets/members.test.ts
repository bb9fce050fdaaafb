import { expect, test } from 'vitest';
import { createRedactor } from '../../src/journal/redact.js';
import { maskFields, storedSecrets, variableSecrets } from '../../src/secrets/index.js';
import { failedCheck, received, result } from '../journal/entries.js';

test.each([
  ['{"password":["a","b"],"n":["c"]}', '{"password":["***","***"],"n":["c"]}'],
  ['{"apiKeys": [ "a", 123456 ]}', '{"apiKeys": [ "***", "***" ]}'],
  ['{"tokens":{"admin":"a","user":"b]"},"n":"c"}', '{"tokens":{"admin":"***","user":"***"},"n":"c"}'],
  ['{"credentials":{"user":"ann","pw":{"x":"a"}}}', '{"credentials":{"user":"ann","pw":{"x":"***"}}}'],
  ['{"tokens":[{"id":"7","name":"ci","sha1":"a"}]}', '{"tokens":[{"id":"7","name":"ci","sha1":"***"}]}'],
  ['{"passwords":["open sesame","cut sh', '{"passwords":["***","***'],
  [String.raw`{"a":"{\"secrets\":[\"x\",1234]}"}`, String.raw`{"a":"{\"secrets\":[\"***\",***]}"}`],
  ['tokens[]=a&secret%5B0%5D=b&tags[]=c', 'tokens[]=***&secret%5B0%5D=***&tags[]=c'],
  ['<tokens> <a>x</a><b/><a>y</a></tokens><n>z</n>', '<tokens> <a>***</a><b/><a>***</a></tokens><n>z</n>'],
])('the members of %s are masked', (body, masked) => {
  expect(maskFields(body)).toBe(masked);
});

test.each([
  ['?next=%2Fcb%3Faccess_token%3Dabc%26a%3D1', '?next=%2Fcb%3Faccess_token%3D***%26a%3D1'],
  [String.raw`"?a=1\u0026token=ab\/cd\u0026b=2"`, String.raw`"?a=1\u0026token=***\u0026b=2"`],
  ['{&quot;password&quot;:&quot;abc&quot;}', '{&quot;password&quot;:&quot;***&quot;}'],
  [String.raw`{"password":"a\\","user":"ann"}`, '{"password":"***","user":"ann"}'],
  [`${btoa('{"token":"abcde')} and ${btoa('more"text')}`, `eyJ0b2tlbiI6I*** and ${btoa('more"text')}`],
  ['<w:Password Type="text">abc</w:Password>', '<w:Password Type="text">***</w:Password>'],
])('the field in %s is masked under its encoding', (body, masked) => {
  expect(maskFields(body)).toBe(masked);
});

test.each([
  '{"errors":{"password":["is too short","Must have 8 characters."]}}',
  '{"token":{"type":"bearer","expiresAt":"2030-01-01","scopes":["read"],"uses":1000}}',
  '{"total_tokens":4096,"keys":["a"]}',
  'Send <token> <b>now, or <i>never</i>',
])('%s holds no secret', (body) => {
  expect(maskFields(body)).toBe(body);
});

test('a credential of JSON inside JSON is masked elsewhere too', () => {
  const redactor = createRedactor([]);
  redactor.learn({ reply: received({ body: JSON.stringify({ data: JSON.stringify({ token: 'open"sesame' }) }) }) });
  expect(redactor.text('open"sesame')).toBe('***');
});

test('a member is masked elsewhere too, unless it may be an ordinary word', () => {
  const redactor = createRedactor([]);
  redactor.learn({ reply: received({ body: '{"tokens":["opensesame"],"secret":{"a":"k3y-0a1b2c","b":"monthly"}}' }) });
  expect(redactor.text('opensesame k3y-0a1b2c monthly')).toBe('*** *** monthly');
});

test.each([
  [{ keys: ['tokens', 0], actual: '"a"', actualType: 'string' }, '"***"'],
  [{ keys: ['password'], actual: '["a"]', actualType: 'array' }, '[***]'],
  [{ keys: ['credentials'], actual: '{"a":"b"}', actualType: 'object' }, '{***}'],
  [{ keys: ['credentials', 'user'], actual: '"ann"', actualType: 'string' }, '"ann"'],
])('the finding %j shows %s', (finding, actual) => {
  const { checks } = createRedactor([]).result(result({ checks: [failedCheck(finding)] }));
  expect(checks[0].findings[0].actual).toBe(actual);
});

test.each([
  [{ credentials: { username: 'ann', pass: 'p' } }, ['p']],
  [{ tokens: '["a","b"]' }, ['["a","b"]', 'a', 'b']],
  [{ account: '{"user":"ann","password":"p"}' }, ['p']],
  [{ API_KEYS: 'k3y-0a1b, k3y-2c3d' }, ['k3y-0a1b, k3y-2c3d', 'k3y-0a1b', 'k3y-2c3d']],
])('the secrets of the variables %j are %j', (variables, secrets) => {
  expect(variableSecrets(variables)).toEqual(secrets);
});

test('test data and book-keeping are no stored secrets', () => {
  const plain = { password: 'invalid', maxTokens: 4096, tokenExpiresAt: 1893456000, session: { theme: 'dark' } };
  expect(storedSecrets({ ...plain, pw: 'topsecret' })).toEqual(['topsecret']);
});
