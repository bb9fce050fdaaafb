import { expect, test } from 'vitest';
import { SKIP_VARIABLE, emptyState, mergeStates, parseState } from '../../src/runtime/index.js';
import { build, capture, parameter, runCollection, runPlan, step } from '../collection/harness.js';
import { startServer } from '../support/server.js';

const pet = (id = '{{petId}}') => ({ resource: 'pet', identity: { petId: id } });
const create = (name, more) => step(`POST /${name}`, { captures: [capture('petId', '$.id')], creates: pet(), ...more });
const cleanUp = step('DELETE /pets/{id}', {
  name: 'Clean',
  role: 'cleanup',
  cleans: 'pet',
  parameters: [parameter('path', 'id', '{{petId}}')],
});
const outcomes = ({ notes }) =>
  Object.fromEntries(notes.map(({ key, outcome, blockedBy }) => [key, blockedBy ?? outcome]));

test("a folder sees Setup's values and its own, and Teardown the shared ones", async () => {
  let count = 0;
  const plan = {
    setup: [step('POST /setup', { captures: [capture('id', '$.id')] })],
    folders: [
      {
        name: 'A',
        steps: [
          step('POST /a', {
            captures: [capture('id', '$.id'), capture('own', '$.id'), capture('kept', '$.id', { shared: true })],
          }),
          step('GET /a/{{id}}'),
        ],
      },
      { name: 'B', steps: [step('GET /b/{{id}}'), step('GET /b/{{own}}')] },
      { name: 'C', steps: [step('POST /broken', { captures: [capture('id', '$.id')] }), step('GET /c/{{id}}')] },
    ],
    teardown: [step('DELETE /end/{{id}}/{{kept}}')],
  };
  const run = await runPlan(plan, ({ path }) => ({ status: path === '/broken' ? 500 : 200, json: { id: ++count } }));
  expect(run.routes()).toEqual(['POST /setup', 'POST /a', 'GET /a/2', 'GET /b/1', 'POST /broken', 'DELETE /end/1/2']);
  expect(run.noteOf('GET /b/{{id}}').inputs).toEqual([{ variable: 'id', value: '1', step: 'POST /setup' }]);
  expect(run.state.folder.captures).toEqual([]);
});

test('a missing value blocks, skips, falls back or is left out', async () => {
  const makes = (name, more) => ({ captures: [capture(name, '$.absent', more)] });
  const optional = {
    optional: ['a'],
    json: { a: '{{a}}', only: ['{{a}}'], some: [1, '{{a}}'], deep: { a: '{{a}}' }, none: [] },
  };
  const parameters = [
    parameter('query', 'a', '{{a}}'),
    parameter('query', 'b', [1, '{{a}}'], { explode: false }),
    parameter('header', 'X-A', '{{a}}'),
  ];
  const steps = [
    step('POST /cut', makes('a')),
    step('GET /one/{{a}}', makes('b')),
    step('GET /two/{{b}}'),
    step('GET /empty', makes('c', { skipReason: 'the list is empty' })),
    step('GET /three/{{c}}', makes('d')),
    step('GET /four/{{d}}'),
    step('GET /five/{{d}}/{{b}}'),
    step('POST /skipped', { skip: 'too risky', ...makes('e') }),
    step('GET /six/{{e}}'),
    step('GET /seven/{{a}}', { fallbacks: { a: '{{x}}' } }),
    step('POST /eight', { ...optional, parameters }),
    step('GET /nine', { expectations: [{ that: 'vars.a > 0' }] }),
    step('GET /blank', { captures: [capture('blank', '$.blank'), capture('none', '$.none')] }),
    step('DELETE /ten/{{blank}}'),
    step('DELETE /eleven/{{none}}'),
  ];
  const run = await runPlan(steps, ({ path }) => (path === '/cut' ? 'hang up' : { json: { blank: '', none: null } }));
  expect(Object.values(outcomes(run))).toEqual([
    'sent',
    'POST /cut',
    'POST /cut',
    'sent',
    'skipped',
    'skipped',
    'POST /cut',
    'skipped',
    'skipped',
    'sent',
    'sent',
    'POST /cut',
    'sent',
    'GET /blank',
    'GET /blank',
  ]);
  expect(run.noteOf('POST /cut').checks).toEqual([]);
  expect(run.noteOf('GET /one/{{a}}').reason).toBe('"POST /cut" gave no a');
  expect(run.noteOf('GET /two/{{b}}').reason).toBe('there is no b, because of "POST /cut"');
  expect(run.noteOf('GET /four/{{d}}').reason).toBe('it needs a value from "GET /empty": the list is empty');
  expect(run.failed).toEqual([
    'POST /cut',
    ...run.notes.filter(({ outcome }) => outcome === 'blocked').map(({ key }) => key),
  ]);
  expect(run.seen.map(({ url }) => url)).toEqual(['/cut', '/empty', '/seven/%7B%7Bx%7D%7D', '/eight?b=1', '/blank']);
  expect(run.seen[3].json).toEqual({ some: [1], deep: {}, none: [] });
  expect(run.seen[3].headers).not.toHaveProperty('x-a');
});

