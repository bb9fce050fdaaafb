import { expect, test } from 'vitest';
import { build, capture, runCollection, runPlan, step } from '../collection/harness.js';
import { int, json, listOf, named, openapi, record, text } from '../support/openapi.js';
import { startServer } from '../support/server.js';

const thing = json(record({ id: int }));
const typed = (type, body) => ({ headers: { 'content-type': type }, body });
const content = (type, schema) => ({ description: 'A reply', content: { [type]: { schema } } });
const capped = json({ ...int, maximum: 9007199254740993n });
const counted = { ...thing, headers: { 'X-Total': { required: true, schema: int }, 'X-Next': { schema: int } } };

// What is declared, what comes back, the parts that are wrong, and more of the step.
const cases = {
  'a reply that conforms': [{ 200: thing }, { json: { id: 1 } }, []],
  'a wrong type': [{ 200: thing }, { json: { id: 'x' } }, ['body']],
  'an undeclared success': [{ 200: thing, default: thing }, { status: 201, json: { id: 1 } }, ['status']],
  'a declared error': [{ 200: thing, 500: thing }, { status: 500, json: { id: 1 } }, ['status']],
  'a range': [{ '2XX': thing }, { status: 203, json: {} }, ['body']],
  'only default': [{ default: thing }, { status: 201, json: {} }, ['body']],
  'an error where only default is declared': [{ default: thing }, { status: 500, json: { id: 1 } }, ['status']],
  'a redirect, not followed': [{ 302: { description: 'Moved' } }, { status: 302, headers: { location: '/gone' } }, []],
  'an expected error, by its own schema': [
    { 200: json(text), 404: thing },
    { status: 404, json: {} },
    ['body'],
    { status: ['4XX'] },
  ],
  'an expected success is not judged as an error': [
    { 200: thing, default: thing },
    { status: 201, json: {} },
    [],
    { status: ['201'] },
  ],
  'another media type': [{ 200: thing }, typed('text/html', '<p>'), ['media-type']],
  'no media type': [{ 200: thing }, { body: '{"id":1}' }, ['media-type']],
  'broken JSON': [{ 200: thing }, typed('application/json', '{"id":'), ['body']],
  'an empty body': [{ 200: thing }, typed('application/json', ''), ['body']],
  'null for an object': [{ 200: thing }, { json: null }, ['body']],
  'a BOM and a charset': [{ 200: thing }, typed('Application/JSON; charset=utf-8', '\uFEFF{"id":1}'), []],
  'a 64-bit number at its maximum': [{ 200: capped }, typed('application/json', '9007199254740993'), []],
  'a 64-bit number over its maximum': [{ 200: capped }, typed('application/json', '9007199254740994'), ['body']],
  'a page where any type may hold an object': [
    { 200: content('*/*', record({ id: int })) },
    typed('text/html', '<p>'),
    ['body'],
  ],
  'a page where any type may hold one of two objects': [
    { 200: content('*/*', { oneOf: [record({ id: int }), record({ key: text })] }) },
    typed('text/html', '<p>'),
    ['body'],
  ],
  'wrong JSON as plain text': [
    { 200: content('text/plain', record({ id: int })) },
    typed('text/plain', '{"id":"x"}'),
    ['body'],
  ],
  'a table whose one cell reads as JSON': [{ 200: content('text/csv', listOf(int)) }, typed('text/csv', '1'), []],
  'a stream of one record': [
    { 200: content('application/x-ndjson', listOf(record({ id: int }))) },
    typed('application/x-ndjson', '{"id":1}\n'),
    [],
  ],
  'plain text as its type': [{ 200: content('text/plain', int) }, typed('text/plain', 'many'), ['body']],
  'a file': [{ 200: content('image/*', { ...text, format: 'binary' }) }, typed('image/png', 'x'), []],
  'no content declared': [{ 200: { description: 'OK' } }, { json: [1] }, []],
  '204 has no body': [{ 204: thing }, { status: 204 }, []],
  'headers that conform': [{ 200: counted }, { json: { id: 1 }, headers: { 'x-total': '3' } }, []],
  'a missing and a wrong header': [
    { 200: counted },
    { json: { id: 1 }, headers: { 'x-next': 'x' } },
    ['header', 'header'],
  ],
  'a capture that finds nothing': [
    { 200: thing },
    { json: { id: 1 } },
    ['capture'],
    { captures: [capture('a', '$.a')] },
  ],
};

test('judges each reply by its contract, and Newman agrees', async () => {
  const rows = Object.entries(cases);
  const spec = openapi({
    ...Object.fromEntries(rows.map(([, [responses]], index) => [`GET /${index}`, { responses }])),
    'HEAD /0': { responses: { 200: thing } },
  });
  const steps = rows.map(([name, [, , , more]], index) =>
    step(`GET /${index}`, { name, operation: `GET /${index}`, ...more }),
  );
  const head = step('HEAD /0', { operation: 'HEAD /0' });
  const run = await runPlan([...steps, head], ({ path }) => rows[path.slice(1)][1][1], { spec });
  const wrong = rows.map(([name]) => [name, run.findingsOf(name).map(({ part }) => part)]);
  expect(wrong).toEqual(rows.map(([name, [, , parts]]) => [name, parts]));
  expect(run.failed).toEqual(wrong.filter(([, parts]) => parts.length > 0).map(([name]) => name));
  expect(run.seen).toHaveLength(rows.length + 1);
  expect(run.seen[0].headers.accept).toBe('application/json');
});

const pets = openapi(
  { 'GET /pets': { operationId: 'listPets', responses: { 200: json(listOf(named('Pet'))) } } },
  { schemas: { Pet: record({ id: int, 'title?': { ...text, description: 'Words' } }) } },
);
const listPets = [step('GET /pets', { operation: 'GET /pets' })];

