import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { commandWarnings } from '../../src/plan/index.js';
import { variablesSentBy } from '../../src/plan/request/values.js';
import { int, listOf, record } from '../support/openapi.js';
import { answers, crud, planFor, takes } from './planning.js';

const SHOP = { ...crud('/shelves'), ...crud('/shelves/{shelf}/books') };
const [ADD_SHELF, ADD_BOOK] = ['POST /shelves', 'POST /shelves/{shelf}/books'];
const [SHELF, BOOK] = ['/shelves/{id}', '/shelves/{shelf}/books/{id}'];
const toStep = (step) => (typeof step === 'string' ? { operation: step } : step);

/** Plans one scenario, "S". */
async function play(steps, { operations = SHOP, fixture, rules, scenario, ...options } = {}) {
  const f = Object.fromEntries(Object.entries(fixture ?? {}).map(([part, own]) => [part, own.map(toStep)]));
  const overrides = {
    overrides: rules ?? [],
    fixtures: { f },
    scenarios: [{ name: 'S', fixture: 'f', steps: steps.map(toStep), ...scenario }],
  };
  const plan = await planFor(operations, { overrides, ...options });
  const own = plan.folders.find(({ name }) => name === 'S')?.steps;
  const short = (key) => key?.replace('S › ', '');
  return {
    ...plan,
    own,
    sent: plan.outline.S?.map(short),
    maker: (key, place) => short(plan.origin(`S › ${key}`, place)[1]),
    awaited: (key) => plan.step(`S › ${key}`).after?.map(({ step }) => short(step)),
  };
}

