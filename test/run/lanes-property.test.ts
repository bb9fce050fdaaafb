// For any API, faults, delays and added scripts, lanes give the results of a plain run.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { readJournal } from '../../src/journal/index.js';
import { listTests, runSuites, startThreads } from '../../src/run/index.js';
import { MAX_WAIT_VARIABLE } from '../../src/runtime/index.js';
import { int, json, listOf, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { script, suiteOf } from './running.js';

const sideRequest = (path, then) =>
  `pm.sendRequest(pm.variables.get('baseUrl') + '${path}', (_, reply) => { ${then} });`;
const wantsOk = "pm.test('side', () => pm.expect(reply.code).to.equal(200));";

const SCRIPTS = [
  sideRequest('/side/200', wantsOk),
  sideRequest('/side/500', wantsOk),
  sideRequest('/side/200', sideRequest('/side/500', wantsOk)),
  `setTimeout(() => { ${sideRequest('/side/500', wantsOk)} }, 5);`,
  "setTimeout(() => pm.test('timer', () => pm.expect(1).to.equal(2)), 15);",
  "const tick = setInterval(() => { clearInterval(tick); pm.test('interval', () => {}); }, 10);",
  `const jar = pm.cookies.jar();
    jar.set('http://jar.test', 'a', '1', () => jar.getAll('http://jar.test', () => pm.test('jar', () => {})));`,
  "throw new Error('boom');",
];

const FAULTS = {
  none: undefined,
  error: { status: 500 },
  drift: { json: { id: 'text' } },
  'hang up': 'hang up',
  upgrade: { status: 101, headers: { connection: 'Upgrade', upgrade: 'websocket' } },
};

const operation = fc.record({
  fault: fc.oneof(fc.constant('none'), fc.constant('none'), fc.constantFrom(...Object.keys(FAULTS))),
  delayMs: fc.nat(15),
  added: fc.option(fc.tuple(fc.constantFrom('prerequest', 'test'), fc.constantFrom(...SCRIPTS)), { freq: 2 }),
});
const resource = fc.record(
  { create: operation, list: operation, read: operation, remove: operation },
  { requiredKeys: ['create', 'remove'] },
);
const scenario = fc.record({
  resources: fc.array(resource, { minLength: 2, maxLength: 4 }),
  /** A token that lives for a millisecond is renewed for nearly every request. */
  tokenSeconds: fc.constantFrom(undefined, 0.001, 0.05),
  sideDelayMs: fc.integer({ min: 5, max: 25 }),
  concurrency: fc.integer({ min: 2, max: 4 }),
});

const NAMES = ['cats', 'dogs', 'hens', 'owls'];
const thing = record({ id: int });

/** The operations by their routes, each with its part of the spec. */
function operationsOf({ resources }) {
  const entries = resources.flatMap(({ create, list, read, remove }, index) => {
    const path = `/${NAMES[index]}`;
    const requestBody = json(record({ colour: text }));
    return [
      [`POST ${path}`, create, { requestBody, responses: { 201: json(thing) } }],
      [`GET ${path}`, list, { responses: { 200: json(listOf(thing)) } }],
      [`GET ${path}/{id}`, read, { responses: { 200: json(thing) } }],
      [`DELETE ${path}/{id}`, remove, {}],
    ];
  });
  const chosen = entries.filter(([, behaviour]) => behaviour);
  return new Map(chosen.map(([route, behaviour, declared]) => [route, { ...behaviour, declared }]));
}

async function buildFor(given) {
  const operations = operationsOf(given);
  const oauth = { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } };
  const security = given.tokenSeconds && { securitySchemes: { oauth }, security: [{ oauth: [] }] };
  const routes = [...operations].map(([route, { declared }]) => [route, declared]);
  const project = makeProject({ 'api.json': openapi(Object.fromEntries(routes), security) });
  await project.waybill(['build', '--spec', 'api.json', '--out', 'built.json']);
  const collection = JSON.parse(project.read('built.json'));
  for (const { item, operation, role } of listTests(collection)) {
    const added = role === 'test' && operations.get(operation.key).added;
    if (added) item.event.push(script(...added));
  }
  return collection;
}

function serve(given) {
  const operations = operationsOf(given);
  return startServer(async ({ method, path, headers }) => {
    const [, name, id] = path.split('/');
    const { fault, delayMs = given.sideDelayMs } = operations.get(`${method} /${name}${id ? '/{id}' : ''}`) ?? {};
    await sleep(delayMs);
    if (name === 'token') return { json: { access_token: 'a-good-token', expires_in: given.tokenSeconds } };
    if (name === 'side') return { status: Number(id) };
    if (given.tokenSeconds && headers.authorization !== 'Bearer a-good-token') return { status: 401 };
    if (FAULTS[fault]) return FAULTS[fault];
    if (method === 'DELETE') return { status: 204 };
    const found = { id: NAMES.indexOf(name) + 1 };
    return { status: method === 'POST' ? 201 : 200, json: method === 'GET' && !id ? [found] : found };
  });
}

/** All that must not depend on lanes. How many tokens are fetched may. */
async function outcomeOf(given, collection, concurrency, threads) {
  const server = await serve(given);
  const { dir } = makeProject();
  const variables = [
    { key: 'auth_oauth', value: 'client:client-secret' },
    { key: MAX_WAIT_VARIABLE, value: '0' },
  ];
  await runSuites([suiteOf(server, collection, { variables })], { reportDir: dir, concurrency }, threads);
  const journal = readJournal([dir]);
  const results = [...journal.results()].map(({ key, verdict, blockedBy, checks, reply }) => {
    return { key, verdict, blockedBy, checks, status: reply?.status };
  });
  const sent = server.routes().filter((route) => route !== 'POST /token');
  return { results, sent: sent.sort(), leftovers: journal.end.leftovers.map(({ step }) => step).sort() };
}

test('lanes give the results of a plain run', async () => {
  // One thread serves all runs, so that Newman loads once and all lanes share a sandbox.
  const { openLane, close } = startThreads(2);
  onTestFinished(close);
  const threads = { openLane, close: async () => {} };
  const isLikePlain = fc.asyncProperty(scenario, async (given) => {
    const collection = await buildFor(given);
    const [plain, lanes] = await Promise.all([
      outcomeOf(given, structuredClone(collection), 1),
      outcomeOf(given, collection, given.concurrency, threads),
    ]);
    expect(lanes).toEqual(plain);
  });
  await fc.assert(isLikePlain, { numRuns: 6, endOnFailure: true });
});