test('captures from headers and from what was sent, and tells the secret ones', async () => {
  const fresh = {
    code: { kind: 'text', parts: ['P-', { alphabet: 'AB', length: 30 }] },
    n: { kind: 'integer', min: 5, max: 6 },
    u: { kind: 'uuid' },
  };
  const captures = [
    { variable: 'id', from: [{ body: '$.id' }, { header: 'location', segment: 1, type: 'integer' }] },
    { variable: 'slug', from: [{ header: 'Location', segment: 0 }] },
    { variable: 'sent', from: [{ value: ['{{code}}', '{{n}}', '{{u}}', 'x{{$guid}}'] }] },
    capture('pass', '$.access_token'),
    capture('keyword', '$.word'),
    { variable: 'projectKey', from: [{ body: '$.key' }, { value: 'chosen' }] },
  ];
  const steps = [
    step('POST /a', { fresh, captures, json: ['{{code}}', '{{n}}', '{{u}}', 'x{{$guid}}'] }),
    step('POST /b', { json: ['{{id}}', '{{slug}}', '{{sent}}'] }),
  ];
  const answer = () => ({
    status: 201,
    headers: { location: 'http://127.0.0.1/pets/7/a%20b/?x=/1' },
    json: { id: null, access_token: 'hush', word: 'open' },
  });
  const { seen, notes } = await runPlan(steps, answer);
  expect(seen[0].json.join(' ')).toMatch(
    /^P-[AB]{30} [56] [\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12} x[\da-f-]{36}$/,
  );
  expect(seen[1].json).toEqual([7, 'a b', seen[0].json]);
  expect(notes[0].secrets).toEqual(['hush']);
});

test('cleans up what is left, newest first, and gives up on a record once', async () => {
  const steps = [
    ...[1, 2, 3, 4].map((id) => create(id)),
    create(5, { expectations: [{ that: 'body.no.such' }] }),
    create('nameless'),
    create('refused'),
    step('DELETE /pets/1', { removes: pet('1') }),
  ];
  const statuses = { '/refused': 422, '/pets/3': 404, '/pets/4': 409 };
  const answer = ({ path }) =>
    path === '/pets/5' ? 'hang up' : { status: statuses[path], json: { id: Number(path.slice(1)) || undefined } };
  const again = { ...cleanUp, key: 'Again', name: 'Again' };
  const run = await runPlan({ folders: [{ name: 'Pets', steps }], teardown: [cleanUp, again] }, answer);

  expect(run.routes().slice(7)).toEqual([1, 5, 4, 3, 2].map((id) => `DELETE /pets/${id}`));
  expect(run.state.createdRecords.map(({ identity, step: maker }) => [identity.petId, maker])).toEqual([
    [3, 'POST /3'],
    [4, 'POST /4'],
    [5, 'POST /5'],
    [undefined, 'POST /nameless'],
  ]);
  expect(run.failures.filter(({ source }) => source.name === 'Clean')).toHaveLength(2);
  expect(run.noteOf('Again')).toMatchObject({ outcome: 'idle' });
  expect(run.failed).not.toContain('Again');
});

test("a create that names no record never tracks Setup's a second time, and a repeated first step keeps it", async () => {
  let count = 0;
  const first = create('first', { expectations: [{ path: '$.id', equals: 2 }], retry: { forMs: 60_000, everyMs: 1 } });
  const plan = { setup: [first], folders: [{ name: 'Pets', steps: [create('nameless')] }] };
  const { state } = await runPlan(plan, ({ path }) => ({ json: path === '/first' ? { id: ++count } : {} }));
  expect(state.createdRecords.map(({ identity }) => identity)).toEqual([{ petId: 1 }, { petId: 2 }, {}]);
});

test('a step that the runner has skipped excuses its dependents, and no other', async () => {
  const server = await startServer(() => ({}));
  const collection = await build([create('pets'), step('GET /pets/{{petId}}'), step('GET /other')]);
  collection.item[0].item[0].event[0].script.exec.unshift(`pm.variables.set('${SKIP_VARIABLE}', 'read only');`);
  const run = await runCollection(collection, { baseUrl: server.url });
  expect([Object.values(outcomes(run)), run.failed]).toEqual([['skipped', 'skipped', 'sent'], []]);
});

test('merges the states of lanes', () => {
  const entry = (id) => ({ resource: 'pet', identity: { id }, step: 'Create' });
  const captured = (variable, value) => ({ variable, value, step: 'Step' });
  const scope = (...captures) => ({ ...emptyState().shared, captures });
  const start = { ...emptyState(), shared: scope(captured('a', 1)), createdRecords: [entry(1), entry(2)] };
  const one = { ...start, shared: scope(captured('a', 2)), createdRecords: [entry(1), entry(3)] };
  const other = {
    ...start,
    shared: scope(captured('a', 1), captured('b', 3)),
    createdRecords: [entry(1), entry(2), entry(4)],
  };
  expect(mergeStates(start, [one, other])).toMatchObject({
    shared: scope(captured('a', 2), captured('b', 3)),
    createdRecords: [1, 3, 4].map(entry),
  });
});

test('a state that version 1 left in the variable counts as empty', () => {
  const old = { shared: [{ variable: 'id', step: 'A', value: 1 }], folder: { name: 'A', slots: [] }, ledger: [] };

  expect(parseState(JSON.stringify(old))).toEqual(emptyState());
});
