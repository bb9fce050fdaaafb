import { expect, test } from 'vitest';
import { toCollection, withUserSteps } from '../../src/collection/index.js';
import { loadOverrides } from '../../src/overrides/index.js';
import { makePlan, planUserSteps } from '../../src/plan/index.js';
import { apiOf } from '../support/load.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { startServer } from '../support/server.js';
import { collectionOf, request, run, suiteOf } from './running.js';

const FRAME = `
setup: [{ name: Open, request: { method: POST, url: /open } }]
teardown: [{ name: Close, request: { method: POST, url: /close } }]
`;

const spec = openapi(
  {
    'POST /pets': {
      summary: 'Add',
      requestBody: json(record({ name: text })),
      responses: { 201: json(named('Pet')) },
    },
    'GET /pets': { summary: 'List', responses: { 200: json(listOf(named('Pet'))) } },
    'GET /pets/{id}': { summary: 'Read', operationId: 'readPet', responses: { 200: json(named('Pet')) } },
    'DELETE /pets/{id}': { summary: 'Remove' },
    'GET /time': { summary: 'Time' },
  },
  { schemas: { Pet: record({ id: int, name: text }) } },
);

const overridesOf = (yaml) => loadOverrides(['o.yaml'], makeProject({ 'o.yaml': yaml }).dir);

async function built(more = '') {
  const api = await apiOf(spec);
  return toCollection(makePlan(api, await overridesOf(FRAME + more)), api);
}

/** `meddle` sees each route first, and may answer it. */
function petShop(meddle = () => undefined) {
  const pet = { id: 7, name: 'Rex' };
  const answers = {
    'POST /pets': { status: 201, json: pet },
    'GET /pets': { json: [pet] },
    'GET /pets/7': { json: pet },
  };
  return startServer(
    ({ method, path }) => meddle(`${method} ${path}`) ?? answers[`${method} ${path}`] ?? { status: 204 },
  );
}

const without = (verdict, results) => results.filter((it) => it.verdict !== verdict).map(({ name }) => name);

test('--bail jumps to Teardown, and what it skips is the same tests as in a whole run', async () => {
  const collection = await built('overrides: [{ operation: readPet, case: 42 }]');
  let total;
  const whole = await run(suiteOf(await petShop(), collection), { onStart: (live) => (total = live.total) });
  expect([without('passed', whole.results), whole.results.length]).toEqual([[], total]);

  const server = await petShop((route) => (route === 'GET /pets' ? { status: 500 } : undefined));
  const { results, named: by, journal } = await run(suiteOf(server, collection), { bail: true });
  expect(server.routes().slice(-4)).toEqual(['POST /pets', 'GET /pets', 'DELETE /pets/7', 'POST /close']);
  const identities = (list) =>
    list
      .filter(({ role }) => role !== 'cleanup')
      .map(({ key, role, operation, cases }) => [key, role, operation, cases]);
  expect(identities(results)).toEqual(identities(whole.results));
  expect(by.Read).toMatchObject({
    verdict: 'skipped',
    reason: '--bail stopped the run at "List"',
    cases: { case: ['42'] },
  });
  expect(journal.end).toMatchObject({ stopped: 'bail', leftovers: [] });
});

test('a signal lets a create finish, and the record is deleted; later iterations and suites never begin', async () => {
  const stop = new AbortController();
  let live, undeleted;
  const server = await petShop((route) => {
    if (route === 'POST /pets') stop.abort();
    if (route === 'DELETE /pets/7') undeleted = live.leftovers();
  });
  const suites = [suiteOf(server, await built()), suiteOf(server, await built(), { name: 'Later' })];
  const options = { signal: stop.signal, iterationCount: 2, onStart: (it) => (live = it) };
  const { results, journal } = await run(suites, options);
  expect(server.routes().filter((route) => route !== 'GET /time')).toEqual([
    'POST /open',
    'POST /pets',
    'DELETE /pets/7',
    'POST /close',
  ]);
  expect(undeleted).toMatchObject([{ step: 'Open' }, { suite: 'Mine', step: 'Add', resource: 'pet' }]);
  expect(results.filter(({ role }) => role !== 'cleanup')).toHaveLength(live.total);
  expect(journal.end).toMatchObject({ stopped: 'interrupt', leftovers: [] });
});

