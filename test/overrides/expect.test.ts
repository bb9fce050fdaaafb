import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { openapi } from '../support/openapi.js';
import { makeProject } from '../support/project.js';
import { PLACES, SOURCES, setUp } from './places.js';

const spec = openapi({ 'GET /ping': { operationId: 'ping', responses: { 200: { description: 'OK' } } } });
const rule = (expected) => `variables: { tier: gold }\noverrides:\n  - operation: ping\n    expect: ${expected}\n`;

describe('expect.headers', () => {
  test.each([
    ['{ X-A: yes }', 'yes', 0],
    ['{ x-a: yes }', 'no', 1],
    ['{ X-A: 007 }', '007', 0],
    ['{ X-A: 007 }', '7', 1],
    ['{ X-A: 1.10 }', '1.10', 0],
    ['{ X-A: 5 }', '5', 0],
    ['{ X-A: true }', 'true', 0],
    ['{ X-A: "{{tier}}" }', 'gold', 0],
    ['{ X-A: "{{tier}}" }', 'iron', 1],
    ['{ X-A: null }', '', 1],
    ['{ X-B: null }', 'a', 0],
    ['{ X-B: {} }', 'a', 1],
    ['{ X-A: {} }', 'a', 0],
    ['{ X-A: { pattern: ^v } }', 'v1', 0],
    ['{ X-A: { pattern: ^v } }', '1', 1],
    ['{ X-A: { maximum: 60.0 } }', '60', 0],
    ['{ X-A: { maximum: 60 } }', '61', 1],
    ['{ X-A: { maximum: 60 } }', 'soon', 1],
    ['{ X-A: { enum: [1, off] } }', '1', 0],
    ['{ X-A: { enum: [1, off] } }', 'off', 0],
    ['{ Content-Type: text/plain }', 'a', 0],
  ])('%s on X-A: %s exits with %i', async (headers, value, code) => {
    const answer = () => ({ headers: { 'x-a': value, 'content-type': 'text/plain; charset=utf-8' } });
    const { run } = await setUp(spec, rule(`{ headers: ${headers} }`), answer);
    expect(await run()).toMatchObject({ code });
  });

  test.each(PLACES)('a wrong header is named with both values: %s', async (place) => {
    const { runIn } = await setUp(spec, rule('{ headers: { X-A: a } }'), () => ({ headers: { 'x-a': 'b' } }));
    expect((await runIn(place)).output).toContain('header:X-A: expected "a", got "b"');
  });

  test.each(['X-Api-Key', 'Set-Cookie'])('stock Newman prints neither value of %s', async (name) => {
    const answer = () => ({ headers: { [name]: 'k=hunter-got' } });
    const { runIn } = await setUp(spec, rule(`{ headers: { ${name}: k=hunter-wanted } }`), answer);
    const { output } = await runIn('stock');
    expect(output).toContain(`header:${name}`);
    expect(output).not.toContain('hunter');
  });

  test('build warns of a credential that is expected as plain text', async () => {
    const { build } = await setUp(spec, rule('{ headers: { X-Api-Key: hunter-wanted } }'));
    expect((await build()).stderr).toMatch(/overrides.yaml:4: .*credential-in-collection/);
  });

  test('a later rule replaces the header of an earlier one, in any case', async () => {
    const overrides = `${rule('{ headers: { X-A: a } }')}  - { operation: ping, expect: { headers: { x-a: null } } }`;
    const { run } = await setUp(spec, overrides, () => ({}));
    expect(await run()).toMatchObject({ code: 0 });
  });
});

describe.each(PLACES)('expect.time: %s', (place) => {
  test('a reply in time passes', async () => {
    const { runIn } = await setUp(spec, rule('{ time: 1h }'), () => ({}));
    expect(await runIn(place)).toMatchObject({ code: 0 });
  });

  test('a late reply fails', async () => {
    const { runIn } = await setUp(spec, rule('{ time: 5ms }'), () => sleep(30, {}));
    expect((await runIn(place)).output).toMatch(/time: expected at most 5 ms, got \d+ ms/);
  });
});

