import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringifyJson } from '../../../src/core/index.js';
import { loadApi } from '../../../src/openapi/index.js';
import { actionsFor } from '../../../src/report/formats/drift/actions.js';
import { openapi } from '../../support/openapi.js';
import { makeProject } from '../../support/project.js';
import { mend, overlayOf } from './support.js';

const update = (target, value) => ({ target, update: value });
const remove = (target) => ({ target, remove: true });
const copy = (target, from) => ({ target, copy: from });

test.each([
  [
    'merges maps at any depth',
    { a: { b: 1, c: 2 } },
    update('$.x', { a: { c: 3 }, d: 4 }),
    { a: { b: 1, c: 3 }, d: 4 },
  ],
  ['joins lists within a map', { a: [1] }, update('$.x', { a: [1, 2] }), { a: [1, 1, 2] }],
  ['joins a list to a list', [1], update('$.x', [2, 3]), [1, 2, 3]],
  ['appends a map to a list', [1], update('$.x', { a: 1 }), [1, { a: 1 }]],
  ['appends a plain value to a list', [1], update('$.x', null), [1, null]],
  ['replaces a plain value', { a: [1, 2] }, update('$.x.a[1]', false), { a: [1, false] }],
  ['fills an empty value', { a: null }, update('$.x', { a: { b: 1 } }), { a: { b: 1 } }],
  ['keeps a map for an empty value', { a: { b: 1 } }, update('$.x', { a: null }), { a: { b: 1 } }],
  ['changes a place once, however often it is selected', { a: [] }, update("$.x['a','a']", 1), { a: [1] }],
  ['removes several items of a list', [1, 2, 2, 3, 2], remove('$.x[?@ == 2]'), [1, 3]],
  ['removes items in any order', [0, 1, 2, 3], remove('$.x[3,0,-2]'), [1]],
  [
    'removes places within each other',
    [{ n: 1, in: [{ n: 1 }] }, { in: [{ n: 1 }, 2] }],
    remove('$.x..[?@.n]'),
    [{ in: [2] }],
  ],
  ['removes rather than updates', { a: {} }, { ...update('$.x.a', { b: 1 }), remove: true }, {}],
  ['updates if it is not to remove', { a: {} }, { ...update('$.x.a', { b: 1 }), remove: false }, { a: { b: 1 } }],
  [
    'copies as it updates',
    { a: { l: [1] }, b: { l: [2] } },
    copy('$.x.b', '$.x.a'),
    { a: { l: [1] }, b: { l: [2, 1] } },
  ],
  ['copies a value as it was before', { a: [1], b: [] }, copy('$.x.*', '$.x.a'), { a: [1, 1], b: [1] }],
  ['copies a map into its own part', { a: {} }, copy('$.x.a', '$.x'), { a: { a: {} } }],
  ['may have extensions', { a: 1 }, { ...remove('$.x.a'), 'x-why': 'Gone', description: 'Gone' }, {}],
])('an action %s', async (_, before, action, after) => {
  expect((await mend(before, [action])).value).toEqual(after);
});

test('each target gets a value of its own', async () => {
  const { value } = await mend({ a: {}, b: {} }, [update('$.x.*', { l: [1] }), update('$.x.a.l', 2)]);

  expect(value).toEqual({ a: { l: [1, 2] }, b: { l: [1] } });
});

test('a change to an anchor leaves its aliases alone', async () => {
  const { value } = await mend('a: &one { l: [1] }\nb: *one\nc: { <<: *one }', [update('$.x.a.l', 2)]);

  expect(value).toEqual({ a: { l: [1, 2] }, b: { l: [1] }, c: { l: [1] } });
});

test('an anchor and its alias are each changed once', async () => {
  const { value } = await mend('a: &one [1, 2]\nb: *one', [remove('$.x.*[0]')]);

  expect(value).toEqual({ a: [2], b: [2] });
});

test('__proto__ is a key like any other', async () => {
  const actions = ['{ target: $.x, update: { __proto__: { a: 1 } } }', '{ target: $.x.__proto__, update: { b: 2 } }'];

  const { value } = await mend({}, actions);

  expect(stringifyJson(value)).toBe('{"__proto__":{"a":1,"b":2}}');
  expect({}).not.toHaveProperty('b');
});

test('a big integer stays exact', async () => {
  const { value } = await mend('a: 9007199254740993', ['{ target: $.x, update: { b: 9223372036854775807 } }']);

  expect(value).toEqual({ a: 9_007_199_254_740_993n, b: 9_223_372_036_854_775_807n });
});

test('a number keeps its spelling, in the spec and in the overlay', async () => {
  const { source } = await mend('[1.0, 1.10]', [remove('$.x[0]'), '{ target: $.x, update: 2.50 }']);

  expect([0, 1, 2].map((index) => source.writtenAt(['x', index]))).toEqual(['1.10', '2.50', undefined]);
});

test('in 1.0, a value of another kind replaces the old one', async () => {
  const { value } = await mend({ type: 'string' }, [update('$.x', { type: ['string', 'null'] })], '1.0.0');

  expect(value).toEqual({ type: ['string', 'null'] });
});

