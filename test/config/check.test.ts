import { expect, test } from 'vitest';
import { checkSource, parseSource } from '../../src/config/index.js';

const schema = {
  additionalProperties: false,
  properties: {
    size: { type: 'integer' },
    colour: { enum: ['green', 'red'] },
    either: { anyOf: [{ type: 'string' }, { type: 'array' }], patternErrorMessage: 'must be a name or a list' },
  },
};
const check = (text) => checkSource(parseSource('f.yaml', text), schema);

test('faults come in the order of the file, one for each place', async () => {
  const faults = await check('either: 1\ncolour: gren\nsize: big\nunheard-of: 1\n');
  expect(faults.map(({ place, message, hint }) => [place.line, message, hint])).toEqual([
    [1, 'The value of either must be a name or a list, not 1.', undefined],
    [2, 'The value of colour must be one of green, red, not "gren".', 'Did you mean "green"?'],
    [3, 'The value of size must be a whole number, not "big".', undefined],
    [4, 'Unknown key "unheard-of" in the file.', 'The keys here are: size, colour, either.'],
  ]);
});

test('a 64-bit number is a whole number', async () => {
  expect(await check('size: 9223372036854775807')).toEqual([]);
});
