// The fixture was built by the release that wrote version 1. Only its runtime and its saved replies were taken out.
import { readFileSync } from 'node:fs';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { editScripts } from './harness.js';

const fixture = () => JSON.parse(readFileSync(new URL('fixtures/version-1.json', import.meta.url), 'utf8'));

const REPLIES = { '/notes': { json: [] }, '/cache/flush': { json: { count: 1 } }, '/version': { json: {} } };

async function run(collection, ...flags) {
  const project = makeProject({ 'old.json': collection });
  const server = await startServer(({ path }) => REPLIES[path] ?? { status: 204 });
  await project.waybill(['run', 'old.json', '--base-url', server.url, '--env-var', 'team=red', ...flags]);
  const results = project.readNdjson('waybill-report/journal.ndjson').filter(({ type }) => type === 'result');
  return { server, results: Object.fromEntries(results.map((result) => [result.name, result])) };
}

const findingsOf = ({ checks }) => checks.flatMap(({ findings }) => findings.map(({ actual }) => actual));

test.each([
  ['as it was built', (collection) => collection],
  [
    'after a formatter',
    (collection) => editScripts(collection, (text) => format(text, { parser: 'babel', printWidth: 40 })),
  ],
])('gives its verdicts %s', async (_, edit) => {
  const { results } = await run(await edit(fixture()));

  expect(results.getNote).toMatchObject({ verdict: 'skipped', reason: expect.stringContaining('shows no note') });
  expect(findingsOf(results.flush)).toEqual(['false, with body.count = 1']);
  expect(results.flush.checks).toContainEqual({ name: 'Has a count', status: 'passed', findings: [] });
  expect(results['Tells its version'].verdict).toBe('failed');
  expect(results['DELETE /seed']).toMatchObject({ verdict: 'passed', role: 'teardown' });
});

test('sends no write under --read-only', async () => {
  const { server } = await run(fixture(), '--read-only');

  expect(server.routes()).toEqual(['GET /notes', 'GET /version']);
});

test('keeps an overridden header against --header', async () => {
  const { server } = await run(fixture(), '--header', 'X-Team: blue');

  expect(server.seen.find(({ path }) => path === '/cache/flush').headers['x-team']).toBe('red');
});

test('still asks for its inputs', async () => {
  const project = makeProject({ 'old.json': fixture() });

  const { stderr } = await project.waybill(['run', 'old.json', '--base-url', 'http://127.0.0.1:9']);

  expect(stderr).toContain('Nothing sets {{team}}');
});

test('keeps the code that a teammate has added', async () => {
  const collection = fixture();
  collection.event[0].script.exec.push("pm.request.headers.add({ key: 'X-Mine', value: 'kept' });");

  const { server } = await run(collection);

  expect(server.seen[0].headers['x-mine']).toBe('kept');
});

test('is refused with a line if an edit has broken its schemas', async () => {
  const broken = await editScripts(fixture(), (text) => text.replace('{"contracts":', '{"contracts"'));
  const project = makeProject({ 'old.json': JSON.stringify(broken, null, 2) });

  const { code, stderr } = await project.waybill(['run', 'old.json', '--base-url', 'http://127.0.0.1:9']);

  expect(code).toBe(2);
  expect(stderr).toMatch(/old\.json:\d+.*schemas in waybill's shared script are damaged/s);
});
