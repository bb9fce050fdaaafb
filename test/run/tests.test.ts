import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listTests } from '../../src/run/index.js';
import { collectionOf, request } from './running.js';

test.each([
  ['// qase: 10', { qase: ['10'] }],
  ['//Qase: 1, 2 3\n  // qase: 3,4', { qase: ['1', '2', '3', '4'] }],
  ['// case: 42\r\n// TestRail: C12\n// xray: CALC-1', { case: ['42'], testrail: ['C12'], xray: ['CALC-1'] }],
  ['// qase PROJ: 1', { 'qase PROJ': ['1'] }],
  ['check(); // qase: 7 since version 2', { qase: ['7'] }],
  ['// case: the user has 2 pets\n// qase.parameters: a1\nget("http://qase:80")', {}],
])('the comment %j gives the cases %j', (comment, cases) => {
  const [found] = listTests(collectionOf([request('GET /', { before: '// qase: 99', test: comment })]));
  expect(found.cases).toEqual(cases);
});

test('a key is the folder path and the name, with a counter for twins', () => {
  const twin = request('GET /a', { name: 'Read' });
  const keys = listTests(collectionOf([{ name: 'Pets', item: [twin, twin] }, twin])).map(({ key }) => key);
  expect(keys).toEqual(['Pets / Read', 'Pets / Read #2', 'Read']);
});

test('keys are unique whatever the names', () => {
  const name = fc.constantFrom('a', 'a #2', 'a #3', 'a / a', '', '__proto__');
  const leaf = name.map((it) => request('GET /', { name: it }));
  fc.assert(
    fc.property(fc.array(fc.oneof(leaf, fc.record({ name, item: fc.array(leaf) }))), (items) => {
      const keys = listTests(collectionOf(items)).map(({ key }) => key);
      expect(new Set(keys).size).toBe(keys.length);
    }),
  );
});
