import { expect, test } from 'vitest';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const limit = { name: 'limit', in: 'query', required: true, schema: { type: 'integer', minimum: 1, maximum: 9 } };
const spec = openapi({ 'GET /a': { parameters: [limit], responses: { 200: json(record({ n: int })) } } });

test('probes are sent only when asked for, up to their limit', async () => {
  const server = await startServer(() => ({ json: { n: 1 } }));
  const project = makeProject({ 'api.json': spec, 'waybill.yaml': `spec: api.json\nbaseUrl: ${server.url}` });
  const run = async (...flags) => [(await project.waybill(['run', ...flags])).code, server.seen.splice(0).length];
  expect(await run()).toEqual([0, 1]);
  expect(await run('--probes', 'invalid,auth', '--probe-limit', '2')).toEqual([1, 3]);
});

test.each([
  ['--spec api.json --probes invalud', 'Did you mean "invalid"?'],
  ['--collection c.json --probes all', 'adds none to a collection'],
  ['--spec api.json --portman-config p.json --probes auth', '--probes cannot be used with --portman-config'],
])('%s is refused', async (line, message) => {
  const refused = await makeProject({ 'api.json': spec }).waybill(['build', '-o', 'out.json', ...line.split(' ')]);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});
