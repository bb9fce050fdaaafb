import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../src/core/diagnostic.js';
import { loadOverrides } from '../../src/overrides/index.js';
import { makeProject } from '../support/project.js';

function faultsOf(files) {
  return loadOverrides(Object.keys(files), makeProject(files).dir).then(
    () => [],
    (error) => error.diagnostics.map(formatDiagnostic),
  );
}

/** Writes one entry a line, and expects exactly one fault on each. */
async function expectFaults(section, cases) {
  const faults = await faultsOf({ 'o.yaml': `${section}:\n${cases.map(([entry]) => `  - ${entry}\n`).join('')}` });
  expect(faults).toEqual(cases.map(([, message]) => expect.stringContaining(message)));
  expect(faults.map((fault) => fault.split(': ')[0])).toEqual(cases.map((_, index) => `o.yaml:${index + 2}`));
}

test('all faults of rules are told at once, each with its line', () => {
  const edits = [
    ['captrue: { n: $.n }', 'Did you mean "capture"?'],
    ['expect: { staus: 200 }', 'Unknown key "staus" in overrides[1].expect.'],
    [`expect: { that: "body.id !== '{{id}}'" }`, 'Write vars.id, without quotes.'],
    ['expect: { body: { $.id: { format: uuuid } } }', 'Did you mean "uuid"?'],
    ['query: [a]', 'must be a map, not a list'],
    ['path: { id: null }', 'path.id must not be empty'],
    ['headers: { X Ticket: a }', 'The name "X Ticket" in overrides[6].headers must be a header name'],
    ['headers: { A: "a\\nb" }', 'cannot hold a line break'],
    ['body: { title: a }', 'Did you mean $.title?'],
    ['remove: ["$.a["]', 'is not a JSONPath'],
    ['capture: { "{{n}}": $.n }', 'must be a bare name'],
    ['capture: { n: "header:" }', 'names no header'],
    [`capture: { n: "$[?@.a=='{{a}}']" }`, 'cannot hold a variable'],
    ['expect: { status: 20 }', 'must be >= 100'],
    ['expect: { status: [200, ok] }', 'a range such as 4XX, not "ok"'],
    ['expect: { that: "a); (b" }', 'is not one JavaScript expression'],
    ['expect: { that: body.a = 1 }', 'Compare with ==='],
    ['expect: { that: [status > 0, "a ==="] }', '"a ===" is not one'],
    ['expect: { body: { $.a: { minimun: 1 } } }', 'Did you mean "minimum"?'],
    ['expect: { body: { $.a: { name: Rex } } }', 'write { const:'],
    ['expect: { body: { $: { title: Emma } } }', 'with only title it checks nothing'],
    ['expect: { body: { $.a: { type: int } } }', 'type must be equal to one of'],
    ['expect: { body: { $.a: { pattern: "(" } } }', 'Invalid regular expression'],
    ['retry: { for: 30 }', 'with its unit'],
    ['retry: { for: 1s, every: soon }', '"soon" is not a duration'],
    ['retry: { every: 1s }', 'The key "for" is missing'],
    ['case: { quase: 1 }', 'Did you mean "qase"?'],
  ];
  return expectFaults('overrides', [
    ...edits.map(([edit, message]) => [`{ operation: a, ${edit} }`, message]),
    ['{ skip: true }', 'The key "operation" is missing'],
    ['{ opration: a }', 'Did you mean "operation"?'],
    ['{ operation: [] }', 'must not be empty'],
    ['{ target: $.a }', 'must have "set" or "remove"'],
    ['{ target: item, remove: $ }', 'must start with $'],
    ['getPing', 'must be a map, not "getPing"'],
  ]);
});

