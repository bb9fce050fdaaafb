import fc from 'fast-check';
import { expect, test } from 'vitest';
import { queryPath, toJsonPath, valueAt } from '../../src/core/index.js';
import { removePath, setPath } from '../../src/overrides/index.js';

test.each([
  ['replaces the root', { a: 1 }, '$', 9],
  ['creates a body', undefined, '$.a.b[0].c', { a: { b: [{ c: 9 }] } }],
  ['goes through null', { a: null }, '$.a.b', { a: { b: 9 } }],
  ['appends', { a: [1] }, '$.a[1]', { a: [1, 9] }],
  ['counts from the end', [1, 2], '$[-1]', [1, 9]],
  ['adds a key to each match', [{ a: 1 }, {}, 'text', null], '$[*].a', [{ a: 9 }, { a: 9 }, 'text', null]],
  ['creates a way under each match', [{}], '$[*].a.b', [{ a: { b: 9 } }]],
  ['prefers the matches that have the way', [{ a: {} }, {}], '$[*].a.b', [{ a: { b: 9 } }, {}]],
  ['sets at any depth only what exists', { a: { a: 1 }, b: { a: 2 }, c: {} }, '$..a', { a: 9, b: { a: 9 }, c: {} }],
  ['follows a filter', [{ n: 1 }, { n: 2 }], '$[?@.n==2].n', [{ n: 1 }, { n: 9 }]],
])('setPath %s', (_, root, path, expected) => expect(setPath(root, path, 9).root).toEqual(expected));

test.each([
  [{ a: 'text' }, '$.a.b'],
  [{ a: [] }, '$.a[2]'],
  [{ a: [] }, '$.a.length'],
  [{ a: [] }, '$.a[*].b'],
  [{ a: 1 }, '$..b'],
])('in %j, setPath finds no place for %s', (root, path) => {
  expect(setPath(root, path, 9)).toEqual({ root, places: [] });
});

test('each place gets a copy of its own', () => {
  const value = { id: 2n ** 63n };
  const { root } = setPath([0, 0], '$[*]', value);
  expect(root).toEqual([value, value]);
  expect(new Set([...root, value]).size).toBe(3);
});

test('__proto__ and constructor are just keys', () => {
  const { root } = setPath(setPath({}, '$.__proto__.a', 1).root, '$.constructor.prototype.a', 2);
  expect(JSON.stringify(root)).toBe('{"__proto__":{"a":1},"constructor":{"prototype":{"a":2}}}');
  expect({}.a).toBeUndefined();
});

test('removePath takes several elements out of one list', () => {
  expect(removePath([1, 2, 3, 4], '$[0,2,-1]')).toEqual({ root: [2], places: [[0], [2], [3]] });
  expect(removePath([1], '$.length').places).toEqual([]);
});

const documentAndPlace = fc
  .tuple(fc.array(fc.jsonValue({ maxDepth: 3 }), { minLength: 1, maxLength: 3 }), fc.nat())
  .map(([root, pick]) => {
    const places = queryPath(root, '$..*');
    return { root, places, keys: places[pick % places.length].keys };
  });

test('setting changes the one place, and never its input', () => {
  fc.assert(
    fc.property(documentAndPlace, ({ root, keys }) => {
      const before = JSON.stringify(root);
      const edited = setPath(root, toJsonPath(keys), 'new');
      expect(edited.places).toEqual([keys]);
      expect(valueAt(edited.root, keys)).toBe('new');
      expect(JSON.stringify(root)).toBe(before);
      expect(JSON.stringify(setPath(edited.root, toJsonPath(keys), valueAt(root, keys)).root)).toBe(before);
    }),
  );
});

test('removing takes out the place with all inside it, and no more', () => {
  fc.assert(
    fc.property(documentAndPlace, ({ root, places, keys }) => {
      const gone = 1 + queryPath(valueAt(root, keys), '$..*').length;
      expect(queryPath(removePath(root, toJsonPath(keys)).root, '$..*')).toHaveLength(places.length - gone);
      expect(queryPath(root, '$..*')).toHaveLength(places.length);
    }),
  );
});

test('removing by a filter keeps the rest in order', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9)), (list) => {
      expect(removePath(list, '$[?@>4]').root).toEqual(list.filter((number) => number <= 4));
    }),
  );
});
