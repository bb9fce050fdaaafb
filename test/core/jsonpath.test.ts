import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathProblem, plainKeys, queryPath, toJsonPath } from '../../src/core/index.js';

const order = {
  limit: 2,
  '@type': 'Order',
  'content-type': 'json',
  lines: [
    { sku: 'a', qty: 1, tags: ['x', 'y'] },
    null,
    { sku: "b)]'; @", qty: 2, maker: { name: 'Ada' } },
    { sku: 'c', qty: 3, id: 9_007_199_254_740_993n },
  ],
};

test.each([
  ['$.limit', [2]],
  ['$.@type', ['Order']],
  ['$.content-type', ['json']],
  ['$["limit"]', [2]],
  ['$.lines[*].qty', [1, 2, 3]],
  ['$.lines.*.qty', [1, 2, 3]],
  ['$.lines[-1].qty', [3]],
  ['$.lines[(@.length-1)].qty', [3]],
  ['$.lines[2:].qty', [2, 3]],
  ['$.lines[0, 3, 0].qty', [1, 3]],
  ["$.lines[0]['sku','qty']", ['a', 1]],
  ['$.lines.length', [4]],
  ['$..qty', [1, 2, 3]],
  ['$..tags[1]', ['y']],
  ["$..[?(@.name=='Ada')].name", ['Ada']],
  ['$.lines[?(@.qty>1)].qty', [2, 3]],
  ['$.lines[?@.qty==1].sku', ['a']],
  ['$.lines[? (@.qty==1) || (@.qty==3) ].sku', ['a', 'c']],
  ["$.lines[?@.maker.name=='Ada' || @.qty==1].qty", [1, 2]],
  [String.raw`$.lines[?@.sku=='b)]\'; @'].qty`, [2]],
  ["$.lines[?@['sku']=='c'].qty", [3]],
  ['$.lines[?@.qty==$.limit].qty', [2]],
  ['$.lines[?@.id==9007199254740993].qty', [3]],
  ['$.lines[?@.id==9007199254740992].qty', []],
  ['$.lines[?(@.sku.match(/^[AC]$/i))].qty', [1, 3]],
  ["$.lines[?(@.tags.includes('y'))].qty", [1]],
  ["$.lines[?match(@.sku, '[ab]')].qty", [1]],
  ["$.lines[?search(@.sku, '[ab]')].qty", [1, 2]],
  ['$.lines[?length(@.tags)==2].qty', [1]],
  ['$.lines[?@==null]', [null]],
  ['$.lines[9]', []],
  ['$.constructor', []],
  ['$.lines[0].sku[0]', []],
])('%s', (path, values) => {
  expect(pathProblem(path)).toBeUndefined();
  expect(queryPath(order, path).map(({ value }) => value)).toEqual(values);
});

test('keys tell an index from a name that looks like one', () => {
  expect(queryPath({ 0: ['a'] }, '$.*.0')).toEqual([{ keys: ['0', 0], value: 'a' }]);
});

test.each([0, '', false, null, 'text'])('%j can be the root', (root) => {
  expect(queryPath(root, '$')).toEqual([{ keys: [], value: root }]);
  expect(queryPath(root, '$..*')).toEqual([]);
});

test('every path that toJsonPath writes reads back as its keys', () => {
  const odd = fc.constantFrom('*', '', '$', '..', 'a,b', "'", '"', '\\', '\\n', '\n', '?(@)', '0:1', '__proto__');
  fc.assert(
    fc.property(fc.array(fc.oneof(odd, fc.string(), fc.constant(0)), { maxLength: 4 }), (keys) => {
      const root = keys.reduceRight((inner, key) => (key === 0 ? [inner, 0] : { sibling: 0, [key]: inner }), 'found');
      expect(plainKeys(toJsonPath(keys))).toEqual(keys);
      expect(queryPath(root, toJsonPath(keys))).toEqual([{ keys, value: 'found' }]);
    }),
    { numRuns: 300 },
  );
});

test.each(['$.a[*]', '$..a', '$[?@.a]', '$[0,1]', '$[-1]', '$[1:]', 'a'])('%s is not plain', (path) => {
  expect(plainKeys(path)).toBeUndefined();
});

test.each([
  ['title', /start with \$/],
  ['$title', /expected \.name/],
  ['$.a.', /expected \.name/],
  ['$.unit price', /expected \.name/],
  ['$.a[0', /do not pair up/],
  ['$.a[?(@.b==1]', /do not pair up/],
  ['$.a[]', /not a quoted key/],
  ['$.a[?()]', /empty/],
  ['$.a[?(@.b=1)]', /==, not =/],
  ['$.a[?(@.b==Ping)]', /Ping is not defined; text in a filter needs quotes/],
  ['$.a[?(@.a && @.b==Ping)]', /Ping is not defined/],
  ['$.a[?(@.b==1 and @.c==2)]', /and is not defined/],
  ['$.a[?(@.b==)]', /not an expression/],
])('%s is refused', (path, problem) => expect(pathProblem(path)).toMatch(problem));

test('a filter cannot reach the Function constructor', () => {
  expect(queryPath([{}], "$[?(@.constructor.constructor('return true')())]")).toEqual([]);
});

test.each(["@.tags.pop() == 'y'", "@.tags.shift() == 'x'", "@.tags.reverse()[0] == 'y'"])(
  'the filter %s leaves what it looks at as it was',
  (filter) => {
    const lines = [{ tags: ['x', 'y'] }];
    expect(queryPath(lines, `$[?(${filter})]`)).toEqual([{ keys: [0], value: { tags: ['x', 'y'] } }]);
  },
);
