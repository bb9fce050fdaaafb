import { expect, test } from 'vitest';
import { int, listOf, named, record, text } from '../support/openapi.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

const users = { 'GET /users': answers(listOf(record({ id: int }))), 'GET /users/{id}': {} };
const pet = record({ 'id?': int });

test.each([
  ['DELETE /users/{id}', {}],
  ['PATCH /users/{id}', {}],
  ['PUT /users/{id}', {}],
  ['POST /users/{id}/ban', {}],
  ['POST /users/{id}/emails', answers(int, 201)],
  ['POST /users/ban', takes(record({ userId: int }))],
  ['PUT /users/{id}/pets/{petId}', {}],
  ['DELETE /pets', {}],
  ['PUT /pets', { ...takes(pet), ...answers(listOf(pet)) }],
  ['PUT /settings', {}],
  ['POST /settings', { operationId: 'updateSettings' }],
  ['POST /admin/reset', {}],
  ['POST /shutdown', {}],
  ['POST /caches', { summary: 'Flush all caches' }],
  ['POST /refund', takes(record({ paymentId: int }))],
  ['GET /users/{id}/delete', {}],
  ['GET /logout', {}],
])('%s is skipped, until it is named or the target is disposable', async (route, operation) => {
  const operations = { ...users, ...crud('/pets'), [route]: operation };
  const skipOf = async (options) => (await planFor(operations, options)).whySkipped(route);
  expect(await skipOf()).toMatch(/name it in an override/);
  expect(await skipOf({ overrides: 'overrides: [{ operation: "*", case: 1 }]' })).toBeDefined();
  expect(await skipOf({ overrides: `overrides: [{ operation: "${route}" }]` })).toBeUndefined();
  expect(await skipOf({ disposable: true })).toBeUndefined();
});

test.each([
  ['POST /pets/{id}/feed', {}],
  ['DELETE /pets/{id}/photos', {}],
  ['PUT /pets', takes(pet)],
  ['POST /users/{id}/search', {}],
  ['POST /feedback', {}],
  ['POST /cancel', takes(record({ petId: int }))],
  ['POST /quote', takes(record({ paymentId: int }))],
  ['GET /restart-policy', {}],
])('%s is sent', async (route, operation) => {
  const plan = await planFor({ ...users, ...crud('/pets'), [route]: operation });
  expect(plan.step(route).skip).toBeUndefined();
});

test('a GET that deletes is a write under --read-only, and serves as the clean-up otherwise', async () => {
  const operations = { 'POST /pets': answers(record({ id: int }), 201), 'GET /pets/{id}/delete': {} };
  expect((await planFor(operations, { readOnly: true })).whySkipped('GET /pets/{id}/delete')).toMatch(/read-only/);
  expect((await planFor(operations)).outline.Teardown).toEqual(['cleanup: GET /pets/{id}/delete']);
});

test('a PUT creates in a collection only under a name that no other record has', async () => {
  const creating = (fields) => ({
    'PUT /views': { summary: 'Create a view', ...takes(record(fields)), ...answers(record({ id: int })) },
    'DELETE /views/{id}': {},
  });
  expect((await planFor(creating({ name: text }))).outline.Views).toEqual(['PUT /views', 'DELETE /views/{id}']);
  expect((await planFor(creating({ size: int }))).whySkipped('PUT /views')).toMatch(/could overwrite/);
});

test('a child of a foreign parent is created if it can be deleted again', async () => {
  const plan = await planFor({ ...users, ...crud('/users/{user}/keys') });
  expect(plan.steps.filter(({ skip }) => skip)).toEqual([]);
  expect(plan.outline.Teardown).toEqual(['cleanup: DELETE /users/{user}/keys/{id}']);
});

test('--read-only takes ids from lists, and keeps the writes of the user', async () => {
  const plan = await planFor(crud('/pets'), {
    readOnly: true,
    overrides: 'setup: [{ request: { method: POST, url: /login } }]',
  });
  expect(plan.outline).toEqual({ Setup: ['setup: POST /login'], Pets: ['GET /pets', 'GET /pets/{id}'] });
  expect(plan.origin('GET /pets/{id}', 'path.id')[1]).toBe('GET /pets');
});

