import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createValidator } from '../../src/schema/index.js';
import { matchesPattern } from '../../src/schema/matcher.js';

const quantifier = fc.constantFrom('', '', '*', '+', '?', '{2}', '{1,2}', '{2,}', '*?', '{0,1}?');
const { pattern } = fc.letrec((tie) => ({
  pattern: fc.array(tie('branch'), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
  branch: fc.array(tie('part'), { maxLength: 3 }).map((parts) => parts.join('')),
  part: fc.oneof(
    { maxDepth: 2 },
    fc.tuple(fc.constantFrom('a', 'b', '.', '[ab]', '[^a]', '\\s', '😀', '\\)'), quantifier).map((it) => it.join('')),
    fc.constantFrom('^', '$', '\\b'),
    fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern'), fc.constant(')'), quantifier).map((it) => it.join('')),
    fc.tuple(fc.constantFrom('(?=', '(?!', '(?<='), tie('pattern'), fc.constant(')')).map((it) => it.join('')),
  ),
}));

it("agrees with JavaScript's engine", () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '😀', ')'), maxLength: 6 });
  const agrees = fc.property(pattern, fc.constantFrom('+', '{2}', '*'), text, (inner, outer, sample) => {
    const whole = `^(${inner})${outer}$`;
    expect(matchesPattern(whole, sample)).toBe(new RegExp(whole, 'u').test(sample));
  });
  fc.assert(agrees, { numRuns: 1000 });
});

it.each([String.raw`^(\w+\s?)*$`, String.raw`^(\w*)*$`, '^(a|aa)+$', '^((a+)+b?)+$'])('ends on %s', (written) => {
  const faults = (text) => createValidator({}).validate(text, { type: 'string', pattern: written }, 'request');
  expect(faults('a'.repeat(2000))).toEqual([]);
  expect(faults(`${'a'.repeat(2000)}!`)).toMatchObject([{ keyword: 'pattern' }]);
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
