// Keys hold no summary, and what was stored under the keys of earlier releases still matches.
import { expect, test } from 'vitest';
import { alertFor } from '../../src/integrations/monitor/alert.js';
import { failingKeys, summarise } from '../../src/integrations/monitor/summary.js';
import { matchItems } from '../../src/integrations/postman/match.js';
import { build, step } from '../collection/harness.js';
import { runRecord } from '../integrations/monitor/support.js';
import { failed, journalOf } from '../support/journal.js';
import { int, json, openapi, record } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const note = json(record({ id: int, size: int }));
const notes = (verb) =>
  openapi({
    'POST /notes': { operationId: 'addNote', summary: `${verb} a note`, responses: { 201: note } },
    'GET /notes/{id}': { operationId: 'getNote', summary: `${verb} it back`, responses: { 200: note } },
    'DELETE /notes/{id}': { summary: `${verb} it off` },
    'GET /ping': { operationId: 'ping', summary: `${verb} a ping`, responses: { 200: note } },
  });
const OVERRIDES = `setup: [{ operation: ping }]
teardown: [{ operation: GET /ping }]
fixtures: { quiet: { setup: [{ operation: ping }], teardown: [{ operation: ping }] } }
scenarios:
  - { name: Story, fixture: quiet, steps: [{ operation: getNote }, { operation: getNote }, { operation: ping, name: Mine }] }
`;
const DRIFT = ['body $.size: type, got string'];
const OLD_KEYS = [
  'GET /notes/{id}',
  'POST /notes',
  'Story › Mine',
  'Story › Write it back',
  'Story › Write it back #2',
  'Story › setup: Write a note',
  'Story › setup: Write a ping',
  'Story › teardown: Write a ping',
  'setup: Write a ping',
  'teardown: Write a ping',
];
const baselineOf = (keys) => ({
  version: 1,
  suites: { 'Test API': Object.fromEntries(keys.map((key) => [key, DRIFT])) },
});

async function setUp(overrides = OVERRIDES, keys = OLD_KEYS) {
  const statuses = { POST: 201, GET: 200, DELETE: 204 };
  const server = await startServer(({ method }) => ({ status: statuses[method], json: { id: 5, size: 'big' } }));
  const project = makeProject({ 'o.yaml': overrides, 'known.json': baselineOf(keys) });
  function run(verb, ...flags) {
    const inputs = ['--spec', project.write('api.json', notes(verb)), '--overrides', 'o.yaml'];
    return project.waybill(['run', ...inputs, '--base-url', server.url, '--baseline', 'known.json', ...flags]);
  }
  return { project, run };
}

test('no key changes with the summaries', async () => {
  const { project, run } = await setUp();
  const keysFor = async (verb) => {
    await run(verb);
    return project.readNdjson('waybill-report/journal.ndjson').flatMap(({ key }) => key ?? []);
  };
  expect(await keysFor('Add')).toEqual(await keysFor('Write'));
});

test('a baseline with the keys of an earlier release matches as it is', async () => {
  const { run } = await setUp();
  expect(await run('Write')).toMatchObject({ code: 0, stdout: expect.stringContaining('old keys for 7 failures') });
});

test('--update-baseline renews those keys', async () => {
  const { project, run } = await setUp();
  await run('Write', '--update-baseline');
  expect(Object.keys(JSON.parse(project.read('known.json')).suites['Test API'])).toEqual([
    'GET /notes/{id}',
    'POST /notes',
    'Story › Mine',
    'Story › getNote',
    'Story › getNote #2',
    'Story › setup: POST /notes',
    'Story › setup: ping',
    'Story › teardown: ping',
    'setup: ping',
    'teardown: GET /ping',
  ]);
});

test("an old baseline matches where the user's step has taken the key of an inferred one", async () => {
  const keys = ['setup: Write a note', 'setup: POST /notes', 'GET /notes/{id}'];
  const { run } = await setUp('setup: [{ operation: POST /notes }]', keys);
  expect(await run('Write', '--only', 'getNote')).toMatchObject({ code: 0 });
});

test('a monitor does not announce a failure again under its new key', () => {
  const summaryOf = (keys) => summarise(journalOf([failed('Add', keys)]));
  const announced = failingKeys(summaryOf({ key: 'Story › Add' }));
  const run = runRecord(2, summaryOf({ key: 'Story › addPet', formerKey: 'Story › Add' }));
  expect(alertFor(run, announced, 'Shop')).toBeUndefined();
});

test('a request that was published under its former key keeps its id', async () => {
  const live = await build([step('GET /a', { key: 'Story › One' }), step('GET /a', { key: 'Story › Two' })]);
  const ours = await build([step('GET /a', { key: 'Story › two', formerKey: 'Story › Two' })]);
  expect(matchItems(ours.item, live.item).items[0].item[0].id).toBe(live.item[0].item[1].id);
});
