import fc from 'fast-check';
import yaml from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { parseSource } from '../../src/config/index.js';

const read = (text, name = 'file') => parseSource(name, text).value;

function refusal(text, name = 'file') {
  try {
    parseSource(name, text);
  } catch (error) {
    const { code, place, hint } = error.diagnostics[0];
    return { code, line: place.line, hint };
  }
}

describe('values', () => {
  test.each([
    [
      '[NO, yes, on, 2024-02-29, 12:30, 1_000, .inf, 12e456]',
      ['NO', 'yes', 'on', '2024-02-29', '12:30', '1_000', '.inf', '12e456'],
    ],
    ['[True, ~, 007, 0x1F, +3, 1.10, -.5]', [true, null, 7, 31, 3, 1.1, -0.5]],
    ['a: [9007199254740993, -9007199254740993]', { a: [9007199254740993n, -9007199254740993n] }],
    ['{"a": 9007199254740993, "b": 1e30}', { a: 9007199254740993n, b: 1e30 }],
    ['1.10: a\n007: b\n200: c', { '1.10': 'a', '007': 'b', 200: 'c' }],
    ['a: &a {x: 1, y: 1.0}\nb: {<<: *a, x: 2}', { a: { x: 1, y: 1 }, b: { x: 2, y: 1 } }],
    ['---\na: 1\n...\n---\n', { a: 1 }],
    ['// note\n{\n\t"a": [1,], /* x */ "b": "//",\n}', { a: [1], b: '//' }],
    ['{a: 1, b: text}', { a: 1, b: 'text' }],
    ['a: !!str 1\nb: !!timestamp 2024-01-01', { a: '1', b: '2024-01-01' }],
    ['a: |\n  \u00a0b: 1', { a: '\u00a0b: 1\n' }],
    ['# nothing yet\n', null],
    ['', null],
  ])('%j', (text, value) => expect(read(text)).toEqual(value));

  test.each(['{"__proto__": {"a": 1}}', '{"__proto__": {"a": 1},}', '__proto__: {a: 1}'])('%s is a key', (text) => {
    expect(Object.entries(read(text))).toEqual([['__proto__', { a: 1 }]]);
  });

  test('any value reads the same from JSON, commented JSON and YAML', () => {
    fc.assert(
      fc.property(fc.dictionary(fc.string(), fc.jsonValue()), (value) => {
        const json = JSON.stringify(value, (_, item) =>
          Math.abs(typeof item === 'number' ? item : 0) > 1e15 ? 1 : item,
        );
        for (const text of [json, `/**/${json}`, yaml.dump(JSON.parse(json))])
          expect(read(text)).toEqual(JSON.parse(json));
      }),
    );
  });

  test.each(['a: [1.10, 2, x]', '{"a": [1.10, 2, "x"]}'])('%s keeps its spelling', (text) => {
    const { writtenAt } = parseSource('file', text);
    expect([['a', 0], ['a', 1], ['a', 2], ['a', 3], ['a']].map(writtenAt)).toEqual([
      '1.10',
      '2',
      'x',
      undefined,
      undefined,
    ]);
  });
});

