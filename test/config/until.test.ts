import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hasExpired, parseSource, readUntil } from '../../src/config/index.js';

const read = (typed) => readUntil(parseSource('known.yaml', `reason: Later\nuntil: ${typed}\n`), ['until']);

it.each([
  '2030-03-21',
  '"2030-03-21"',
  '2030-3-21',
  '2030/03/21',
  '20300321',
  '2030\u201103\u201121',
  '2030-03-21T00:00:00.000Z',
  '2030-03-21 23:30:00 -05:00',
  '!!timestamp 2030-03-21',
  '21.03.2030',
  '3/21/2030 12:00 AM',
  '21 March 2030',
  '21-Mar-2030',
  'Thursday, March 21st, 2030',
])('reads %s', (typed) => {
  expect(read(typed)).toBe('2030-03-21');
});

it.each(['', 'null', '~', '""'])('takes %j for no date', (typed) => {
  expect(read(typed)).toBeUndefined();
});

it.each(['2030-02-30', '2030-13-01', '21/03/30', '2030-03', '2030', 'March 2030', 'soon', '47563'])(
  'refuses %s with its line',
  (typed) => {
    expect(() => read(typed)).toThrow(new RegExp(`known.yaml:2.*"${typed}" is not a date`));
  },
);

it('names both meanings of an ambiguous date', () => {
  expect(() => read('01/03/2030')).toThrow('may mean 2030-03-01 or 2030-01-03');
});

it('expires any day in the millisecond in which it begins', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 50_000 }), (days) => {
      const start = days * 86_400_000;
      const until = read(new Date(start).toUTCString());
      expect([hasExpired(until, start - 1), hasExpired(until, start)]).toEqual([false, true]);
    }),
    { seed: 1 },
  );
});