test('names every wrong place with its pointer, and warns once of a new field', async () => {
  const reply = [
    { id: 'x', extra: 1 },
    { id: 2, title: null, extra: 2 },
  ];
  const run = await runPlan(listPets, () => ({ json: reply }), { spec: pets });
  expect(run.findingsOf('GET /pets')).toMatchObject([
    { at: '$[0].id', actual: '"x"', actualType: 'string', pointer: '#/components/schemas/Pet/properties/id' },
    { at: '$[1].title', keys: [1, 'title'], actualType: 'null' },
  ]);
  expect(run.failures[0].error.message).toContain('$[0].id: expected an integer, got "x"');
  expect(run.notes[0]).toMatchObject({
    operation: { id: 'listPets' },
    warnings: [{ at: '$[0].extra', keyword: 'undeclared' }],
  });
  expect(run.warned).toEqual([expect.stringContaining('$[0].extra')]);
});

test('a strict collection fails a new field', async () => {
  const run = await runPlan(listPets, () => ({ json: [{ id: 1, extra: 1 }] }), { spec: pets, strict: true });
  expect([run.failed, run.warned]).toEqual([['GET /pets'], []]);
  expect(run.findingsOf('GET /pets')).toMatchObject([{ at: '$[0].extra', keyword: 'undeclared' }]);
});

test('checks expectations', async () => {
  const rows = [
    [{ path: '$.n', equals: 3 }, true],
    [{ path: '$.n', equals: '3' }, false],
    [{ path: '$.n', equals: '{{three}}' }, true],
    [{ path: '$.big', equals: 9007199254740993n }, true],
    [{ path: '$.big', equals: 9007199254740992n }, false],
    [{ path: '$.list', equals: [{ b: 2, a: 1 }, { a: 2 }] }, true],
    [{ path: '$.absent', equals: null }, false],
    [{ path: '$.list[*].a', equals: 1 }, false],
    [{ path: '$.list[?(@.b==2)].a', equals: 1 }, true],
    [{ path: '$.list[*].a', schema: { minimum: 1 } }, true],
    [{ path: '$.n', schema: { maximum: '{{before}}' } }, false],
    [{ that: 'body.n === vars.before + 2 && status === 200; ' }, true],
    [{ that: "headers['Content-Type'] === request.headers['content-type'] // both JSON" }, true],
    [{ that: 'request.body.sent === 1' }, true],
    [{ that: 'body.n < 0' }, false],
    [{ that: 'status !== 201 || body.n === vars.unset' }, true],
    [{ that: 'body.n !== vars.unset && true' }, false],
    [{ that: "body.n !== vars['unset']" }, false],
    [{ that: 'vars.unset === undefined || body.n === vars.unset' }, true],
    [{ that: 'body.n > (vars.unset ?? 0) && !vars.other' }, true],
    [{ that: 'body.no.such' }, false],
    [{ that: '(() => false)' }, false],
  ];
  const answer = () => typed('application/json', '{"n":3,"big":9007199254740993,"list":[{"a":1,"b":2},{"a":2}]}');
  const expectations = rows.map(([expectation]) => expectation);
  const steps = [
    step('GET /a', { captures: [capture('before', '$.list[0].a')] }),
    step('POST /b', { json: { sent: 1 }, expectations, captures: [capture('before', '$.n')] }),
  ];
  const { noteOf } = await runPlan(steps, answer, { variables: { three: '3' } });
  const passed = noteOf('POST /b')
    .checks.slice(1, -1)
    .map(({ status }) => status === 'passed');
  expect(passed).toEqual(rows.map(([, passes]) => passes));
});

test('repeats a request until it passes, and waits out a 429', async () => {
  const throttled = (after) => ({ status: 429, headers: after ? { 'retry-after': after } : {} });
  const replies = {
    '/job': [{ json: { done: false } }, { status: 404 }, { json: { done: true } }],
    '/busy': [throttled(), throttled('0'), throttled(new Date(0).toUTCString()), {}],
    '/slow': [throttled('1'), {}],
    '/never': Array(20).fill(throttled('0')),
    '/tomorrow': [throttled('86400')],
    '/expected': [throttled('0')],
  };
  const times = [];
  const answer = ({ path }) => (path === '/slow' && times.push(Date.now()), replies[path]?.shift() ?? { status: 500 });
  const steps = [
    step('GET /job', { expectations: [{ path: '$.done', equals: true }], retry: { forMs: 60_000, everyMs: 10 } }),
    ...['/busy', '/slow', '/never', '/tomorrow'].map((path) => step(`GET ${path}`)),
    step('GET /expected', { status: ['429'] }),
    step('GET /stuck', { retry: { forMs: 300, everyMs: 50 } }),
  ];
  const { seen, failures, notes } = await runPlan(steps, answer);
  const counts = Object.keys(replies).map((path) => seen.filter((request) => request.path === path).length);
  expect(counts).toEqual([3, 4, 2, 11, 1, 1]);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  expect(failures.map(({ source }) => source.name)).toEqual(['GET /never', 'GET /tomorrow', 'GET /stuck']);
  expect(notes.slice(0, 3).map(({ outcome }) => outcome)).toEqual(['repeat', 'repeat', 'sent']);
});

test('an expression does not see a body that was disabled, and so not sent', async () => {
  const server = await startServer(() => ({ status: 204 }));
  const expectations = [{ that: 'request.body === undefined' }];
  const collection = await build([step('POST /pets', { json: { name: 'Rex' }, expectations })]);
  collection.item[0].item[0].request.body.disabled = true;

  const { failed } = await runCollection(collection, { baseUrl: server.url });

  expect(failed).toEqual([]);
});
