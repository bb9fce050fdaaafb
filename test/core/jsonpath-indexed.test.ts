import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexedQuery, parsePath, querySegments } from '../../src/core/index.js';
import { sieveOf } from '../../src/core/jsonpath-sieve.js';
import { withPart, without } from '../../src/overrides/edit.js';

const scalar = fc.constantFrom('a', 'a', 'b', 'ab', 'A b', '1', '', 0, 1, 2n ** 60n, true, null);
const { container } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, tie('container'), tie('container')),
  container: fc.oneof(
    fc.array(tie('value'), { maxLength: 3 }),
    fc.record({ name: scalar, item: fc.array(tie('value'), { maxLength: 3 }) }, { noNullPrototype: true }),
    fc.dictionary(fc.constantFrom('name', 'url', 'item', '0', ''), tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

/** Each asks something of the field `F` that no element without it can meet. */
const NARROW = [
  "F=='a'",
  "F === 'b'",
  "'1' == F",
  'F == 1',
  'F > 0',
  'F === null',
  'F == 1152921504606846976',
  'F',
  "F.startsWith('a')",
  "F?.endsWith('b')",
  "F.includes('a')",
  "F.indexOf('b') !== -1",
  "F.toLowerCase() == 'a b'",
  "F.join('/') == 'a'",
  "F.split(' ')[1] == 'b'",
  "(F || '').includes('b')",
  "['a', 'b'].includes(F)",
  'F.match(/^a/i)',
  '/b$/.test(F)',
  "match(F, 'a.?')",
  "search(F, 'b')",
];
const WIDE = [
  "F != 'a'",
  '!F',
  'F == null',
  "!F.startsWith('a')",
  '/^u/.test(F)',
  'length(F) > 1',
  "typeof F == 'string'",
  'F == @.url',
  'F == $.name',
  '@property == 0',
  '@parent.name',
];
const FIELDS = ['@.name', "@['name']", '@.url', '@.item[0]', '@.item[0].name', '@.name.length', '@.url.valueOf'];

const condition = fc
  .tuple(
    fc.constantFrom(...NARROW, ...NARROW, ...WIDE),
    fc.oneof(fc.constant('@.name'), fc.constantFrom(...FIELDS, '@', '@[0]', '@.length')),
  )
  .map(([text, field]) => text.replace('F', field));
const joined = (left, right) =>
  fc.tuple(left, fc.constantFrom('&&', '||'), right).map(([one, by, other]) => `(${one}) ${by} ${other}`);
const filter = fc
  .oneof(condition, condition, joined(condition, condition), joined(joined(condition, condition), condition))
  .map((text) => `?(${text})`);
const selector = fc.oneof(filter, fc.constantFrom('*', '*', 'item', 'item', '0', '-1', '1:', '::-1', 'length'));
const segment = fc
  .tuple(fc.constantFrom('', '..'), fc.array(selector, { minLength: 1, maxLength: 2 }))
  .map(([dots, selectors]) => `${dots}[${selectors.join(',')}]`);
const segments = fc.array(segment, { maxLength: 1 }).map((list) => list.join(''));
const path = fc
  .tuple(segments, fc.constantFrom('', '..', '..'), filter, segments)
  .map(([before, dots, text, after]) => `$${before}${dots}[${text}]${after}`);

/** Sets a value, puts a part of the document in a second place, or removes up to two places. */
function edited(root, [kind, one, other, value]) {
  const places = querySegments(root, parsePath('$..*'));
  if (places.length === 0) return root;
  const [first, second] = [one, other].map((number) => places[number % places.length]);
  if (kind === 'remove') return without(root, [first.keys, second.keys]);
  return withPart(root, first.keys, kind === 'share' ? second.value : value);
}

test('an indexed query gives what a plain one gives, in its order, through any edits', () => {
  const edit = fc.tuple(fc.constantFrom('set', 'share', 'remove'), fc.nat(), fc.nat(), fc.oneof(scalar, container));
  const start = fc.array(container, { minLength: 3, maxLength: 5 });
  fc.assert(
    fc.property(start, fc.array(fc.tuple(path, edit), { minLength: 4, maxLength: 8 }), (first, steps) => {
      const query = indexedQuery();
      let root = first;
      for (const [text, change] of steps) {
        expect(query(root, parsePath(text))).toEqual(querySegments(root, parsePath(text)));
        root = edited(root, change);
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each(NARROW)('the filter %s is answered from the index', (text) => {
  expect(sieveOf(parsePath(`$[?(${text.replace('F', '@.request.url')})]`)[0])?.field).toEqual(['request', 'url']);
});

test('a query reads no element that its filter cannot take', () => {
  let reads = 0;
  const watched = new Proxy({ name: 'other' }, { get: (target, key) => (reads++, target[key]) });
  const root = { item: [watched, { name: 'a' }, { name: 'b' }] };
  const query = indexedQuery();
  query(root, parsePath("$..[?(@.name=='a')]"));
  reads = 0;
  const renamed = withPart(root, ['item', 1, 'name'], 'b');
  const found = query(renamed, parsePath("$..[?(@.name=='b')]")).map(({ keys }) => keys.join());
  expect({ found, reads }).toEqual({ found: ['item,1', 'item,2'], reads: 0 });
});