describe('records', () => {
  test('one that the steps act on is made before them all, and removed in the folder', async () => {
    const { sent, maker, own } = await play(['GET /shelves', `DELETE ${SHELF}`, 'GET /shelves']);
    expect(sent).toEqual([
      `setup: ${ADD_SHELF}`,
      'GET /shelves',
      `DELETE ${SHELF}`,
      'GET /shelves #2',
      `cleanup: DELETE ${SHELF}`,
    ]);
    expect(maker(`DELETE ${SHELF}`, 'path.id')).toBe(`setup: ${ADD_SHELF}`);
    expect(own.at(-1).madeBy).toEqual([`S › setup: ${ADD_SHELF}`]);
  });

  test("one that is only referred to is Setup's, unless a fixture may have wiped that", async () => {
    const plain = await play([ADD_BOOK]);
    expect(plain.sent).toEqual([ADD_BOOK, `cleanup: DELETE ${BOOK}`]);
    const wiped = await play([ADD_BOOK], { fixture: { setup: [{ request: { method: 'POST', url: '/reset' } }] } });
    expect(wiped.sent.slice(0, 3)).toEqual(['setup: POST /reset', `setup: ${ADD_SHELF}`, ADD_BOOK]);
    expect(wiped.sent.slice(3)).toEqual([`cleanup: DELETE ${BOOK}`, `cleanup: DELETE ${SHELF}`]);
  });

  test('a refused create gives no id, and two deletes take two records', async () => {
    const refused = { operation: ADD_SHELF, name: 'Refused', expect: { status: 400 } };
    const { maker, step } = await play([ADD_SHELF, ADD_SHELF, refused, `DELETE ${SHELF}`, `DELETE ${SHELF}`]);
    expect(maker(`DELETE ${SHELF}`, 'path.id')).toBe(`${ADD_SHELF} #2`);
    expect(maker(`DELETE ${SHELF} #2`, 'path.id')).toBe(ADD_SHELF);
    expect(step('S › Refused').captures).toEqual([expect.objectContaining({ skipReason: expect.any(String) })]);
  });

  test('a child is looked for below the parent that it was made under', async () => {
    const later = await play([ADD_SHELF, ADD_BOOK, ADD_SHELF, `GET ${BOOK}`]);
    expect(later.maker(`GET ${BOOK}`, 'path.shelf')).toBe(ADD_SHELF);
    const chosen = await play([{ operation: ADD_BOOK, path: { shelf: 7 } }, `GET ${BOOK}`]);
    expect(chosen.step(`S › GET ${BOOK}`).request.parameters[0].value).toBe(7);
  });

  test('a field that means another record of the kind gets the one before', async () => {
    const operations = { ...crud('/pets'), 'POST /pets/{id}/merge': takes(record({ target_pet_id: int })) };
    const { maker } = await play(['POST /pets', 'POST /pets', 'POST /pets/{id}/merge'], { operations });
    expect(maker('POST /pets/{id}/merge', 'path.id')).toBe('POST /pets #2');
    expect(maker('POST /pets/{id}/merge', '$.target_pet_id')).toBe('POST /pets');
  });

  test('its own create serves even if a rule skips that operation', async () => {
    const { maker, warnings } = await play([ADD_SHELF, `DELETE ${SHELF}`], {
      rules: [{ operation: ADD_SHELF, skip: true }],
    });
    expect([maker(`DELETE ${SHELF}`, 'path.id'), warnings]).toEqual([ADD_SHELF, []]);
  });

  test("rules that pass a value on do so with the scenario's record, never with Setup's", async () => {
    const rules = [
      { operation: ADD_SHELF, capture: { mine: '$.id' } },
      { operation: `DELETE ${SHELF}`, path: { id: '{{mine}}' } },
    ];
    const written = await play([ADD_SHELF, `DELETE ${SHELF}`], { rules });
    expect(written.maker(`DELETE ${SHELF}`, 'path.id')).toBe(ADD_SHELF);
    const implied = await play([`DELETE ${SHELF}`], { rules });
    expect(implied.sent.slice(0, 2)).toEqual([`setup: ${ADD_SHELF}`, `DELETE ${SHELF}`]);
  });

  test("a fixture's teardown deletes the fixture's record, after the scenario's have gone", async () => {
    const fixture = { setup: [ADD_SHELF], teardown: [`DELETE ${SHELF}`] };
    const { sent, maker } = await play([ADD_BOOK, ADD_SHELF], { fixture });
    expect(maker(`teardown: DELETE ${SHELF}`, 'path.id')).toBe(`setup: ${ADD_SHELF}`);
    expect(sent.slice(3)).toEqual([
      `cleanup: DELETE ${BOOK}`,
      `cleanup: DELETE ${SHELF}`,
      `teardown: DELETE ${SHELF}`,
      `cleanup: DELETE ${SHELF} #2`,
    ]);
  });

  test('a write to a record that nothing creates is warned of at its line, and lifts no other guard', async () => {
    const operations = { 'GET /pets': answers(listOf(record({ id: int }))), 'DELETE /pets/{id}': {} };
    const { warnings, step } = await play(['DELETE /pets/{id}'], { operations });
    expect(warnings).toMatchObject([{ code: 'foreign-record', place: { line: expect.any(Number) } }]);
    expect(step('DELETE /pets/{id}').skip.kind).toBe('unsafe');
  });

  test('whatever the steps, each value is made before its use and no shared record is deleted', () => {
    const steps = fc.array(fc.constantFrom(...Object.keys(SHOP)), { maxLength: 4 });
    const property = fc.asyncProperty(steps, steps, steps, async (setup, middle, teardown) => {
      const plan = await play(['GET /shelves', ...middle], { fixture: { setup, teardown } });
      const made = (some) => some.flatMap(({ captures = [] }) => captures.map(({ variable }) => variable));
      for (const [index, { request, role, fresh = {}, removes }] of plan.own.entries()) {
        if (role === 'cleanup') continue;
        const own = made(plan.own.slice(0, index));
        const known = [...made(plan.setup), ...own, ...Object.keys(fresh)];
        expect(known).toEqual(expect.arrayContaining(variablesSentBy(request)));
        if (removes) expect(own).toContain(variablesSentBy(request).at(-1));
      }
      expect(new Set(plan.steps.map(({ key }) => key)).size).toBe(plan.steps.length);
    });
    return fc.assert(property, { seed: 6, numRuns: 40 });
  });
});

