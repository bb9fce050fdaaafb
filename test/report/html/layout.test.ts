import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fold, bodyLines } from '../../../src/report/formats/html/page/layout.js';

const SEEDED = { seed: 7, numRuns: 200 };
const at = (...keys) => ({ keys });
const textOf = ({ depth, tokens }) => '  '.repeat(depth) + tokens.map(([, text]) => text).join('');
const drawn = (...args) => bodyLines(...args).map((line) => textOf(line) + ' !'.repeat(line.marks.length));

test('any JSON is laid out as JSON.stringify would', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(drawn(JSON.stringify(value), []).join('\n')).toBe(JSON.stringify(value, null, 2));
    }),
    SEEDED,
  );
});

test('a body that is cut anywhere loses no character', () => {
  const bare = (text) => text.replace(/\s/g, '');
  fc.assert(
    fc.property(fc.array(fc.jsonValue()), fc.nat(), (value, cut) => {
      const whole = JSON.stringify(value);
      const body = whole.slice(0, 1 + (cut % whole.length));
      expect(bare(drawn(body, [], true).join(''))).toBe(bare(body));
    }),
    SEEDED,
  );
});

test('numbers stay as they were sent, and a mark finds its item and its escaped key', () => {
  const body = '{"id":9007199254740993,"a":[1.0,{"id":1e3}],"\\u00e9/":[]}';
  expect(drawn(body, [at('a', 1, 'id'), at('é/'), at()])).toEqual([
    '{ !',
    '  "id": 9007199254740993,',
    '  "a": [',
    '    1.0,',
    '    {',
    '      "id": 1e3 !',
    '    }',
    '  ],',
    '  "\\u00e9/": [] !',
    '}',
  ]);
});

test('a missing field gets a line in its object, unless the cut hides the end of that', () => {
  const marks = [0, 1].map((item) => ({ ...at(item, 'name'), isMissing: true }));
  expect(drawn('[{},{"id":"ab', marks, true)).toEqual([
    '[',
    '  {',
    '    "name" is missing !',
    '  },',
    '  {',
    '    "id": "ab',
  ]);
});

test('text that is not JSON keeps its own lines', () => {
  expect(drawn('{"a": 1,,\r\n b}', [at()])).toEqual(['{"a": 1,, !', ' b}']);
});

test('nesting of any depth is laid out', () => {
  expect(bodyLines('['.repeat(32_768), [], true)).toHaveLength(32_768);
});

test('a long body is folded, but for what is around a mark or else its start', () => {
  const runsOf = (marks) =>
    fold(bodyLines(JSON.stringify(Array(200).fill(0)), marks)).map(({ lines, isFolded }) =>
      isFolded ? `(${lines.length})` : lines.length,
    );
  expect(runsOf([at(100)])).toEqual([1, '(95)', 11, '(95)']);
  expect(runsOf([])).toEqual([24, '(178)']);
});
