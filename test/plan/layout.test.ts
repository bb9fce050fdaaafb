import fc from 'fast-check';
import { expect, test } from 'vitest';
import { variablesIn } from '../../src/core/index.js';
import { int, listOf, record, text } from '../support/openapi.js';
import { answers, crud, planFor, takes } from './planning.js';

const shop = { ...crud('/shops/{shop}/items'), ...crud('/shops') };

test('each folder has its own record, and shares its parents through Setup', async () => {
  expect((await planFor(shop)).outline).toEqual({
    Setup: ['setup: POST /shops'],
    Items: [
      'POST /shops/{shop}/items',
      'GET /shops/{shop}/items',
      'GET /shops/{shop}/items/{id}',
      'DELETE /shops/{shop}/items/{id}',
    ],
    Shops: ['POST /shops', 'GET /shops', 'GET /shops/{id}', 'DELETE /shops/{id}'],
    Teardown: ['cleanup: DELETE /shops/{shop}/items/{id}', 'cleanup: DELETE /shops/{id}'],
  });
});

test.each([
  [{ only: ['GET /shops/{shop}/items/{id}'] }],
  [{ exclude: ['POST *', 'DELETE *', 'GET /shops', 'GET /shops/{id}', 'GET /shops/{shop}/items'] }],
])('%j brings dependencies and their clean-up along', async (options) => {
  expect((await planFor(shop, options)).outline).toEqual({
    Setup: ['setup: POST /shops'],
    Items: ['setup: POST /shops/{shop}/items', 'GET /shops/{shop}/items/{id}'],
    Teardown: ['cleanup: DELETE /shops/{shop}/items/{id}', 'cleanup: DELETE /shops/{id}'],
  });
});

test('a second way to delete gets a second record', async () => {
  const { outline } = await planFor({ ...crud('/pets'), 'POST /pets/{id}/delete': {} });
  expect(outline.Pets.slice(3)).toEqual(['DELETE /pets/{id}', 'setup: POST /pets', 'POST /pets/{id}/delete']);
});

test('an override beats inference for just its value', async () => {
  const plan = await planFor(
    { ...crud('/loans', { bookId: int, userId: int }), ...crud('/books'), ...crud('/users') },
    { overrides: 'overrides: [{ operation: POST /loans, body: { $.userId: 5 } }]' },
  );
  expect(plan.body('POST /loans')).toMatchObject({ bookId: '{{sharedBookId}}', userId: 5 });
  expect(plan.outline.Setup).toEqual(['setup: POST /books']);
});

test('a record is read and cleaned up below the parent that an override chose', async () => {
  const plan = await planFor(shop, {
    overrides: 'overrides: [{ operation: "POST /shops/{shop}/items", path: { shop: 9 } }]',
  });
  const shopIn = (key) => plan.step(key).request.parameters.find(({ name }) => name === 'shop').value;
  expect(shopIn('GET /shops/{shop}/items/{id}')).toBe(9);
  expect(shopIn('cleanup: DELETE /shops/{shop}/items/{id}')).toBe('{{leftoverItemShop}}');
  expect(plan.step('POST /shops/{shop}/items').creates.identity).toEqual({
    leftoverItemShop: 9,
    leftoverItemId: '{{itemId}}',
  });
});

test('a record from the setup of the user is the shared one, and is theirs to delete if they do', async () => {
  const setup = 'setup: [{ name: Mine, operation: POST /shops, capture: { mine: $.id } }]\n';
  const plan = await planFor(shop, { overrides: setup });
  expect(plan.outline.Setup).toEqual(['setup: Mine']);
  expect(plan.step('setup: Mine').creates).toBeDefined();
  const undone = await planFor(shop, {
    overrides: `${setup}teardown: [{ request: { method: DELETE, url: "/shops/{{mine}}" } }]`,
  });
  expect(undone.step('setup: Mine').creates.stays).toMatch(/your teardown/);
});

test('a login runs first and once, without the header that it makes', async () => {
  const rule = '{ operation: "*", headers: { X-Ticket: "{{ticket}}" } }';
  for (const overrides of [
    `overrides: [${rule}, { operation: POST /login, capture: { ticket: $.ticket } }]`,
    `overrides: [${rule}]\nsetup: [{ name: POST /login, operation: POST /login, capture: { ticket: $.ticket } }]`,
  ]) {
    const plan = await planFor({ 'GET /me': {}, 'POST /login': {} }, { overrides });
    expect(plan.outline).toEqual({ Setup: ['setup: POST /login'], Me: ['GET /me'] });
    expect(plan.steps.map(({ request }) => request.parameters.length)).toEqual([0, 1]);
  }
});

test('an edit reaches into an optional part of the body', async () => {
  const body = record({
    'lines?': listOf(record({ sku: { ...text, enum: ['a'] }, qty: int })),
    'draft?': int,
    total: int,
  });
  const overrides = 'overrides: [{ operation: POST /quote, body: { "$.lines[*].qty": 5 }, remove: [$.draft] }]';
  expect((await planFor({ 'POST /quote': takes(body) }, { overrides })).body('POST /quote')).toEqual({
    total: 1,
    lines: [{ sku: 'a', qty: 5 }],
  });
});

test.each([
  [
    'capture-cycle',
    'overrides:\n- { operation: GET /a, query: { q: "{{b}}" }, capture: { a: $.a } }\n- { operation: POST /b, query: { q: "{{a}}" }, capture: { b: $.b } }',
  ],
  ['variable-cycle', 'variables: { a: "{{b}}", b: "{{a}}" }'],
  ['unknown-path-parameter', 'overrides: [{ operation: "*", path: { id: 1 } }]'],
  ['path-matches-nothing', 'overrides: [{ operation: POST /b, body: { "$.lines[*].qty": 1 } }]'],
  ['path-matches-nothing', 'overrides: [{ operation: POST /b, remove: [$.nope] }]'],
  ['ambiguous-operation', 'setup: [{ operation: "*" }]'],
])('%s', async (code, overrides) => {
  const planning = planFor({ 'GET /a': answers(int), 'POST /b': takes(record({ n: int })) }, { overrides });
  await expect(planning).rejects.toMatchObject({ diagnostics: [{ code }] });
});

test('whatever refers to whatever, each value is made before its use, in Setup or its own folder', async () => {
  const nouns = ['ant', 'bee', 'cat', 'dog'];
  const reference = fc.record({ to: fc.constantFrom(...nouns), optional: fc.boolean() });
  const graphs = fc.array(fc.array(reference, { maxLength: 3 }), { minLength: 4, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(graphs, fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }), async (graph, order) => {
      const fields = (references) =>
        Object.fromEntries(references.map(({ to, optional }) => [`${to}Id${optional ? '?' : ''}`, int]));
      const plan = await planFor(
        Object.assign({}, ...order.map((index) => crud(`/${nouns[index]}s`, fields(graph[index])))),
      );
      for (const { steps } of plan.folders) {
        const made = new Set();
        for (const { request, captures, fresh = {} } of [...plan.setup, ...steps]) {
          const used = variablesIn([request.body?.value ?? null, request.parameters.map(({ value }) => value)]);
          expect(used.filter((name) => !made.has(name) && !(name in fresh))).toEqual([]);
          for (const { variable } of captures) made.add(variable);
        }
      }
      expect(new Set(plan.steps.filter(({ role }) => role !== 'cleanup').map(({ operation }) => operation)).size).toBe(
        16,
      );
      expect(plan.teardown.map(({ resource }) => resource).sort()).toEqual(nouns);
    }),
    { numRuns: 40 },
  );
});
