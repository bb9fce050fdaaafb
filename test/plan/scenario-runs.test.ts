import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { int, json, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { answers, takes } from './planning.js';

const jar = record({ id: int, label: text, coins: int });
const spec = openapi({
  'POST /jars': { operationId: 'addJar', ...takes(record({ label: text })), responses: { 201: json(jar) } },
  'GET /jars/{id}': { operationId: 'getJar', ...answers(jar) },
  'POST /jars/{id}/coins': { operationId: 'addCoins', ...takes(record({ count: int })), ...answers(jar) },
  'DELETE /jars/{id}': { operationId: 'removeJar' },
  'GET /ping': { operationId: 'ping' },
});

const OVERRIDES = `scenarios:
  - name: Coins add up
    fixture: an-owner
    steps:
      - { operation: addJar, body: { $.label: same } }
      - { operation: addJar, name: No label, body: { $.label: "" }, expect: { status: 400 } }
      - { operation: getJar, capture: { before: $.coins } }
      - operation: addCoins
        headers: { X-Owner: "{{owner}}" }
        body: { $.count: 3 }
        expect: { that: body.coins === vars.before + 3 }
      - { operation: getJar, name: They stay, expect: { body: { $.coins: 3 } } }
  - name: The label is free again
    fixture: an-owner
    steps:
      - { operation: addJar, body: { $.label: same } }
      - { operation: removeJar }
      - { operation: getJar, expect: { status: 404 } }
invariants:
  - { name: No debts, body: { $..coins: { minimum: 0 } } }
fixtures:
  an-owner:
    setup: [{ name: Add the owner, request: { method: POST, url: /owners }, capture: { owner: $.id } }]
    teardown: [{ request: { method: DELETE, url: "/owners/{{owner}}" } }]
`;

/** It has room for one owner, and for one jar with the label "same". */
async function startPantry(spoil = () => undefined) {
  const records = new Map();
  let lastId = 0;
  const add = (route, fields) => {
    if ([...records.values()].some(({ label }) => /same|owner/.test(label) && label === fields.label))
      return { status: 409 };
    records.set(`${route}/${++lastId}`, { id: lastId, ...fields });
    return { status: 201, json: { id: lastId, ...fields } };
  };
  const server = await startServer(async (request) => {
    const { method, path, json: body } = request;
    const found = records.get(path.replace(/\/coins$/, ''));
    const spoilt = await spoil(request, found);
    if (spoilt) return spoilt;
    if (path === '/ping') return { status: 204 };
    if (path === '/owners') return add(path, { label: 'owner' });
    if (path === '/jars') return body.label ? add(path, { label: body.label, coins: 0 }) : { status: 400 };
    if (!found) return { status: 404 };
    if (method === 'POST') found.coins += body.count;
    return method === 'DELETE' && records.delete(path) ? { status: 204 } : { json: found };
  });
  return { ...server, left: () => [...records.keys()] };
}

const INPUTS = ['--spec', 'api.json', '--overrides', 'o.yaml'];

function open(overrides = OVERRIDES, files = {}) {
  const project = makeProject({ 'api.json': spec, 'o.yaml': overrides, ...files });
  const run = (server, flags = [], inputs = INPUTS) =>
    project.waybill(['run', ...inputs, '--base-url', server.url, ...flags]);
  return {
    ...project,
    run,
    build: (inputs = INPUTS) => project.waybill(['build', ...inputs, '--out', 'built.json']),
    stock: (server) => project.runInNewman('built.json', { baseUrl: server.url }),
    /** Those that did not pass, in the last run. */
    verdicts: () =>
      project
        .readNdjson('waybill-report/journal.ndjson')
        .filter(({ verdict = 'passed' }) => verdict !== 'passed')
        .map(({ key, verdict }) => `${key}: ${verdict}`),
  };
}

test('scenarios pass and leave nothing, in waybill and in stock Newman, with the same requests', async () => {
  const [project, ours, stock] = [open(), await startPantry(), await startPantry()];
  await project.build();
  const ended = await Promise.all([project.run(ours), project.stock(stock)]);
  for (const { code, output } of ended) expect(code, output).toBe(0);
  expect(stock.routes()).toEqual(ours.routes());
  expect(ours.left()).toEqual([]);
  expect(ours.seen.flatMap(({ headers }) => headers['x-owner'] ?? [])).toEqual(['2']);
  expect(ended[0].stderr).not.toContain('warning');
});

const refusesCoins = ({ headers }) => headers['x-owner'] && { status: 409 };

test('a failed step blocks the rest of its scenario, and the next one starts clean', async () => {
  const [project, ours, stock] = [open(), await startPantry(refusesCoins), await startPantry(refusesCoins)];
  await project.build();
  const ended = await Promise.all([project.run(ours), project.stock(stock)]);
  expect(ended.map(({ code }) => code)).toEqual([1, 1]);
  expect(project.verdicts()).toEqual(['Coins add up › addCoins: failed', 'Coins add up › They stay: blocked']);
  expect(stock.routes()).toEqual(ours.routes());
  expect([ours.left(), stock.left()]).toEqual([[], []]);
});

test('after --bail the fixture in hand is cleared, and the next is never loaded', async () => {
  const server = await startPantry(refusesCoins);
  const { code } = await open().run(server, ['--bail']);
  expect([code, server.left()]).toEqual([1, []]);
  expect(server.routes().filter((route) => route.includes('/owners'))).toEqual(['POST /owners', 'DELETE /owners/2']);
});

test('so it is after Ctrl-C', async () => {
  const server = await startPantry(({ headers }) => void (headers['x-owner'] && running.child.kill('SIGINT')));
  const running = open().spawn(['run', ...INPUTS, '--base-url', server.url]);
  expect([(await running).code, server.left()]).toEqual([130, []]);
});

test('a fixture that fails blocks every step', async () => {
  const [project, server] = [open(), await startPantry(({ path }) => path === '/owners' && { status: 500 })];
  await project.run(server, ['--folder', 'The label is free again']);
  expect(server.routes()).toEqual(['POST /owners']);
  expect(project.verdicts().map((line) => line.split(': ').at(-1))).toEqual(['failed', ...Array(4).fill('blocked')]);
});

test('a record that is wrongly accepted is removed', async () => {
  const server = await startPantry((request) => void (request.json?.label === '' && (request.json.label = 'x')));
  const project = open();
  await project.run(server, ['--folder', 'Coins add up']);
  expect([project.verdicts()[0], server.left()]).toEqual(['Coins add up › No label: failed', []]);
});

test('--read-only sends no write of a scenario or a fixture, from a spec or from a built collection', async () => {
  const [project, server] = [open(), await startPantry()];
  await project.build();
  for (const inputs of [INPUTS, ['--collection', 'built.json']]) {
    const { code, output } = await project.run(server, ['--read-only'], inputs);
    expect(
      project.verdicts().filter((line) => line.includes('›') && !line.endsWith('skipped')),
      output,
    ).toEqual([]);
    expect(code).toBeLessThan(2);
  }
  expect(new Set(server.seen.map(({ method }) => method))).toEqual(new Set(['GET']));
});

test('in lanes and shards each scenario runs once, and alone', async () => {
  const [project, lanes, shards] = [open(), await startPantry(), await startPantry()];
  const ended = await Promise.all([
    project.run(lanes, ['--concurrency', '4']),
    ...[1, 2].map((index) => project.run(shards, ['--shard', `${index}/2`, '--report-dir', `shard${index}`])),
  ]);
  for (const { code, output } of ended) expect(code, output).toBe(0);
  expect(lanes.routes().indexOf('POST /owners')).toBe(5);
  expect(shards.routes().filter((route) => route === 'POST /owners')).toHaveLength(2);
  expect([lanes.left(), shards.left()]).toEqual([[], []]);
});

test('an invariant fails the reply that breaks it, and one that no reply met is warned of', async () => {
  const server = await startPantry(
    ({ method }, found) => method === 'GET' && found && { json: { ...found, coins: -1 } },
  );
  const project = open(`invariants:
  - { name: No debts, body: { $..coins: { minimum: 0 } } }
  - { name: Mistyped, body: { $..cions: { minimum: 0 } } }
  - { name: Elsewhere, operation: addJar, that: body.coins === 0 }
`);
  const { stdout, stderr } = await project.run(server);
  expect(project.verdicts()).toEqual(['GET /jars/{id}: failed']);
  expect(stdout).toContain('No debts');
  expect(stderr.match(/warning: .*/g)).toEqual([expect.stringMatching(/o\.yaml:3: .*"Mistyped".*\$\.\.cions/)]);
});

test('a variable in an invariant that nothing sets is bad input', async () => {
  const server = await startPantry();
  const { code, stderr } = await open('invariants:\n  - name: A\n    body: { $.coins: { maximum: "{{most}}" } }').run(
    server,
  );
  expect([code, server.seen]).toEqual([2, []]);
  expect(stderr).toContain('o.yaml:3: Nothing sets {{most}}');
});

const PLAIN = `scenarios:
  - name: Plain
    fixture: an-owner
    steps:
      - { request: { method: POST, url: /jars, body: { label: "{{owner}}" } }, capture: { jar: $.id } }
      - { name: Read, request: { url: "/jars/{{jar}}" }, expect: { body: { $.coins: 1 } } }
      - { request: { method: DELETE, url: "/jars/{{jar}}" } }
${OVERRIDES.slice(OVERRIDES.indexOf('invariants:'))}`;
const handWritten = {
  info: { name: 'Mine', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
  item: [{ name: 'Ping', request: { method: 'GET', url: '{{baseUrl}}/ping' } }],
};
const BESIDE = ['--collection', 'mine.json', '--overrides', 'o.yaml'];

test('plain scenarios and invariants work beside a hand-written collection', async () => {
  const owes = ({ path }) => path === '/ping' && { json: { coins: -1 } };
  const [project, ours, stock] = [
    open(PLAIN, { 'mine.json': handWritten }),
    await startPantry(owes),
    await startPantry(owes),
  ];
  await project.build(BESIDE);
  const [, { output }] = await Promise.all([project.run(ours, [], BESIDE), project.stock(stock)]);
  expect(project.verdicts()).toEqual([expect.stringMatching(/Ping: failed/), 'Plain › Read: failed']);
  expect(ours.routes()).toEqual([
    'GET /ping',
    'POST /owners',
    'POST /jars',
    'GET /jars/2',
    'DELETE /jars/2',
    'DELETE /owners/1',
  ]);
  expect(stock.routes()).toEqual(ours.routes());
  expect(output).toMatch(/AssertionError +No debts/);
});

test('a scenario of operations is refused there', async () => {
  const server = await startPantry();
  const { code, stderr } = await open(OVERRIDES, { 'mine.json': handWritten }).run(server, [], BESIDE);
  expect([code, server.seen]).toEqual([2, []]);
  expect(stderr).toMatch(/o\.yaml:5: .*operation-needs-spec/);
});

test('a command runs in the folder of its file, and only `run` runs it', async () => {
  const node = JSON.stringify(process.execPath);
  const project = open(OVERRIDES, {
    'db/seed.cjs': "require('fs').appendFileSync('log', process.argv[2] + process.env.WAYBILL_VAR_size)",
    'db/o.yaml': `variables: { size: 3 }
scenarios:
  - { name: One, fixture: rows, steps: [{ operation: ping }] }
  - { name: Two, fixture: rows, steps: [{ operation: ping }] }
fixtures:
  rows:
    setup: [{ command: '${node} seed.cjs in' }]
    teardown: [{ command: '${node} seed.cjs out' }]
`,
  });
  const [inputs, server] = [['--spec', 'api.json', '--overrides', 'db/o.yaml', '--only', 'ping'], await startPantry()];
  const { stderr } = await project.build(inputs);
  expect(stderr.match(/db\/o\.yaml:\d+(?=.*command-needs-run)/g)).toEqual(['db/o.yaml:7', 'db/o.yaml:8']);
  expect((await project.waybill(['plan', ...inputs])).stdout).toMatch(
    /\$ .* seed\.cjs in {2}Local command {2}\(setup\)/,
  );
  await project.stock(server);
  expect([existsSync(project.path('db/log')), server.routes()]).toEqual([false, ['GET /ping']]);

  const { code, output } = await project.run(server, [], inputs);
  expect([code, project.read('db/log')], output).toEqual([0, 'in3out3in3out3']);
});
