// A built collection is safe outside `waybill run`.
import { expect, test } from 'vitest';
import { build, capture, editScripts, runCollection, step } from '../collection/harness.js';
import { startServer } from '../support/server.js';

const answer = () => ({ status: 201, json: { id: 7, token: 'of-one-server' } });
const create = step('POST /notes', { captures: [capture('id', '$.id')] });

/** Sets the base URL before the steps at these positions, as a user does who switches environment. */
function switching(collection, urls) {
  for (const [position, url] of Object.entries(urls)) {
    collection.item[0].item[position].event[0].script.exec.unshift(`pm.environment.set('baseUrl', '${url}');`);
  }
  return collection;
}

test('an id never goes to another server, and is still there on the way back', async () => {
  const [staging, production] = [await startServer(answer), await startServer(answer)];
  const collection = await build([create, step('DELETE /notes/{{id}}'), step('PUT /notes/{{id}}')]);
  await runCollection(switching(collection, { 1: production.url, 2: staging.url }), { baseUrl: staging.url });

  expect(production.routes()).toEqual([]);
  expect(staging.routes()).toEqual(['POST /notes', 'PUT /notes/7']);
});

const withoutExecution = (script) =>
  `(function (pm) {\n${script}\n})(Object.create(pm, { execution: { value: undefined } }));`;

test('a runner without skipRequest sends nothing that is skipped or blocked, and fails for it', async () => {
  const server = await startServer(answer);
  const steps = [step('DELETE /users', { skip: 'unsafe' }), step('DELETE /notes/{{id}}'), step('GET /ping')];
  const collection = await editScripts(await build(steps), withoutExecution);
  const { failed } = await runCollection(collection, { baseUrl: server.url });

  expect(server.routes()).toEqual(['GET /ping']);
  expect(failed).toEqual(['DELETE /users', 'DELETE /notes/{{id}}']);
});

test('a runner that cannot repeat a request judges its first reply', async () => {
  const server = await startServer(() => ({ status: 429 }));
  const collection = await editScripts(await build([step('GET /ping')]), withoutExecution);

  expect((await runCollection(collection, { baseUrl: server.url })).failed).toEqual(['GET /ping']);
});
