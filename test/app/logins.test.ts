import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { openapi } from '../support/openapi.js';
import { makeHost, makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const securitySchemes = {
  head: { type: 'apiKey', in: 'header', name: 'X-K' },
  query: { type: 'apiKey', in: 'query', name: 'k' },
  oauth: { type: 'oauth2', flows: { password: { tokenUrl: '/token', scopes: {} } } },
};
const given = { a: 'canary-one', b: 'canary-two', c: 'canary-three', d: 'plain-value' };
const setup = [{ request: { url: '/login' }, capture: { a: '$.a', b: '$.b', c: '$.c', d: '$.d' } }];

async function journalOf(files, options) {
  const server = await startServer(({ path }) => (path === '/login' ? { json: given } : { status: 204 }));
  const project = makeProject(files);
  const { status } = await run({ overrides: 'o.json', baseUrl: server.url, host: makeHost(project.dir), ...options });
  expect(status).toBe('passed');
  return project.read('waybill-report/journal.ndjson');
}

test('a captured value that is sent as a credential is masked from the reply that gave it', async () => {
  const headers = { Authorization: '{{bearer}}', 'X-K': '{{b}}', 'X-Other': '{{d}}' };
  const journal = await journalOf(
    {
      'api.json': openapi({ 'GET /a': { security: [{ query: [] }] } }, { securitySchemes }),
      'o.json': { variables: { bearer: 'Bearer {{a}}' }, setup, overrides: [{ operation: 'GET /a', headers }] },
    },
    { spec: 'api.json', auth: { query: '{{c}}' } },
  );
  expect(journal).not.toContain('canary');
  expect(journal).toContain('plain-value');
});

test('so is one that a hand-written collection sends', async () => {
  const header = [
    { key: 'X-Api-Key', value: '{{b}}{{c}}' },
    { key: 'X-Other', value: '{{d}}' },
  ];
  const collection = {
    auth: { type: 'bearer', bearer: [{ key: 'token', value: '{{a}}' }] },
    item: [{ name: 'A', request: { method: 'GET', url: '{{baseUrl}}/a', header } }],
  };
  const journal = await journalOf({ 'c.json': collection, 'o.json': { setup } }, { collection: 'c.json' });
  expect(journal).not.toContain('canary');
  expect(journal).toContain('plain-value');
});

test('the terminal says why a login failed', async () => {
  const server = await startServer(() => ({ status: 400, json: { error: 'invalid_grant' } }));
  const { dir } = makeProject({
    'api.json': openapi({ 'GET /a': { security: [{ oauth: [] }] } }, { securitySchemes }),
  });
  const host = makeHost(dir);
  await run({ spec: 'api.json', baseUrl: server.url, auth: { oauth: 'me:hunter2' }, host });
  expect(host.out.text).toMatch(/Blocked\s+⊘ the login failed: \S+ answered 400: invalid_grant/);
});
