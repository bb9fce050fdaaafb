import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeEvents, decodeLines } from '../../src/core/index.js';

test.each([
  ['data: a\ndata:b\r\n\r\n', [{ data: 'a\nb' }]],
  ['event: e\rid: 1\rretry: 5\rdata:  a\r\r', [{ event: 'e', id: '1', retry: 5, data: ' a' }]],
  [': comment\n\nretry: 5\n\nother: x\nretry: soon\ndata\n\n', [{ data: '' }]],
  ['data: a\n', [{ data: 'a' }]],
  ['data: a\n\ndata: b', [{ data: 'a' }]],
  ['', []],
  ['{"data":1}', undefined],
])('the events of %j', (text, events) => {
  expect(decodeEvents(text)).toEqual(events);
});

const values = fc.array(fc.oneof(fc.integer(), fc.record({ text: fc.string() }, { noNullPrototype: true })));
const linesIn = (text) => decodeLines(text, true).map(({ json }) => json);

test.each([
  ['lines', (value) => `${JSON.stringify(value)}\n`, linesIn],
  ['a sequence', (value) => `\u001e${JSON.stringify(value, null, 1)}\n`, linesIn],
  [
    'events',
    (value) => `id: 1\ndata: ${JSON.stringify(value)}\n\n`,
    (text) => decodeEvents(text, true).map(({ data }) => JSON.parse(data)),
  ],
])('wherever %s are cut, the whole items are left', (_, write, read) => {
  fc.assert(
    fc.property(values, fc.nat(), (all, at) => {
      const text = all.map(write).join('');
      const length = at % (text.length + 1);
      const isWhole = (__, index) =>
        all
          .slice(0, index + 1)
          .map(write)
          .join('').length <= length;
      expect(read(text.slice(0, length))).toEqual(all.filter(isWhole));
    }),
    { seed: 1, numRuns: 300 },
  );
});