test('a signal ends a retry, and a record that Teardown cannot delete is listed', async () => {
  const stop = new AbortController();
  let reads = 0;
  const server = await petShop((route) => {
    if (route === 'GET /pets/7' && ++reads === 2) stop.abort();
    return route.endsWith('/pets/7') ? { status: 500 } : undefined;
  });
  const collection = await built('overrides: [{ operation: readPet, retry: { for: 10m, every: 10ms } }]');
  const { results, journal } = await run(suiteOf(server, collection), { signal: stop.signal });
  expect(server.routes().slice(-4)).toEqual(['GET /pets/7', 'GET /pets/7', 'DELETE /pets/7', 'POST /close']);
  expect(results.filter(({ name }) => name === 'Read')).toMatchObject([{ verdict: 'skipped' }]);
  expect(journal.end.leftovers.map(({ identity }) => Object.values(identity))).toEqual([[7]]);
});

test('a signal before the first request sends nothing, not even Teardown', async () => {
  const server = await petShop();
  const { results, journal } = await run(suiteOf(server, await built()), { signal: AbortSignal.abort() });
  expect([server.routes(), without('skipped', results), journal.end.stopped]).toEqual([[], [], 'interrupt']);
});

test('a listener that throws is heard of only after Teardown', async () => {
  const server = await petShop();
  const onResult = ({ name }) => {
    if (name === 'Add') throw new Error('broken pipe');
  };
  await expect(run(suiteOf(server, await built()), { onResult })).rejects.toThrow('broken pipe');
  expect(server.routes().slice(-3)).toEqual(['POST /pets', 'DELETE /pets/7', 'POST /close']);
});

test('--read-only on a ready-built collection sends no write but the user’s own, and blocks nothing', async () => {
  const server = await petShop();
  const { named: by, journal } = await run(suiteOf(server, await built()), { readOnly: true });
  expect(server.routes().filter((route) => !route.startsWith('GET'))).toEqual(['POST /open', 'POST /close']);
  expect([by.Add, by.List, by.Read].map(({ verdict }) => verdict)).toEqual(['skipped', 'passed', 'skipped']);
  expect([by.Add.reason, journal.counts.blocked]).toEqual([expect.stringContaining('--read-only'), 0]);
});

test('--read-only tells the user’s setup from a create that several folders share', async () => {
  const made = { requestBody: json(record({ name: text })), responses: { 201: json(record({ id: int })) } };
  const api = await apiOf(
    openapi({
      'POST /logins': { operationId: 'logIn', summary: 'Log in' },
      'POST /owners': made,
      'GET /owners/{id}': {},
      'POST /cars': { ...made, requestBody: json(record({ ownerId: int })) },
    }),
  );
  const plan = makePlan(api, await overridesOf('setup: [{ operation: logIn }]'));
  expect(plan.setup.map(({ operation }) => operation)).toEqual(['POST /logins', 'POST /owners']);
  const server = await petShop();
  const { results } = await run(suiteOf(server, await toCollection(plan, api)), { readOnly: true });
  expect([server.routes(), without('skipped', results)]).toEqual([['POST /logins'], ['Log in']]);
});

test('--folder brings Setup and Teardown along, and a redirect is not followed', async () => {
  const server = await petShop((route) =>
    route === 'GET /time' ? { status: 302, headers: { location: '/x' } } : undefined,
  );
  const { named: by } = await run(suiteOf(server, await built()), { folder: ['Time'] });
  expect([server.routes(), by.Time.reply.status]).toEqual([['POST /open', 'GET /time', 'POST /close'], 302]);
});

test('a hand-written script that ends the run still reaches the user’s teardown', async () => {
  const server = await petShop();
  const mine = collectionOf([request('GET /a', { test: 'postman.setNextRequest(null);' }), request('GET /b')]);
  await run(suiteOf(server, withUserSteps(mine, planUserSteps(await overridesOf(FRAME)))));
  expect(server.routes()).toEqual(['POST /open', 'GET /a', 'POST /close']);
});