test('--disposable sends the destructive last, the worst at the end, with examples to fall back on', async () => {
  const plan = await planFor(
    { 'POST /shutdown': {}, 'DELETE /users': {}, 'DELETE /users/{id}': {}, ...users },
    { disposable: true },
  );
  expect(plan.folders.at(-1).last).toBe(true);
  expect(plan.outline.Destructive).toEqual(['DELETE /users/{id}', 'DELETE /users', 'POST /shutdown']);
  expect(Object.values(plan.step('GET /users/{id}').fallbacks)).toEqual([1]);
});

test('a create that is skipped leaves its record to nobody', async () => {
  const plan = await planFor(crud('/pets'), { overrides: 'overrides: [{ operation: POST /pets, skip: full }]' });
  expect(plan.outline).toEqual({ Pets: ['GET /pets', 'GET /pets/{id}'] });
});

test('naming a write without giving its record is a warning', async () => {
  const plan = await planFor(
    { ...users, 'DELETE /users/{id}': {} },
    { overrides: 'overrides: [{ operation: "DELETE /users/{id}", case: 3 }]' },
  );
  expect(plan.warnings.map(({ code }) => code)).toEqual(['foreign-record']);
});

test('a user that was only added to a team is not the run’s to delete', async () => {
  const adds = { ...takes(record({ userId: int })), ...answers(record({ id: int }), 201) };
  const plan = await planFor({
    ...users,
    ...crud('/teams'),
    'POST /teams/{team}/users': adds,
    'DELETE /users/{id}': {},
  });
  expect(plan.step('DELETE /users/{id}').skip).toBeDefined();
  expect(plan.outline.Teardown).toEqual(['cleanup: DELETE /teams/{id}']);
});

test('a second route that creates from the same schema is cleaned up too, before its parent', async () => {
  const create = { ...takes(named('NewPet')), ...answers(record({ id: int }), 201) };
  const operations = { ...crud('/pets'), 'POST /pets': create, ...crud('/shops'), 'POST /shops/{shop}/pets': create };
  const plan = await planFor(operations, { schemas: { NewPet: record({ age: int }) } });
  expect(plan.step('POST /shops/{shop}/pets').creates).toMatchObject({
    resource: 'pet',
    identity: { leftoverPetId: '{{shopPetId}}' },
  });
  expect(plan.outline.Teardown).toEqual(['cleanup: DELETE /pets/{id}', 'cleanup: DELETE /shops/{id}']);
});

test.each([
  ['DELETE /charts/{id}', { ...inPath('id', int), description: 'The id of the issue' }],
  ['DELETE /milestones/{number}', inPath('number', int)],
  ['DELETE /issues/images/{imageId}', inPath('imageId', int)],
  ['DELETE /issues/images/{id}', inPath('id', int)],
])('%s is neither sent nor a clean-up, since its number may be that of a stranger', async (route, parameter) => {
  const plan = await planFor({
    'POST /issues': answers(record({ id: int, number: int }), 201),
    'GET /issues/{number}': { parameters: [inPath('number', int)] },
    [route]: { parameters: [parameter] },
  });
  expect(plan.whySkipped(route)).toMatch(/did not create/);
  expect(plan.steps.filter(({ skip, request }) => !skip && request.method === 'DELETE')).toEqual([]);
});

test.each([
  [{ groupId: int }, 'unique'],
  [{ id: { ...text, description: 'The id of the new group' } }, 'unique'],
  [{ parentGroupId: int }, 'field-name'],
])('a create takes no listed id for its own: %j', async (fields, rule) => {
  const plan = await planFor({
    'GET /groups': answers(listOf(record({ id: int }))),
    'POST /groups': takes(record(fields)),
    'DELETE /groups/{id}': {},
  });
  expect(plan.step('POST /groups').sources.map((source) => source.rule)).toEqual([rule]);
});

test.each(['/groups', '/user-groups'])(
  'an optional id that only the request to %s tells is made anew, since the clean-up deletes by it',
  async (path) => {
    const plan = await planFor({
      'GET /admin/groups': answers(listOf(record({ id: int }))),
      [`POST ${path}`]: takes(record({ 'groupId?': int })),
      [`DELETE ${path}/{groupId}`]: {},
    });
    expect(plan.body(`POST ${path}`)).toEqual({ groupId: '{{uniqueGroupId}}' });
  },
);