test.each([
  ['{ time: 500 }', 'invalid-duration'],
  ['{ headers: { X-A: { patern: a } } }', 'invalid-expected-schema'],
  ['{ headers: { "X A": a } }', 'must be a header name'],
  ['{ headers: { X-A: "{{nobody}}" } }', 'variable-unset'],
])('%s is refused with its line', async (expected, cause) => {
  const { run } = await setUp(spec, rule(expected));
  expect((await run()).stderr).toMatch(new RegExp(`overrides.yaml:4: .*${cause}`));
});

describe('the line of a failure', () => {
  const all = `overrides:
  - operation: ping
    capture:
      id: $.id
    expect:
      body:
        $.n: 2
      headers:
        X-A: a
      that:
        - body.n === 1
        - body.n === 3
invariants:
  - name: Small
    body:
      $.n: { maximum: 0 }
`;
  const answer = () => ({ json: { n: 1 } });

  test.each(['host', 'sandbox'])('each finding has its own: %s', async (place) => {
    const { runIn, findings } = await setUp(spec, all, answer);
    await runIn(place);
    const places = [7, 9, 12, 4, 16].map((line) => ({ file: 'rules/overrides.yaml', line }));
    expect(findings().map(({ writtenAt }) => writtenAt)).toEqual(places);
  });

  test('stock Newman prints it', async () => {
    const { runIn } = await setUp(spec, rule('{ status: 404 }'), answer);
    expect((await runIn('stock')).output).toContain('(overrides.yaml:4)');
  });

  describe.each(['{ status: 404 }', '{ body: { $.n: 2 } }'])('of %s', (expected) => {
    test.each([
      ['junit', 'junit.xml', 'rules/overrides.yaml:4'],
      ['markdown', 'summary.md', 'rules/overrides.yaml:4'],
      ['html', 'index.html', 'rules/overrides.yaml:4'],
      ['json', 'report.json', '"writtenAt":{"file":"rules/overrides.yaml","line":4}'],
      ['cli', undefined, 'rules/overrides.yaml:4'],
      ['github', undefined, '::error file=rules/overrides.yaml,line=4,'],
    ])('is in the %s report', async (reporter, file, wanted) => {
      const { run, project } = await setUp(spec, rule(expected), answer);
      const { output } = await run('-r', reporter);
      expect(file ? project.read(`waybill-report/${file}`) : output).toContain(wanted);
    });
  });

  test('two files of one name are told apart', async () => {
    const other = { 'more/overrides.yaml': rule('{ headers: { X-B: b } }') };
    const { run, findings } = await setUp(spec, rule('{ headers: { X-A: a } }'), answer, other);
    await run('--overrides', 'more/overrides.yaml');
    expect(findings().map(({ writtenAt }) => writtenAt.file)).toEqual(['rules/overrides.yaml', 'more/overrides.yaml']);
  });

  test('a build is the same from any folder', async () => {
    const { project, build } = await setUp(spec, all);
    const elsewhere = makeProject();
    await build();
    const absolute = SOURCES.map((word) => (word.startsWith('--') ? word : project.path(word)));
    await elsewhere.waybill(['build', ...absolute, '--out', 'built.json']);
    expect(elsewhere.read('built.json')).toBe(project.read('built.json'));
  });

  test('a baseline still holds after the line has moved', async () => {
    const { project, run } = await setUp(spec, all, answer);
    await run('--baseline', 'known.yaml', '--update-baseline');
    project.write('rules/overrides.yaml', `# A comment\n${all}`);
    expect(await run('--baseline', 'known.yaml')).toMatchObject({ code: 0 });
  });

  test('a wrong status that a step expects is not taken for a broken contract', async () => {
    const overrides = 'scenarios: [{ name: S, steps: [{ request: { url: /gone }, expect: { status: 200 } }] }]';
    const { run } = await setUp(spec, overrides, ({ path }) => ({ status: path === '/gone' ? 404 : 200 }));
    expect((await run()).output).toContain('Needs your input');
  });
});
