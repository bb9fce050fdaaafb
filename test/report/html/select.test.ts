import { expect, test } from 'vitest';
import { findStep, matching } from '../../../src/report/formats/html/page/select.js';

const row = (folder, name, more) => ({ suite: 0, folder, name, state: 'passed', ...more });

test('a search finds a test by all its words, in any case, in its names, route and causes', () => {
  const rows = [row('Pets', 'List', { route: 'GET /pets', status: 200 }), row('Pets', 'Add (new)', { topics: [0] })];
  const report = { suites: [{ name: 'Shop' }], topics: [{ title: '$.price is null' }] };
  const found = (q) => matching(rows, { q }, report).map(({ name }) => name);
  expect(['get  200', 'Pets › add', '$.PRICE', '(', 'list price'].map(found)).toEqual([
    ['List'],
    ['Add (new)'],
    ['Add (new)'],
    ['Add (new)'],
    [],
  ]);
});

test('among steps of one name, a value is from that of the own folder, else from that of this iteration’s Setup', () => {
  const iteration = () => [
    row('Setup', 'Add'),
    row('A', 'Add [iteration 2]', { step: 'Add' }),
    row('A', 'Read'),
    row('B', 'Read'),
    row('B', 'Add'),
  ];
  const rows = [...iteration(), ...iteration(), row('B', 'Read', { suite: 1 })];
  const makerOf = (user) => rows.indexOf(findStep(rows, rows[user], 'Add'));
  expect([2, 3, 7, 8, 10].map(makerOf)).toEqual([1, 0, 6, 5, -1]);
});

test('a step that several other folders have gets no link, rather than a wrong one', () => {
  const rows = [row('A', 'Add'), row('B', 'Add'), row('B', 'Pay'), row('Teardown', 'Clean up', { tag: 'cleanup' })];
  expect(['Add', 'Pay'].map((step) => findStep(rows, rows[3], step))).toEqual([undefined, rows[2]]);
});

test('a folder whose name holds the separator of paths is not taken for a subfolder', () => {
  const rows = [row('A › x', 'Add'), row('A › y', 'Add'), row('A › x', 'Read')];
  expect(findStep(rows, rows[2], 'Add')).toBe(rows[0]);
});

test('a step in another subfolder of the same top folder is in the own folder', () => {
  const inA = { topFolder: 'A' };
  const rows = [row('A › x', 'Add', inA), row('B', 'Add'), row('A › y', 'Read', inA)];
  expect(findStep(rows, rows[2], 'Add')).toBe(rows[0]);
});