test('so are those of steps', () =>
  expectFaults('setup', [
    ['{ name: Nothing }', 'must have one of "operation", "request", "publish" and "receive"'],
    ['{ operation: a, request: { url: /a } }', 'must have one of "operation", "request", "publish" and "receive"'],
    ['{ request: { url: login } }', 'must start with /'],
    ['{ request: { method: GET } }', 'The key "url" is missing'],
    ['login', 'must be a map'],
  ]));

test('and those of scenarios, invariants and fixtures', async () => {
  await expectFaults('scenarios', [
    ['{ steps: [{ operation: a }] }', 'The key "name" is missing'],
    ['{ name: A, steps: [] }', 'must not be empty'],
    ['{ name: A, fixtures: a, steps: [{ operation: a }] }', 'Did you mean "fixture"?'],
    ['{ name: A, steps: [{ operation: a, expect: { that: a = 1 } }] }', 'Compare with ==='],
  ]);
  await expectFaults('invariants', [
    ['{ name: A }', 'must have "body" or "that"'],
    ['{ name: A, body: { balance: 1 } }', 'Did you mean $.balance?'],
    ['{ name: A, body: { $.a: { minimun: 1 } } }', 'Did you mean "minimum"?'],
    ['{ name: A, that: "a ===" }', 'is not one JavaScript expression'],
  ]);
  const faults = await faultsOf({
    'o.yaml': `fixtures:
  a: { steup: [] }
  b: { setup: [{ operation: a, capture: { n: n } }] }
  c: { teardown: [{ command: "rm {{name}}" }] }
  d: { setup: [{ command: seed, request: { url: /a } }] }
  e: { setup: [{ command: "docker inspect -f '{{.State}}' db" }] }
`,
  });
  expect(faults).toEqual([
    expect.stringMatching(/^o\.yaml:2: .*"setup"/s),
    expect.stringMatching(/^o\.yaml:3: .*not a JSONPath/),
    expect.stringMatching(/^o\.yaml:4: .*variable-in-command/),
    expect.stringMatching(/^o\.yaml:5: Unknown key "request"/),
  ]);
});

test('a name that is defined twice is told with both places', async () => {
  const text = `scenarios: [{ name: A, steps: [{ operation: a }] }]
invariants: [{ name: A, that: status < 500 }]
fixtures: { A: }
`;
  expect(await faultsOf({ 'a.yaml': text, 'b.yaml': text })).toEqual(
    ['scenario', 'invariant', 'fixture'].map((kind, index) =>
      expect.stringContaining(`b.yaml:${index + 1}: The ${kind} "A" is defined at a.yaml:${index + 1} already.`),
    ),
  );
});

test('and those of several files', async () => {
  const faults = await faultsOf({
    'a.yaml': '- operation: a',
    'b.yaml': '\noverides: []',
    'c.yaml': 'variables:\n  a: {{b}}',
  });
  expect(faults).toEqual([
    expect.stringMatching(/^a\.yaml:1: The file must be a map, not a list/),
    expect.stringMatching(/^b\.yaml:2: Unknown key.*"overrides"/s),
    expect.stringMatching(/^c\.yaml:2: .*quote/is),
  ]);
});

test.each(['that: !body.deleted', 'status: {{code}}', 'that: {{a}} > 1'])(
  'the YAML trap %s is caught',
  async (line) => {
    const faults = await faultsOf({ 'o.yaml': `overrides:\n  - operation: a\n    expect:\n      ${line}\n` });
    expect(faults).toEqual([expect.stringMatching(/^o\.yaml:4: .*quote/is)]);
  },
);

test('expressions and schemas that are valid pass', async () => {
  const that = ['body.every((one) => one.id)', '!body.a', 'body.a ?? true', '/a/.test(body.b) // why', 'typeof a'];
  const body = {
    $: { const: { name: 'Rex' } },
    '$.a': { required: ['b'], format: 'double' },
    '$.b': { nullable: true, minimum: 1 },
  };
  expect(await faultsOf({ 'o.json': { overrides: [{ operation: 'a', expect: { that, body } }] } })).toEqual([]);
});
