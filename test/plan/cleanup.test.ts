import { expect, test } from 'vitest';
import { int, named, record, text } from '../support/openapi.js';
import { answers, crud, planFor, takes } from './planning.js';

const schemas = { Pet: record({ id: int }), NewPet: record({ label: text }), Job: record({ id: int }) };
const createPet = { ...takes(named('NewPet')), ...answers(named('Pet'), 201) };

test('children go first, also when a later create makes their kind of parent below another', async () => {
  const plan = await planFor(
    {
      'POST /pets': createPet,
      'DELETE /pets/{id}': {},
      ...crud('/pets/{pet}/photos'),
      ...crud('/shops'),
      'POST /shops/{shop}/pets': createPet,
    },
    { schemas },
  );
  expect(plan.teardown.map(({ resource }) => resource)).toEqual(['photo', 'pet', 'shop']);
});

const cloning = (schema) =>
  planFor(
    { 'POST /pets': createPet, 'DELETE /pets/{id}': {}, 'POST /pets/{id}/clone': answers(named(schema), 202) },
    { schemas },
  );

test('a clone that answers with a pet is deleted as one', async () => {
  expect((await cloning('Pet')).step('POST /pets/{id}/clone').creates.remover).toBe('DELETE /pets/{id}');
});

test('a clone has an address of its own', async () => {
  const { creates } = (await cloning('Pet')).step('POST /pets/{id}/clone');
  expect(creates.address).toBe(`/pets/${Object.values(creates.identity)[0]}`);
  expect(creates.address).not.toBe('/pets/{{petId}}');
});

test('a clone that answers with a job outlasts the run', async () => {
  expect((await cloning('Job')).step('POST /pets/{id}/clone').leaves).toMatch(/no way to delete the clone/);
});

test('the plainest delete cleans up, also after another one has passed', async () => {
  const plan = await planFor({ 'DELETE /pets/owned-by/{id}': {}, ...crud('/pets') });
  expect(plan.outline.Teardown).toEqual(['cleanup: DELETE /pets/{id}']);
  expect(plan.step('DELETE /pets/{id}').removes.resource).toBe('pet');
  expect(plan.step('DELETE /pets/owned-by/{id}').removes).toBeUndefined();
});

test('a record that is made below another parent does not stand in the way of that parent', async () => {
  const plan = await planFor(
    { 'POST /pets': createPet, 'DELETE /pets/{id}': {}, ...crud('/shops'), 'POST /shops/{shop}/pets': createPet },
    { schemas },
  );
  expect(plan.outline.Pets).toContain('POST /shops/{shop}/pets');
  expect(plan.origin('POST /shops/{shop}/pets', 'path.shop')[1]).toBe('setup: POST /shops');
});

test('a delete on another route is followed by a new record, and the first is still cleaned up', async () => {
  const plan = await planFor(
    { 'DELETE /featured/pets/{id}': {}, 'POST /pets': createPet, 'DELETE /pets/{id}': {} },
    { schemas },
  );
  expect(plan.outline.Pets).toEqual([
    'POST /pets',
    'DELETE /featured/pets/{id}',
    'setup: POST /pets',
    'DELETE /pets/{id}',
  ]);
  expect(plan.step('DELETE /featured/pets/{id}').removes).toBeUndefined();
});
