import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readJournal } from '../../src/journal/index.js';
import { BODY_LIMITS, createRedactor } from '../../src/journal/redact.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { received, sent, writeRun } from './entries.js';

const giving = (body, more) => ({ reply: received({ body }), ...more });
const using = (value, name = 'Authorization') => ({ request: sent({ headers: [[name, value]] }) });

function bodiesOf(results, options) {
  const { dir } = makeProject();
  const journal = readJournal([writeRun(dir, results, options)]);
  expect(readdirSync(dir)).toEqual(['journal.ndjson']);
  return [...journal.results()].flatMap(({ reply }) => reply?.body ?? []);
}

test('a token with a harmless name is in no report, not even in the reply that gave it', async () => {
  const access = 'a9f8e7d6c5b4a3';
  const server = await startServer(({ path }) => ({ json: path === '/login' ? { access } : { id: 1 } }));
  const project = makeProject({
    'api.json': openapi({ 'GET /me': { responses: { 200: json(record({ id: int })) } } }),
    'overrides.json': {
      setup: [{ name: 'Log in', request: { method: 'POST', url: '/login' }, capture: { access: '$.access' } }],
      overrides: [{ operation: '*', headers: { Authorization: 'Bearer {{access}}' } }],
    },
  });
  const inputs = ['--spec', 'api.json', '--overrides', 'overrides.json'];
  const { code } = await project.waybill(['run', ...inputs, '--base-url', server.url, '-r', 'json']);
  expect([code, server.seen.at(-1).headers.authorization]).toEqual([0, `Bearer ${access}`]);
  expect(JSON.parse(project.read('waybill-report/report.json')).results[0].reply.body).toBe('{"access":"***"}');
  expect(project.read('waybill-report/journal.ndjson')).not.toContain(access);
});

test('a captured map of credentials is masked, but for its user name', async () => {
  const given = { username: 'ada.lovelace', phrase: 'a9f8e7d6c5b4a3' };
  const server = await startServer(({ path }) => ({ json: path === '/login' ? given : { id: 1, seen: given } }));
  const project = makeProject({
    'api.json': openapi({ 'GET /me': { responses: { 200: json(record({ id: int })) } } }),
    'overrides.json': { setup: [{ request: { method: 'POST', url: '/login' }, capture: { secret: '$' } }] },
  });
  const inputs = ['--spec', 'api.json', '--overrides', 'overrides.json'];
  await project.waybill(['run', ...inputs, '--base-url', server.url, '-r', 'json']);
  const { body } = JSON.parse(project.read('waybill-report/report.json')).results[1].reply;
  expect(JSON.parse(body).seen).toEqual({ username: 'ada.lovelace', phrase: '***' });
});

test('is masked before the run ends, which a killed one never does', () => {
  const results = [giving('{"sid2":"s-77aa66"}'), using('s-77aa66', 'X-Session-Id')];
  expect(bodiesOf(results, { end: false })).toEqual(['{"sid2":"***"}']);
});

test('is masked for each of many logins, and where the journal cut it', () => {
  const padding = ' '.repeat(BODY_LIMITS.passed - 10);
  const results = Array.from({ length: 21 }, (_, n) => [
    giving(`${padding}Zq${n}x-0123456789`, { verdict: 'passed' }),
    using(`Bearer Zq${n}x-0123456789`),
  ]);
  expect(bodiesOf(results.flat())).toEqual(Array(21).fill(`${padding}***`));
});

test('a JSON Web Token is masked under any name, and a base64 cursor is not', () => {
  const [head, claims] = [{ alg: 'HS256' }, { sub: '7' }].map((part) =>
    Buffer.from(JSON.stringify(part)).toString('base64url'),
  );
  expect(createRedactor([]).text(`{"refresh":"${head}.${claims}.c2ln-_","next":"${head}"}`)).toBe(
    `{"refresh":"***","next":"${head}"}`,
  );
});
