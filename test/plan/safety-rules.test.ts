// Each safety rule has a test here, or in safety.test.ts, that fails if the rule is deleted.
import { expect, test } from 'vitest';
import { int, listOf, record, text } from '../support/openapi.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

const users = { 'GET /users': answers(listOf(record({ id: int }))), 'GET /users/{id}': {} };
const pet = record({ 'id?': int });
const repos = {
  'POST /repos': { ...takes(record({ name: text })), ...answers(record({ name: text }), 201) },
  'DELETE /repos/{name}': {},
};
const singletons = { 'GET /theme': {}, 'GET /preferences': answers(record({ colour: text })) };
const fixedName = { parameters: [inPath('name', { ...text, pattern: '^main$' })], ...answers(record({}), 201) };

test.each([
  ['overwrite', 'PUT /files/{name}', fixedName],
  ['foreign-parent', 'POST /users/{id}/emails', answers(int, 201)],
  ['bulk-change', 'PUT /pets', { ...takes(pet), ...answers(listOf(pet)) }],
  ['bulk-change', 'PATCH /pets', { ...takes(pet), parameters: [{ in: 'query', name: 'colour', schema: text }] }],
  ['move', 'POST /repos/{name}/rename', {}],
  ['move', 'POST /repos/{name}/transfer', {}],
  ['foreign-path-record', 'PUT /users/{id}/pets/{petId}', {}],
  ['foreign-record', 'DELETE /users/{id}', {}],
  ['global-destructive', 'POST /admin/reset', {}],
  ['global-change', 'PUT /settings', {}],
  ['global-destructive', 'POST /backup/restore/upload', {}],
  ['global-destructive', 'GET /cache/purge/all', {}],
  ['global-change', 'POST /theme', {}],
  ['global-change', 'POST /preferences', answers(record({ colour: text }), 201)],
  ['payment', 'POST /charges', answers(record({ id: int }), 201)],
  ['payment', 'POST /pets/{id}/pay', {}],
  ['payment', 'POST /wallet/withdraw', {}],
  ['claim', 'POST /setup/admin', {}],
  ['credential', 'POST /api-keys', answers(record({ id: int }), 201)],
  ['credential', 'POST /grants', answers(record({ access_token: text }))],
  ['credential', 'POST /runner/token', { summary: 'Get a token' }],
  ['credential', 'POST /tokens/create/{petId}', {}],
  ['made-up-id', 'POST /cancel', takes(record({ orderId: int }))],
  ['foreign-reference', 'POST /notify', takes(record({ userId: int }))],
])('the rule %s skips %s', async (rule, route, operation) => {
  const plan = await planFor({ ...users, ...repos, ...singletons, ...crud('/pets'), [route]: operation });
  expect(plan.step(route).skip).toMatchObject({ kind: 'unsafe', hazard: { rule } });
});

test.each(['/payments', '/tokens', '/restore-points'])(
  'what can be deleted at %s is made, whatever it is called',
  async (route) => {
    const plan = await planFor(crud(route));
    expect(plan.steps.filter(({ skip }) => skip)).toEqual([]);
  },
);

test('a write that an override names does not fall back on a listed record when its create is skipped', async () => {
  const { 'DELETE /payments/{id}': _, ...operations } = { ...crud('/payments'), 'PATCH /payments/{id}': {} };
  const plan = await planFor(operations, { overrides: 'overrides: [{ operation: "PATCH /payments/{id}", case: 4 }]' });
  expect(plan.step('PATCH /payments/{id}').skip).toMatchObject({ kind: 'missing-value', from: 'POST /payments' });
});

test('a record that is addressed by its id may be renamed', async () => {
  const plan = await planFor({ ...crud('/pets'), 'POST /pets/{id}/rename': {} });
  expect(plan.step('POST /pets/{id}/rename').skip).toBeUndefined();
});

test('a POST to an address is held back like a PUT, if the address cannot be made unique', async () => {
  const plan = await planFor({
    'POST /files/{name}': { ...fixedName, summary: 'Create a file' },
    'DELETE /files/{name}': {},
  });
  expect(plan.step('POST /files/{name}').skip).toMatchObject({ hazard: { rule: 'overwrite' } });
});

const files = {
  'PUT /files/{name}': fixedName,
  'GET /files': answers(listOf(record({ name: text }))),
  'GET /files/{name}': {},
};

test('a create that may have overwritten a record gives no value to others, even if --disposable sends it', async () => {
  const plan = await planFor(files, { disposable: true });
  expect(plan.origin('GET /files/{name}', 'path.name')[1]).toBe('GET /files');
});

test('such a create gives its value to others once an override names it', async () => {
  const plan = await planFor(files, { overrides: 'overrides: [{ operation: "PUT /files/{name}" }]' });
  expect(plan.origin('GET /files/{name}', 'path.name')[1]).toBe('PUT /files/{name}');
});

test('a POST that says both "search" and "delete" is no search', async () => {
  const plan = await planFor({ 'POST /search': { summary: 'Delete all that matches' } });
  expect(plan.step('POST /search').skip).toMatchObject({ hazard: { rule: 'global-destructive' } });
});

test('no record that would stay on the server is created just for an optional field', async () => {
  const plan = await planFor({
    'POST /owners': answers(record({ id: int }), 201),
    ...crud('/pets', { 'ownerId?': int }),
  });
  expect(plan.body('POST /pets')).not.toHaveProperty('ownerId');
});

test('a delete that an override skips is not sent as a clean-up either', async () => {
  const plan = await planFor(crud('/pets'), {
    overrides: 'overrides: [{ operation: "DELETE /pets/{id}", skip: true }]',
  });
  expect(plan.teardown).toEqual([]);
});

const probesOf = (plan, operation) =>
  plan.steps.filter((step) => step.probe && step.role === 'test' && step.operation === operation).map(({ key }) => key);

test('a probe of a write sends no id that is just out of bounds', async () => {
  const operations = { ...crud('/owners'), ...crud('/pets', { ownerId: { ...int, maximum: 100 } }) };
  const plan = await planFor(operations, { probes: ['invalid'] });
  expect(probesOf(plan, 'POST /pets').filter((key) => key.includes('ownerId'))).toEqual([
    'POST /pets [$.ownerId missing]',
    'POST /pets [$.ownerId of a wrong type]',
  ]);
});

test('a probe of a write takes no example for a path parameter', async () => {
  const mode = {
    ...inPath('mode', { enum: ['dry', 'live'] }),
    examples: { a: { value: 'dry' }, b: { value: 'live' } },
  };
  const operations = { 'GET /imports/{mode}': { parameters: [mode] }, 'POST /imports/{mode}': { parameters: [mode] } };
  const plan = await planFor(operations, { probes: ['examples'] });
  expect(probesOf(plan, 'GET /imports/{mode}')).toEqual(['GET /imports/{mode} [example b of path.mode]']);
  expect(probesOf(plan, 'POST /imports/{mode}')).toEqual([]);
});