test('a step waits for the one before it, unless it undoes an earlier one', async () => {
  const { awaited } = await play(
    [
      { name: 'Add', request: { method: 'POST', url: '/notes' }, capture: { note: '$.id' } },
      { name: 'Off', request: { url: '/off' }, skip: true },
      { name: 'Read', request: { url: '/notes/{{note}}' } },
      { name: 'Undo', request: { method: 'DELETE', url: '/notes/{{note}}' } },
      { name: 'Gone', request: { url: '/notes/{{note}}' }, expect: { status: 404 } },
    ],
    { fixture: { setup: [{ command: 'seed' }], teardown: [{ command: 'clear' }] } },
  );
  expect(['Add', 'Read', 'Undo', 'Gone', 'teardown: Local command'].map(awaited)).toEqual([
    ['setup: Local command'],
    ['Add'],
    undefined,
    ['Read', 'Undo'],
    undefined,
  ]);
});

test("one scenario's captures reach neither another nor an operation", async () => {
  const { inputs } = await planFor(crud('/pets'), {
    overrides: `overrides: [{ operation: GET /pets, query: { q: "{{a}}" } }]
scenarios:
  - { name: A, steps: [{ operation: POST /pets, capture: { a: $.id, b: $.id } }] }
  - { name: B, steps: [{ request: { url: "/pets/{{b}}" } }] }`,
  });
  expect(inputs.map(({ name }) => name)).toEqual(['a', 'b']);
});

test.each([
  ['its own skip', { scenario: { skip: 'not yet', case: 5 } }, { kind: 'override', reason: 'not yet' }],
  ['--read-only', { scenario: { case: 5 }, readOnly: true }, { kind: 'read-only' }],
])('%s skips a scenario whole, and keeps its keys and cases', async (_, options, skip) => {
  const plan = await play(['GET /shelves'], { fixture: { setup: [{ command: 'seed' }] }, ...options });
  expect(plan.own).toMatchObject([{ key: 'S › GET /shelves', skip, cases: { case: ['5'] } }]);
  expect(commandWarnings(plan)).toEqual([]);
});

test('under --read-only a scenario that only reads takes a listed record', async () => {
  const { own, steps } = await play([`GET ${SHELF}`], { readOnly: true });
  expect(own).toMatchObject([{ sources: [{ step: 'GET /shelves' }] }]);
  expect(steps.filter(({ skip, request }) => !skip && request.method !== 'GET')).toEqual([]);
});

test('--only takes a scenario by its steps, and --exclude leaves it out for its fixture too', async () => {
  const isPlanned = async (options) =>
    !!(await play(['GET /shelves'], { fixture: { setup: [ADD_BOOK] }, ...options })).own;
  expect(await isPlanned({ only: ['GET /shelves'] })).toBe(true);
  expect(await isPlanned({ only: [ADD_BOOK] })).toBe(false);
  expect(await isPlanned({ exclude: [ADD_BOOK] })).toBe(false);
});

test('a fixture that nothing defines is told with its line and the nearest name', async () => {
  const overrides =
    'fixtures: { two-pets: }\nscenarios:\n  - { name: A, fixture: two-pet, steps: [{ request: { url: /a } }] }';
  await expect(planFor(SHOP, { overrides })).rejects.toThrow(/^overrides.yaml:3: .*unknown-fixture.*"two-pets"/s);
});

test("a fixture's name is found however its accents are spelt", async () => {
  const { outline } = await planFor(SHOP, {
    overrides: {
      fixtures: { 'caf\u00e9': { setup: [{ request: { url: '/seed' } }] } },
      scenarios: [{ name: 'A', fixture: 'cafe\u0301', steps: [{ request: { url: '/a' } }] }],
    },
  });
  expect(outline.A).toEqual(['A › setup: GET /seed', 'A › GET /a']);
});
