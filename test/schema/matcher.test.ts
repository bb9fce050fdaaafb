import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createValidator } from '../../src/schema/index.js';
import { matchesPattern } from '../../src/schema/matcher.js';
import { searchPattern } from '../../src/schema/pattern-search.js';
import { parsePattern } from '../../src/schema/pattern-tree.js';

const quantifier = fc.constantFrom('', '', '*', '+', '?', '{2}', '{1,2}', '{2,}', '*?', '{0,1}?');
const { pattern } = fc.letrec((tie) => ({
  pattern: fc.array(tie('branch'), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
  branch: fc.array(tie('part'), { maxLength: 3 }).map((parts) => parts.join('')),
  part: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(
        fc.constantFrom('a', 'b', '.', '[ab]', '[^a]', '\\s', '😀', '\\ud83d\\ude00', '\\)', '\\1', '\\k<x>'),
        quantifier,
      )
      .map((it) => it.join('')),
    fc.constantFrom('^', '$', '\\b'),
    fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern'), fc.constant(')'), quantifier).map((it) => it.join('')),
    fc.tuple(fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'), tie('pattern'), fc.constant(')')).map((it) => it.join('')),
  ),
}));

it("the search agrees with JavaScript's engine", () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', 'A', ' ', '😀', ')'), maxLength: 6 });
  const frame = fc.constantFrom(
    '^(?<x>P)+$',
    '^(?<x>P){2}Q$',
    '^(?<x>P)*?Q',
    '^(?<x>a?|b){9}Q$',
    '^[^]*?(?<x>P)Q',
    '^.*(?<=Q(?<x>P))',
  );
  const agrees = fc.property(frame, pattern, pattern, fc.constantFrom('u', 'iu'), text, (form, p, q, flags, sample) => {
    const expression = new RegExp(form.replace('P', p).replace('Q', `(?:${q})`), flags);
    const found = searchPattern(parsePattern(expression), sample, 100_000);
    fc.pre(found !== 'undecided');
    expect(found).toBe(expression.test(sample));
  });
  fc.assert(agrees, { numRuns: 1000 });
});

const faultsOf = (value, schema) => createValidator({}).validate(value, schema, 'request');

it.each([
  String.raw`^(\w+\s?)*$`,
  String.raw`^(\w*)*$`,
  '^(a|aa)+$',
  '^((a+)+b?)+$',
  '^a*a*a*a*a*a*a*a*$',
  '^(?=(a+)+$)',
  '$(?<=^(a|a)*)',
  String.raw`^(a+|\ud83d\ude00)+$`,
  `^${'a?'.repeat(40)}a{40,}$`,
  '^((?!.*b).)*a$',
])('gives both verdicts under %s', (pattern) => {
  const verdicts = ['', '!'].map((end) => matchesPattern(pattern, 'a'.repeat(2000) + end));
  expect(verdicts).toEqual([true, false]);
});

it('judges a text of over a million characters', () => {
  expect(matchesPattern('^data:.+;base64,[A-Za-z0-9+/]+=*$', `data:image/png;base64,${'QUJD'.repeat(3e5)}`)).toBe(true);
});

const [SLOW, TEXT] = [String.raw`^(a*)*\1b$`, 'a'.repeat(50)];

it.each([
  ['pattern', { name: TEXT }, { properties: { name: { pattern: SLOW } } }, ['name']],
  ['not', [TEXT], { items: { not: { pattern: SLOW } } }, [0]],
  ['patternProperties', { [TEXT]: 1 }, { patternProperties: { [SLOW]: {} } }, [TEXT]],
])('a text that is too slow to check never passes: %s', (_, value, schema, keys) => {
  expect(faultsOf(value, schema)).toMatchObject([{ keyword: 'slowPattern', keys, actual: TEXT }]);
});

it('stops at the first text that is too slow to check', () => {
  expect(faultsOf([TEXT, TEXT, TEXT], { items: { pattern: SLOW } })).toHaveLength(1);
});

it('does not read a pattern that is nested too deeply to walk', () => {
  expect(matchesPattern(`${'('.repeat(3000)}a${')'.repeat(3000)}`, 'a')).toBeUndefined();
});

it('keeps flags, back references and matches in the middle of a text', () => {
  expect(matchesPattern('(?i)^(ab)+$', 'aBAb')).toBe(true);
  expect([matchesPattern(String.raw`^(a|b)+\1$`, 'abb'), matchesPattern(String.raw`^(a|b)+\1$`, 'aba')]).toEqual([
    true,
    false,
  ]);
  expect(matchesPattern('(ab){2}', 'xxababx')).toBe(true);
  expect(matchesPattern('(', 'x')).toBeUndefined();
});