describe('lines', () => {
  const lines = (text, ...ways) => ways.map((keys) => parseSource('file', text).placeOf(keys).line);

  test('in YAML, through aliases and merges', () => {
    const text =
      '# top\na: &a\n  x: |\n    text\n  y:\nlist:\n  - 1\n  -\n  # note\n  - k: 1\n    l: [2,\n      3]\nb: *a\nc:\n  <<: *a\n  y: 2\n';
    const ways = [
      [],
      ['a', 'y'],
      ['list', 0],
      ['list', 2],
      ['list', 2, 'l', 1],
      ['b'],
      ['b', 'x'],
      ['c', 'x'],
      ['c', 'y'],
      ['list', 9],
    ];
    expect(lines(text, ...ways)).toEqual([2, 5, 7, 10, 12, 13, 3, 3, 16, 6]);
  });

  test('in JSON', () => {
    expect(lines('{\n"a":\n[\n1,\n{"b": 2}]}', ['a'], ['a', 0], ['a', 1, 'b'], ['z'])).toEqual([2, 4, 5, 1]);
  });

  test('every key is found on its own line', () => {
    const { tree } = fc.letrec((tie) => ({
      tree: fc.dictionary(
        fc.stringMatching(/^k[a-z]{1,4}$/),
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom(null, 1, 'a: b', '"}],\\', 'two\nlines'),
          tie('tree'),
          fc.array(tie('tree'), { maxLength: 2 }),
        ),
        { maxKeys: 3 },
      ),
    }));
    const ways = (value, way) =>
      typeof value === 'object' && value
        ? Object.keys(value).flatMap((key) => [[...way, key], ...ways(value[key], [...way, key])])
        : [];
    fc.assert(
      fc.property(tree, fc.boolean(), (value, noArrayIndent) => {
        for (const text of [
          JSON.stringify(value, null, 2),
          `/**/${JSON.stringify(value, null, 2)}`,
          yaml.dump(value, { noArrayIndent, noRefs: true }),
        ]) {
          const { placeOf } = parseSource('file', text);
          const found = ways(value, [])
            .filter((way) => way.at(-1).startsWith('k'))
            .map((way) => placeOf(way).line);
          expect(found).toEqual(
            text.split('\n').flatMap((line, index) => (/k[a-z]+"?:/.test(line) ? [index + 1] : [])),
          );
        }
      }),
    );
  });
});

describe('refusals', () => {
  const doubling = (step) =>
    `a0: &a0 {k: v}\n${Array.from({ length: 300 }, (_, n) => `a${n + 1}: &a${n + 1} ${step(`*a${n}`)}\n`).join('')}`;

  test.each([
    ['bad-yaml', 2, 'a:\n  b: [open\n'],
    ['bad-yaml', 2, 'a:\n\tb: 1\n'],
    ['bad-yaml', 2, 'a:\n\u00a0\u00a0b: 1\n'],
    ['bad-yaml', 1, 'a: !include b.yaml'],
    ['bad-json', 3, '{\n"a": 1\n"b": 2}'],
    ['bad-json', 1, '{"a": [1 2]}'],
    ['bad-json', 2, '{"a": 1}\n{"a": 2}'],
    ['duplicate-key', 3, 'a:\n  b: 1\n  b: 2'],
    ['duplicate-key', 2, '{"x:": "\\":", "a": [{"b": 1,\n"b": 2}]}'],
    ['unquoted-braces', 2, 'a: 1\nurl: {{baseUrl}}'],
    ['several-documents', 3, '---\na: 1\n---\nb: 2'],
    ['merge-conflict', 2, 'a: 1\n<<<<<<< HEAD\nb: 1\n=======\n'],
    ['not-json-or-yaml', undefined, '\n<!DOCTYPE html><title>Sign in</title>'],
    ['alias-cycle', 2, 'a: &a\n  b: *a'],
  ])('%s on line %s of %j', (code, line, text) => expect(refusal(text)).toMatchObject({ code, line }));

  test('common slips get their own hints', () => {
    expect(refusal('```yaml\na: 1\n```').hint).toMatch(/Markdown/);
    expect(refusal('a: 1\nb:\u00a02\nc: 3').hint).toMatch(/no-break/);
    expect(refusal('{"a": -Infinity}').hint).toMatch(/no NaN or Infinity/);
    expect(refusal('a:\n\tb: 1').hint).toMatch(/tabs/);
    expect(refusal('url: {{baseUrl}}/pets').hint).toMatch(/quotes/);
  });

  test('aliases that multiply, repeat a long text or nest', () => {
    expect(refusal(doubling((alias) => `[${alias}, ${alias}]`)).code).toBe('alias-expansion');
    expect(refusal(`a: &a ${'x'.repeat(100_000)}\nb: [${'*a,'.repeat(1000)}]`).code).toBe('alias-expansion');
    expect(refusal(doubling((alias) => `[${alias}]`)).code).toBe('nested-too-deep');
  });

  test('many aliases of a small part are fine', () => {
    expect(read(`a: &a {x: 1}\nb: [${'*a, {<<: *a},'.repeat(20_000)}]`).b).toHaveLength(40_000);
  });

  test.each(['', '# YAML\n'])('the limit of depth is exact after %j', (start) => {
    const nested = (depth) => `${start}${'['.repeat(depth)}1${']'.repeat(depth)}`;
    expect([256, 257, 100_000].map((depth) => refusal(nested(depth))?.code)).toEqual([
      undefined,
      'nested-too-deep',
      'nested-too-deep',
    ]);
  });
});
