// Each case is one that only its rule holds back, so deleting that rule fails the case.
import { expect, test } from 'vitest';
import { int, listOf, record, text } from '../support/openapi.js';
import { answers, crud, inPath, planFor, takes } from './planning.js';

const users = { 'GET /users': answers(listOf(record({ id: int }))), 'GET /users/{id}': {} };
const pet = record({ 'id?': int });
const repos = {
  'POST /repos': { ...takes(record({ name: text })), ...answers(record({ name: text }), 201) },
  'DELETE /repos/{name}': {},
};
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
  ['made-up-id', 'POST /refund', takes(record({ paymentId: int }))],
  ['foreign-reference', 'POST /notify', takes(record({ userId: int }))],
])('the rule %s skips %s', async (rule, route, operation) => {
  const plan = await planFor({ ...users, ...repos, ...crud('/pets'), [route]: operation });
  expect(plan.step(route).skip).toMatchObject({ kind: 'unsafe', hazard: { rule } });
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
