import fc from 'fast-check';
import { stringify } from 'lossless-json';
import { expect, test } from 'vitest';
import { parseJson, tryParseJson } from '../../src/core/index.js';

const long = fc.bigInt({ min: 2n ** 53n, max: 2n ** 70n }).chain((size) => fc.constantFrom(size, -size));
const tricky = fc.string({ unit: fc.constantFrom('"', '\\', ':', ',', ' ', ']', '12345678901234567890') });
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    long,
    tricky,
    fc.constantFrom(null, 1234567890123456, 0.12345678901234568, 1.5e300),
    fc.array(tie('value')),
    fc.dictionary(tricky, tie('value'), { noNullPrototype: true }),
  ),
}));

test('long integers keep their digits, and strings that hold one stay as they are', () => {
  const survives = fc.property(long, value, fc.constantFrom(undefined, 2), (id, rest, indent) => {
    expect(parseJson(stringify([id, rest], null, indent))).toEqual([id, rest]);
  });
  fc.assert(survives);
});

test.each(['[12345678901234567890', '{"a":1, 12345678901234567890 :1}', '[012345678901234567890]'])(
  '%s is still no JSON',
  (text) => expect(tryParseJson(text)).toBeUndefined(),
);
