import { expect, test } from 'vitest';
import { mend } from './support.js';

const DATA = {
  '/pets/{id}': { size: 1, tags: ['open', 'beta'], 'x-owner': 'Ann', replies: { 200: {} } },
  '/v1.0/cats': { size: 2, tags: ['open'], off: false, $ref: '#/info' },
  "it's": { size: 9_007_199_254_740_993n, name: 12 },
  404: { size: 9_007_199_254_740_992n, name: '12' },
};

/** The keys of `DATA` at or below which the target selects something. */
async function selectedBy(target) {
  const { value } = await mend(DATA, [{ target, remove: true }]);
  const isSame = (key) => JSON.stringify(Object.keys(value[key] ?? {})) === JSON.stringify(Object.keys(DATA[key]));
  return Object.keys(DATA).filter((key) => !isSame(key));
}

const [PETS, CATS, QUOTE, NUMBER] = ['/pets/{id}', '/v1.0/cats', "it's", '404'];

test.each([
  [`$.x["it's", '/v1.0/cats']`, [CATS, QUOTE]],
  ["$.x['it\\'s']", [QUOTE]],
  ['$..tags', [PETS, CATS]],
  ['$.x[?@.size == 2]', [CATS]],
  ['$.x[?(@.size < 3 && !(@.size >= 2))]', [PETS]],
  ['$.x[?@.off]', [CATS]],
  ["$.x[?@.tags[?@ == 'beta']]", [PETS]],
  ['$.x[?length(@.tags) == 1]', [CATS]],
  ['$.x[?count(@.*) == 2]', [NUMBER, QUOTE]],
  ["$.x[?value(@..[1]) == 'beta']", [PETS]],
  ["$.x[?match(@['x-owner'], 'A.')]", []],
  ["$.x[?search(@['x-owner'], 'A.')]", [PETS]],
  ["$.x[?match(@.name, '1|12')]", [NUMBER]],
  ["$.x[?search(@['$ref'], '/^info/')]", []],
  ['$.x[?@.name == 12]', [QUOTE]],
  ["$.x[?@.size == $.x['/v1.0/cats'].size]", [CATS]],
  ['$.x[?@.size == 9007199254740993]', [QUOTE]],
  ['$.x[?@.size > 9007199254740992]', [QUOTE]],
  ['$.x[?@.size > 2]', [NUMBER, QUOTE]],
  ['$.x[?@.constructor]', []],
])('%s selects as RFC 9535 says', async (target, keys) => {
  expect(await selectedBy(target)).toEqual(keys);
});

test.each([
  ['$.x./pets/{id}.x-owner', [PETS]],
  ['$.x.404', [NUMBER]],
  ['$.x[404]', [NUMBER]],
  ['$..$ref', [CATS]],
  ['$.x."/v1.0/cats"', [CATS]],
  ["$.x.['/v1.0/cats'].off", [CATS]],
  ['$.x[/v1.0/cats]', [CATS]],
  ['$.x.*[off, name]', [NUMBER, CATS, QUOTE]],
  ['x.*.off', [CATS]],
  ['$.x[?(@.size === 2)]', [CATS]],
  ["$.x[?(@.$ref && @.$ref !== 'a === b')]", [CATS]],
  ['$.x[?(@.replies.200)]', [PETS]],
  ['$.x[?(@.tags.length > 1)]', [PETS]],
  ["$.x[?(@.tags && !@.tags.includes('beta'))]", [CATS]],
  ["$.x[?(@['x-owner'].endsWith('nn'))]", [PETS]],
  ["$.x[?(@property.startsWith('/v1'))]", [CATS]],
  ['$.x[?(@property.match(/^\\/PETS/i))]', [PETS]],
  ['$.x[?(@.x-owner =~ /^A[n]+/)]', [PETS]],
])('%s selects as older tools do', async (target, keys) => {
  expect(await selectedBy(target)).toEqual(keys);
});

test.each([
  '$.x[',
  '$.x[?@.size = 2]',
  '$.x[?@.name == Ann]',
  '$.x.*~',
  '$.x.*^',
  '$.x[(@.length-1)]',
  "$.x[?(@.constructor.constructor('globalThis.ran = 1')())]",
  '',
])('%j is refused with its line', async (target) => {
  await expect(selectedBy(target)).rejects.toThrow(/^mends.yaml:3: This is not a JSONPath: .* \[overlay-invalid\]/);
});

test("a pattern's dot takes any character but CR and LF", async () => {
  expect((await mend(['\u2028', '\n'], [{ target: "$.x[?match(@, '.')]", remove: true }])).value).toEqual(['\n']);
});

test('a pattern that would take hours gets its verdict', async () => {
  const target = "$.x[?match(@, '(a+)+')]";

  expect((await mend([`${'a'.repeat(60)}!`, 'aa'], [{ target, remove: true }])).value).toHaveLength(1);
});

test.each([
  ['longer than the limit', `$${'.a'.repeat(1000)}`],
  ['more matches than the limit', `$.x${`[${Array(110).fill(0)}]`.repeat(3)}`],
  ['too slow to check', "$.x[?match(@, '(a*)*\\\\1b')]"],
])('a target is refused as %s', async (fault, target) => {
  await expect(mend([[[1]], 'a'.repeat(50)], [{ target, remove: true }])).rejects.toThrow(fault);
});

test('every action that matches nothing is named, with its line', async () => {
  const targets = ['$.x.a', '$.x.b', '$.x.b', '$.x.c', '$.x.d'];

  const { warnings } = await mend(
    { b: 1 },
    targets.map((target) => ({ target, remove: true })),
  );

  expect(warnings.map(({ code, place }) => [code, place])).toEqual(
    [3, 5, 6, 7].map((line) => ['overlay-no-match', { file: 'mends.yaml', line }]),
  );
});

test.each([
  [{ target: '$.x.Lmap.type', update: 'a' }, 'Did you mean "Lamp"?'],
  [{ target: '$.x.Lamp', copy: '$.x.Lmap' }, 'Did you mean "Lamp"?'],
  [{ target: '$.x.Bulb.properties', update: {} }, expect.stringContaining('JSONPath follows none')],
])('%j gets a hint', async (action, hint) => {
  const { warnings } = await mend({ Lamp: { type: 'object' }, Bulb: { $ref: '#/x/Lamp' } }, [action]);

  expect(warnings).toMatchObject([{ code: 'overlay-no-match', hint }]);
});
