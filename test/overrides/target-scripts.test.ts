// What becomes of waybill's own scripts when a target rule, or a hand, edits them.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { requestsOf, scriptText, withTargets } from '../../src/collection/index.js';
import { build, step } from '../collection/harness.js';
import { script } from '../consumers/contracts.js';
import { publishing } from '../integrations/postman/publishing.js';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';

const spec = openapi({ 'GET /ping': { summary: 'Ping' }, 'DELETE /everything': { summary: 'Wipe' } });
const PING = "$..item[?(@.name=='Ping' && @.request)]";
const TRACE = "pm.request.headers.add({ key: 'X-Trace', value: '1' });";
const sign = script('prerequest', TRACE);
const ownCheck = script('test', "pm.test('is down', () => pm.response.to.have.status(500));");
const FROM_SPEC = ['--spec', 'api.json', '--overrides', 'o.json'];

/** The server fails every request. */
async function setUp(...rules) {
  const server = await startServer(() => ({ status: 500 }));
  const project = makeProject({ 'api.json': spec, 'o.json': { overrides: rules } });
  async function run(inputs = FROM_SPEC) {
    const results = () => JSON.parse(project.read('waybill-report/report.json')).results;
    const ended = await project.waybill(['run', ...inputs, '--base-url', server.url]);
    return { ...ended, ping: () => results().find(({ name }) => name === 'Ping') };
  }
  return { server, project, run };
}

describe.each([
  ["a request's scripts", { target: PING, set: { '$.event': [sign] } }],
  ['them, and its name', { target: PING, set: { '$.event': [sign], '$.id': 'mine', '$.name': 'Pong' } }],
  ["every request's scripts", { target: '$..item[?(@.request)]', set: { '$.event': [sign] } }],
  ['the pre-request script', { target: PING, set: { '$.event[0].script.exec': [TRACE] } }],
  ['the test script', { target: PING, set: { '$.event[1]': sign } }],
  ["the collection's scripts", { target: '$', set: { '$.event': [sign] } }],
])('a rule that sets %s', (_, rule) => {
  test("runs its script beside waybill's", async () => {
    const { server, run } = await setUp(rule);
    const { stdout } = await run();
    const sent = server.seen.map(({ path, headers }) => `${path} ${headers['x-trace']}`);
    expect({ sent, stdout }).toEqual({ sent: ['/ping 1'], stdout: expect.stringMatching(/expected 204, got 500/) });
  });
});

test('a built file keeps the checks for stock Newman', async () => {
  const { server, project } = await setUp({ target: PING, set: { '$.event': [sign] } });
  await project.waybill(['build', ...FROM_SPEC, '--out', 'c.json']);
  expect((await project.runInNewman('c.json', { baseUrl: server.url })).output).toContain('expected 204, got 500');
});

test('a rule that sets the first line of a script leaves the step its manifest', async () => {
  const { project } = await setUp({ target: PING, set: { '$.event[0].script.exec[0]': TRACE } });
  await project.waybill(['build', ...FROM_SPEC, '--out', 'c.json']);
  expect(project.read('c.json')).toMatch(/waybill-manifest .*GET \/ping/);
});

test.each([
  ['remove', { target: '$', remove: '$.event' }],
  ['disable', { target: '$', set: { '$.event[0].disabled': true } }],
])('a rule cannot %s the shared code', async (_, rule) => {
  const { server, run } = await setUp(rule);
  await run();
  expect(server.routes()).toEqual(['GET /ping']);
});

describe.each([
  ['removes the scripts', { target: PING, remove: '$.event' }],
  ['empties the test script', { target: PING, set: { '$.event[1].script.exec': [] } }],
  ['disables the test script', { target: PING, set: { '$.event[1].disabled': true } }],
])('after a rule that %s', (_, rule) => {
  test('the request does not pass', async () => {
    const { ping } = await (await setUp(rule)).run();
    expect(ping()).toMatchObject({ verdict: 'skipped', reason: 'it was sent, but nothing checked the reply' });
  });

  test('a build warns with its line', async () => {
    const { project } = await setUp(rule);
    const { stderr } = await project.waybill(['build', ...FROM_SPEC, '--out', 'c.json']);
    expect(stderr).toMatch(/o\.json:4: .*1 request: "Ping" \[checks-removed\]/);
  });
});

test('publish warns too', async () => {
  const { publish } = await publishing();
  const { err } = await publish({ spec, overrides: { overrides: [{ target: PING, remove: '$.event[1]' }] } });
  expect(err).toContain('[checks-removed]');
});

test("checks of the user's own replace waybill's, and the result says so", async () => {
  const { ping } = await (await setUp({ target: PING, set: { '$.event[1]': ownCheck } })).run();
  expect(ping()).toMatchObject({ verdict: 'passed', warnings: [{ actual: expect.stringContaining('did not run') }] });
});

test('a script that is added draws no warning', async () => {
  const { output } = await (await setUp({ target: PING, set: { '$.event[2]': ownCheck } })).run();
  expect(output).not.toMatch(/warning/i);
});

test('after any rules on its scripts a request is prepared, and is judged or warned of', async () => {
  const built = await build([step('GET /ping')]);
  const setting = (paths, values) => fc.tuple(fc.constantFrom(...paths), fc.constantFrom(...values));
  const edit = fc.oneof(
    setting(['$.event'], [[], [sign], [ownCheck], [sign, ownCheck]]),
    setting(['$.event[0]', '$.event[-1]', '$.event[*]'], [sign, ownCheck]),
    setting(['$.event[0].script.exec', '$.event[-1].script.exec', '$.event[-1].script.exec[0]'], ['', TRACE]),
    setting(['$.event[0].disabled', '$.event[-1].disabled', '$.event[*].listen'], [true]),
  );
  const toRule = ([path, value]) => ({ target: '$.item[0].item[0]', set: { [path]: value }, placeOf: () => undefined });
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const { edited, warnings } = withTargets([built], edits.map(toRule));
      const enabled = requestsOf(edited[0])[0].item.event.filter(({ disabled }) => !disabled);
      const codeOf = (listen) => enabled.filter((one) => one.listen === listen).map(scriptText);
      expect(codeOf('prerequest').join()).toContain('waybill.prepare(');
      expect(codeOf('test').join().includes('waybill.judge(') || warnings.length > 0).toBe(true);
    }),
    { seed: 1, numRuns: 200 },
  );
});

describe('a built file that was edited by hand', () => {
  async function runEdited(edit) {
    const { server, project, run } = await setUp();
    await project.waybill(['build', ...FROM_SPEC, '--out', 'c.json']);
    const collection = JSON.parse(project.read('c.json'));
    const ping = collection.item.flatMap(({ item }) => item).find(({ name }) => name === 'Ping');
    edit(ping, collection);
    return { server, ...(await run([project.write('c.json', collection)])) };
  }

  test.each([
    ['has no scripts', (ping) => delete ping.event],
    ['has lost its test script', (ping) => ping.event.pop()],
    ['never reaches its checks', (ping) => ping.event[1].script.exec.unshift('if (false)')],
  ])('does not pass a request that %s', async (_, edit) => {
    expect((await runEdited(edit)).ping().verdict).toBe('skipped');
  });

  test("warns of a request that has only the user's checks", async () => {
    const { stderr } = await runEdited((ping) => (ping.event = [ownCheck]));
    expect(stderr).toMatch(/c\.json: .*"Ping" \[checks-removed\]/);
  });

  test('sends nothing without the shared code', async () => {
    const { code, server } = await runEdited((_, collection) => delete collection.event);
    expect({ code, sent: server.routes() }).toEqual({ code: 2, sent: [] });
  });
});
