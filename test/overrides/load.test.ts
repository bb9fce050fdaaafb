import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseExpression } from '../../src/core/index.js';
import { loadOverrides } from '../../src/overrides/index.js';
import { makeProject } from '../support/project.js';

const load = (text) => loadOverrides(['o.yaml'], makeProject({ 'o.yaml': text }).dir);
const placeOf = expect.any(Function);
const EMPTY = {
  variables: {},
  setup: [],
  rules: [],
  targets: [],
  teardown: [],
  scenarios: [],
  invariants: [],
  fixtures: {},
  actors: [],
  access: [],
};

test('every key is read, with its shorthand written out', async () => {
  const overrides = await load(`variables: { currency: EUR }
setup:
  - name: Log in
    request: { method: post, url: /login, headers: { X-App: 7 }, body: { user: "{{user}}" } }
    capture: { ticket: $.ticket, where: "header: Location" }
overrides:
  - operation: createPlan
    path: { code: "{{project}}" }
    query: { notify: false, page: null }
    headers: { X-Ticket: "{{ticket}}" }
    cookies: { theme: dark }
    body: { $.title: Smoke }
    remove: $.draft
    expect: { status: [200.0, 4xx], body: { $.id: { minimum: "{{least}}" } }, that: status > 0 }
    retry: { for: 1m }
    case: 42
  - target: $.info
    set: { $.name: Mine }
teardown:
  - operation: logOut
    case: { qase: [1, 2.0], xray: ABC-1 }
`);
  expect(overrides).toEqual({
    ...EMPTY,
    variables: { currency: 'EUR' },
    setup: [
      {
        placeOf,
        portableFile: 'o.yaml',
        name: 'Log in',
        request: { method: 'POST', url: '/login', headers: { 'X-App': 7 }, body: { user: '{{user}}' } },
        capture: { ticket: '$.ticket', where: 'header:Location' },
      },
    ],
    rules: [
      {
        placeOf,
        portableFile: 'o.yaml',
        operation: ['createPlan'],
        path: { code: '{{project}}' },
        query: { notify: false, page: null },
        headers: { 'X-Ticket': '{{ticket}}' },
        cookies: { theme: 'dark' },
        body: { '$.title': 'Smoke' },
        remove: ['$.draft'],
        expect: {
          status: ['200', '4XX'],
          body: { '$.id': { minimum: '{{least}}' } },
          that: [parseExpression('status > 0')],
        },
        retry: { forMs: 60_000, everyMs: 1000 },
        case: { case: ['42'] },
      },
    ],
    targets: [{ placeOf, target: '$.info', set: { '$.name': 'Mine' } }],
    teardown: [{ placeOf, portableFile: 'o.yaml', operation: 'logOut', case: { qase: ['1', '2'], xray: ['ABC-1'] } }],
  });
  expect(overrides.rules[0].placeOf('body', '$.title')).toEqual({ file: 'o.yaml', line: 12 });
});

test('scenarios, invariants and fixtures are joined from all files', async () => {
  const { dir } = makeProject({
    'a.yaml': `scenarios:
  - { name: 2024, description: Why, fixture: one, case: 7, skip: no, steps: [{ operation: a }] }
invariants:
  - { name: Positive, operation: get*, body: { $..n: { minimum: 0 } }, that: status < 500 }
fixtures: { none: }
`,
    'more/b.yaml': `scenarios:
  - { name: Second, fixture: [one, none], skip: later, steps: [{ request: { url: /b } }] }
fixtures:
  one:
    setup: [{ command: ./seed.sh, timeout: 2m }]
    teardown: [{ operation: clear }]
`,
  });
  expect(await loadOverrides(['a.yaml', 'more'], dir)).toEqual({
    ...EMPTY,
    scenarios: [
      {
        placeOf,
        name: '2024',
        description: 'Why',
        fixture: ['one'],
        case: { case: ['7'] },
        steps: [{ placeOf, portableFile: 'a.yaml', operation: 'a' }],
      },
      {
        placeOf,
        name: 'Second',
        fixture: ['one', 'none'],
        skip: 'later',
        steps: [{ placeOf, portableFile: 'more/b.yaml', request: { method: 'GET', url: '/b' } }],
      },
    ],
    invariants: [
      {
        placeOf,
        portableFile: 'a.yaml',
        name: 'Positive',
        operation: ['get*'],
        body: { '$..n': { minimum: 0 } },
        that: [parseExpression('status < 500')],
      },
    ],
    fixtures: {
      none: { placeOf, setup: [], teardown: [] },
      one: {
        placeOf,
        setup: [
          {
            placeOf,
            portableFile: 'more/b.yaml',
            command: {
              run: './seed.sh',
              cwd: join(dir, 'more'),
              timeoutMs: 120_000,
              place: { file: 'more/b.yaml', line: 5 },
            },
          },
        ],
        teardown: [{ placeOf, portableFile: 'more/b.yaml', operation: 'clear' }],
      },
    },
  });
});

test('scalars stay as typed where they are sent as text, and long numbers everywhere', async () => {
  const { variables, rules } = await load(`variables: { v: 1.10, n: 5 }
overrides:
  - operation: a
    query: { zip: 01234, v: [1.10], hash: 12e3, day: 2024-01-02, id: 9223372036854775807 }
    body: { $.zip: 01234, $.phone: +4930123, $.price: 1.10, $.id: 9223372036854775807 }
`);
  const id = 2n ** 63n - 1n;
  expect(variables).toEqual({ v: '1.10', n: 5 });
  expect(rules[0].query).toEqual({ zip: '01234', v: ['1.10'], hash: '12e3', day: '2024-01-02', id });
  expect(rules[0].body).toEqual({ '$.zip': '01234', '$.phone': '+4930123', '$.price': 1.1, '$.id': id });
});

test('skip is a reason, or false', async () => {
  const rules = ['true', 'false', 'no', 'too slow'].map((skip) => `  - { operation: a, skip: ${skip} }\n`);
  const loaded = await load(`overrides:\n${rules.join('')}`);
  expect(loaded.rules.map(({ skip }) => skip)).toEqual(['an override skips it', false, false, 'too slow']);
});

test.each(['', '# nothing yet\n', 'variables:\nsetup:\noverrides: []\n'])('%j is empty', async (text) => {
  expect(await load(text)).toEqual(EMPTY);
});

test('a folder gives its files in name order, each once', async () => {
  const file = (name) => ({ variables: { last: name }, setup: [{ operation: name }] });
  const { dir } = makeProject({
    'o/b.yml': file('b'),
    'o/a.json': file('a'),
    'o/c.yaml': file('c'),
    'o/.hidden.yaml': file('hidden'),
    'o/notes/read.md': 'Notes',
  });
  const { variables, setup } = await loadOverrides(['o', './o/a.json'], dir);
  expect(setup.map(({ operation }) => operation)).toEqual(['a', 'b', 'c']);
  expect(variables).toEqual({ last: 'c' });
  expect(await loadOverrides([], dir)).toEqual(EMPTY);
  await expect(loadOverrides(['o/notes'], dir)).rejects.toThrow('empty-overrides-folder');
  await expect(loadOverrides(['absent.yaml'], dir)).rejects.toThrow('absent.yaml');
});
