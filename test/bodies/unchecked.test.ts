import { expect, test } from 'vitest';
import { int, listOf, openapi, record, text } from '../support/openapi.js';
import { startServer } from '../support/server.js';
import { replyOf, runFiles, typed } from './judging.js';

const REPLIES = {
  table: ['text/csv', listOf(record({ n: int })), 'n\n1'],
  page: ['text/html', text, '<p>'],
  photo: ['image/png', { ...text, format: 'binary' }, 'x'],
  archive: ['application/zip', undefined, 'x'],
  nothing: ['text/csv', text, ''],
  word: ['text/plain', text, 'x'],
  row: ['application/xml', record({ n: int }), '<r><n>1</n></r>'],
};

async function runAll(...flags) {
  const operations = Object.entries(REPLIES).map(([name, [type, schema]]) => [
    `GET /${name}`,
    { responses: { 200: replyOf(type, { schema }) } },
  ]);
  const server = await startServer(({ path }) => {
    const [type, , body] = REPLIES[path.slice(1)];
    return typed(type, body);
  });
  return runFiles({ 'api.json': openapi(Object.fromEntries(operations)) }, server, ...flags);
}

test('report.json has each body that was not judged, with the reason', async () => {
  const { coverage } = await runAll();

  expect(coverage.uncheckedBodies).toBe(4);
  expect(coverage.apis[0].operations.flatMap(({ unchecked = [] }) => unchecked)).toEqual([
    { mediaType: 'text/csv', reason: 'unreadable' },
    { mediaType: 'text/html', reason: 'any-text' },
    { mediaType: 'image/png', reason: 'file' },
    { mediaType: 'application/zip', reason: 'no-schema' },
  ]);
});

test('an unchecked body fails no test', async () => {
  const { counts } = await runAll();

  expect(counts.passed).toBe(7);
});

test('the terminal counts and names them', async () => {
  const { stdout } = await runAll();

  expect(stdout).toContain('7 of 7 declared statuses (100%), 4 bodies unchecked');
  expect(stdout).toContain('text/csv: waybill cannot read this format  (GET /table)');
});

test('Markdown counts and names them', async () => {
  const { project } = await runAll('-r', 'json,markdown');

  expect(project.read('waybill-report/summary.md')).toMatch(/4 bodies unchecked.*Unchecked bodies.*GET \/table/s);
});
