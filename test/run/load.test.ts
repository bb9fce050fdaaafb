// waybill's own copy of Newman must do all that the stock one does.
import { generateKeyPairSync } from 'node:crypto';
import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tune } from '../../src/run/newman/tuning.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { collectionOf, request, run, suiteOf } from './running.js';

const require = createRequire(createRequire(import.meta.url).resolve('newman'));
const authOf = (type, settings) => ({ type, [type]: Object.entries(settings).map(([key, value]) => ({ key, value })) });
const privateKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
  type: 'pkcs8',
  format: 'pem',
});

test.each([
  ['awsv4', { accessKey: 'a', secretKey: 'b' }, /^AWS4-HMAC-SHA256 Credential=a\//],
  [
    'oauth1',
    { consumerKey: 'a', consumerSecret: 'b', signatureMethod: 'HMAC-SHA1', addParamsToHeader: true },
    /^OAuth .*oauth_signature=/,
  ],
  ['jwt', { algorithm: 'HS256', secret: 'b', payload: '{}' }, /^Bearer eyJ/],
  ['asap', { kid: 'k', iss: 'i', aud: 'a', privateKey }, /^Bearer eyJ/],
  ['ntlm', { username: 'a', password: 'b' }, /^NTLM TlRM/],
])('what it loads late signs a request by %s', async (type, settings, header) => {
  const server = await startServer(({ headers }) =>
    headers.authorization ? {} : { status: 401, headers: { 'www-authenticate': 'NTLM' } },
  );
  await run(suiteOf(server, [request('GET /a', { auth: authOf(type, settings) })]));
  expect(server.seen.at(-1).headers.authorization).toMatch(header);
});

test('what it loads late makes values, measures an upload, reads a version and fills a visualizer', async () => {
  const server = await startServer(() => ({}));
  const { dir } = makeProject({ 'a.txt': 'hello' });
  const upload = request('POST /{{$randomCity}}/{{$randomPhoneNumber}}', {
    body: { mode: 'file', file: { src: 'a.txt' } },
    test: 'pm.visualizer.set("<b>{{a}}</b>", { a: 1 }); pm.test("ok", () => {});',
  });
  const collection = collectionOf([upload]);
  collection.info.version = '1.2.3';
  const { results } = await run(suiteOf(server, collection), { workingDir: dir });
  expect(results).toMatchObject([{ verdict: 'passed' }]);
  expect(server.seen).toMatchObject([
    { path: expect.stringMatching(/^\/[A-Z][^{]+\/[\d-]+$/), headers: { 'content-length': '5' } },
  ]);
});

test("its quick `has` and `get` give what lodash's give", () => {
  const lodash = require('lodash');
  const quick = tune('lodash', lodash);
  const key = fc.constantFrom('a', 'b', 'a.b', 'a[0]', '0', 'length', 'toString', '__proto__', '');
  const subject = fc.anything({ key, maxDepth: 2 });
  const property = fc.property(subject, fc.oneof(key, fc.array(key)), (object, path) => {
    expect(quick.has(object, path)).toBe(lodash.has(object, path));
    expect(quick.get(object, path, 'none')).toBe(lodash.get(object, path, 'none'));
  });
  fc.assert(property, { numRuns: 1000 });
});

test("its quick base class gathers what postman-collection's gathers", () => {
  const stock = require('postman-collection/lib/collection/property-base');
  const quick = tune('./property-base', stock);
  const definition = fc.anything({ key: fc.constantFrom('info', '_', '_a', '__b', 'c'), maxDepth: 2 });
  const property = fc.property(definition, (given) => {
    expect(new quick.PropertyBase(given)).toStrictEqual(new stock.PropertyBase(given));
  });
  fc.assert(property, { numRuns: 1000 });
});
