import { expect, it } from 'vitest';
import { int, json, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';

const spec = openapi({
  'POST /pets': { requestBody: json(record({ name: text })), responses: { 201: json(record({ id: int })) } },
  'GET /pets/{id}': {},
  'DELETE /pets/{id}': {},
  'GET /invites/{code}/check': {},
  'POST /reset': {},
});

async function plan(flags = [], files = {}) {
  const { stdout } = await makeProject({ 'api.json': spec, ...files }).waybill([
    'plan',
    '--spec',
    'api.json',
    ...flags,
  ]);
  return stdout;
}

it('opens with a summary', async () => {
  expect((await plan()).split('\n').slice(2, 8)).toEqual([
    'Operations  4 of 5 are sent',
    'Tests       4',
    'Writes      2, and 1 clean-up for records that are left',
    'Guessed     2 values in 2 requests, among them 1 id that nothing in the spec makes [unsettled]',
    'Skipped     1',
    '         1  it looks global and destructive',
  ]);
});

it('gives the summary as JSON', async () => {
  const [{ summary }] = JSON.parse(await plan(['--format', 'json'])).plans;
  expect(summary).toMatchObject({ operations: { sent: 4, total: 5 }, tests: 4, writes: 2 });
});

it.each(['text', 'mermaid', 'json'])('lists only the writes as %s', async (format) => {
  const methods = new Set((await plan(['--writes', '--format', format])).match(/GET|POST|DELETE/g));
  expect(methods).toEqual(new Set(['POST', 'DELETE']));
});

it('takes `writes` from waybill.yaml', async () => {
  expect(await plan([], { 'waybill.yaml': 'writes: true' })).not.toContain('GET');
});
