import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createSampler } from '../../../src/openapi/index.js';
import { makeFresh } from '../../../src/runtime/request/fresh.js';
import { ajvAccepts, anySchema } from '../../schema/support.js';
import { int, text } from '../../support/openapi.js';

const sampler = createSampler({});
const numbers = fc.sample(fc.noBias(fc.nat(999_999)), { seed: 1, numRuns: 997 }).map((number) => number / 1e6);

/** Both extremes, and a spread between them. */
function outcomes(recipe) {
  let next = 0;
  const random = () => numbers[next++ % numbers.length];
  return [() => 0, () => 1 - 2 ** -53, ...Array(30).fill(random)].map((source) => makeFresh(recipe, source));
}

it.each([
  ['Example', text, /^Example-[a-z\d]{6}$/],
  ['example', text, /^example[a-z\d]{6}$/],
  ['Example', { ...text, maxLength: 8 }, /^Ex[a-z\d]{6}$/],
  ['ann@example.com', { ...text, format: 'email' }, /^ann-[a-z\d]{6}@example\.com$/],
  ['example.com.', text, /^example-[a-z\d]{6}\.com\.$/],
  ['https://example.com', { ...text, format: 'uri' }, /^https:\/\/example\.com\/[a-z\d]{6}$/],
  ['https://example.com/a.png', text, /^https:\/\/example\.com\/a-[a-z\d]{6}\.png$/],
  ['DEMO', { ...text, pattern: '^[A-Z]{2,10}$' }, /^DEMO[A-Z]{6}$/],
  ['ABC-1234', { ...text, pattern: '^[A-Z]{3}-\\d{4}$' }, /^[A-Z]{3}-\d{4}$/],
  ['a', { anyOf: [{ ...text, maxLength: 7 }, { type: 'null' }] }, /^a[a-z\d]{6}$/],
  ['5f0c1e7a-3b2d-4c8e-9a6f-000000000001', { ...text, format: 'uuid' }, /^[\da-f-]{14}4[\da-f-]{21}$/],
  [1, { ...int, format: 'int32' }, /^\d{6,9}$/],
  [1, { ...int, exclusiveMaximum: 5000 }, /^[1-9]\d{0,3}$/],
])('varies %j and keeps its look', (sample, schema, look) => {
  const drawn = outcomes(sampler.fresh(schema, sample));
  expect(drawn.filter((value) => !look.test(value) || !ajvAccepts(schema, value))).toEqual([]);
  expect(new Set(drawn).size).toBeGreaterThan(28);
});

it.each([
  ['a', { enum: ['a', 'b'] }],
  ['2030-01-15', text],
  ['YQ==', { ...text, format: 'byte' }],
  ['aa', { ...text, pattern: '^(.)\\1$' }],
  ['a', { ...text, pattern: '[a-z&&[^b]]' }],
  ['a', { ...text, not: { const: 'ab' } }],
  [5, { ...int, minimum: 5, maximum: 5 }],
  [true, { type: 'boolean' }],
])('leaves %j alone under %j', (sample, schema) => {
  expect(sampler.fresh(schema, sample)).toBeUndefined();
});

const piece = fc.tuple(
  fc.constantFrom('[a-z]', '[A-Z]', '\\d', '\\w', '[a-f0-9]', '[^aeiou]', '.', 'x', '-', '(ab|c)', '\\p{Lu}'),
  fc.constantFrom('', '+', '*', '?', '{3}', '{2,8}'),
);
const patterned = fc.record(
  {
    type: fc.constant('string'),
    pattern: fc
      .tuple(
        fc.constantFrom('^', '', '^(?!.*zz)'),
        fc.array(piece, { minLength: 1, maxLength: 4 }),
        fc.constantFrom('$', ''),
      )
      .map((parts) => parts.flat(2).join('')),
    minLength: fc.nat(8),
    maxLength: fc.integer({ min: 8, max: 20 }),
  },
  { requiredKeys: ['type', 'pattern'] },
);

it('draws only values that Ajv accepts', () => {
  let varied = 0;
  const holds = (schema) => {
    const recipe = sampler.fresh(schema, sampler.sample(schema, { direction: 'request' }));
    if (!recipe) return;
    varied++;
    expect(outcomes(recipe).filter((value) => !ajvAccepts(schema, value))).toEqual([]);
  };
  fc.assert(fc.property(fc.oneof(patterned, anySchema), holds), { seed: 1, numRuns: 200 });
  expect(varied).toBeGreaterThan(70);
});