test('in 1.0, an update passes over targets of another kind', async () => {
  const { value } = await mend({ get: {}, parameters: [], summary: 'A' }, [update('$.x.*', { a: 1 })], '1.0.0');

  expect(value).toEqual({ get: { a: 1 }, parameters: [], summary: 'A' });
});

test.each([
  [
    update('$.x', { text: ['b'] }),
    /^mends.yaml:3: \$.x.text of api.yaml is a plain value, .* a list\. \[overlay-mismatch/,
  ],
  [update('$.x.map', 'b'), /^mends.yaml:3: \$.x.map of api.yaml is a map, .* a plain value/],
  [update('$.x.*', {}), /^mends.yaml:3: .*\$.x.text is a plain value and \$.x.map is a map/],
  [copy('$.x.map', '$.x.*'), /^mends.yaml:3: "copy" needs one value, and this selects 2/],
  [remove('$'), /^mends.yaml:3: The whole document cannot be removed/],
  [{ ...update('$.x', {}), copy: '$.x' }, /^mends.yaml:3: .*not both/],
  [{ target: '$.x', updat: {} }, /^mends.yaml:3: .*\[unknown-key\]\s+Did you mean "update"/],
  [{ update: {} }, /^mends.yaml:3: .*"target"/],
  [{ target: '$.x', remove: 'yes' }, /^mends.yaml:3: .*true or false/],
  ['{ target: $.x, target: $.y }', /^mends.yaml:3: .*\[duplicate-key\]/],
])('%j is refused', async (action, message) => {
  await expect(mend({ text: 'a', map: {} }, [action])).rejects.toThrow(message);
});

test.each([
  ['', /^mends.yaml: .*no "overlay" field/],
  [openapi({}), /^mends.yaml: .*it is a spec/],
  ['overlay: 2.0.0\nactions: []', /^mends.yaml:1: Overlay 2.0.0 /],
  ['overlay: 1.0.0\naction: []', /^mends.yaml:\d: .*"actions"/],
])('the file %j is no overlay to apply', async (overlay, message) => {
  const { dir } = makeProject({ 'api.json': openapi({ 'GET /a': {} }), 'mends.yaml': overlay });

  await expect(loadApi('api.json', { cwd: dir, overlays: ['mends.yaml'] })).rejects.toThrow(message);
});

test('an overlay from which every action was deleted changes nothing', async () => {
  expect((await mend({ a: 1 }, [])).value).toEqual({ a: 1 });
});

test('overlays are applied in their order', async () => {
  const titled = (title) => overlayOf([update('$.info.title', title)]);
  const { dir } = makeProject({ 'api.json': openapi({ 'GET /a': {} }), 'a.yaml': titled('A'), 'b.yaml': titled('B') });

  expect((await loadApi('api.json', { cwd: dir, overlays: ['b.yaml', 'a.yaml'] })).api.title).toBe('A');
});

test.each([
  ['32 MB added', { list: ['a'.repeat(10_000)] }, Array(20).fill(copy('$.x.list', '$.x.list'))],
  [
    '256 levels',
    {},
    Array(10)
      .fill([update('$.x', { a: {} }), copy('$..[?length(@) == 0]', '$.x')])
      .flat(),
  ],
])('copies that go past %s are refused', async (limit, data, actions) => {
  await expect(mend(data, actions)).rejects.toThrow(`past the limit of ${limit}. [overlay-too-large]`);
});

test('what the spec wrote keeps its line, also in a list that lost an item', async () => {
  const { placeOf } = await mend('- a: 1\n- b: 2\n  c: 3', [remove('$.x[0]'), update('$.x[0]', { d: 4 })]);

  expect(['0', '0/c', '0/absent'].map(placeOf)).toEqual(['api.yaml:6', 'api.yaml:7', 'api.yaml:6']);
});

test("what an action adds or replaces has the overlay's line", async () => {
  const added = 'target: $.x\n    update:\n      a: 2\n      list:\n        - b:\n            c: 1';

  const { placeOf } = await mend('a: 1\nlist: [0]', [added]);

  expect(['a', 'list', 'list/1/b/c'].map(placeOf)).toEqual(['mends.yaml:5', 'api.yaml:6', 'mends.yaml:8']);
});

test('a copy has the lines of its source', async () => {
  const actions = [update('$.x.old', { b: 2 }), copy('$.x.new', '$.x.old'), remove('$.x.old')];

  const { placeOf } = await mend('new: {}\nold:\n  a: 1', actions);

  expect(['new', 'new/a', 'new/b'].map(placeOf)).toEqual(['api.yaml:5', 'api.yaml:7', 'mends.yaml:3']);
});

test("the drift reporter's actions turn any document into any other", async () => {
  const key = fc.constantFrom('a', '200', '/x/{y}', "it's", `"'\\`, 'a\nb', '*', '$ref', 'length', 'é', '');
  const { map } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 'x', null),
      tie('map'),
      fc.array(tie('value'), { maxLength: 2 }),
    ),
    map: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  }));
  const property = fc.asyncProperty(map, map, async (before, after) => {
    const actions = [...actionsFor({ x: before }, { x: after }, new Map())];
    expect((await mend(before, actions)).value).toEqual(after);
  });

  await fc.assert(property, { numRuns: 100 });
});
