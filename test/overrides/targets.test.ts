import { expect, test } from 'vitest';
import { targetApplier } from '../../src/overrides/index.js';

const request = (name, method = 'GET') => ({ name, request: { method, url: '/x' } });
const collection = () => ({
  item: [request('Ping'), { name: 'Folder', item: [request('Ping'), request('Old'), request('Old')] }],
});
const named = (name) => `$..item[?(@.name=='${name}')]`;
const placeOf = (...keys) => ({ file: keys.join(' ') });

function apply(root, ...rules) {
  const applyTarget = targetApplier();
  return rules.reduce((edited, rule) => applyTarget([edited], { ...rule, placeOf })[0], root);
}

test('rules edit every match, in order, on a copy', () => {
  const original = collection();
  const edited = apply(
    original,
    { target: named('Ping'), set: { '$.request.method': 'HEAD', '$.name': 'Pong' } },
    { target: named('Pong'), remove: ['$.request.url'] },
    { target: named('Old'), remove: ['$'] },
  );
  const pong = { name: 'Pong', request: { method: 'HEAD' } };
  expect(edited).toEqual({ item: [pong, { name: 'Folder', item: [pong] }] });
  expect(original).toEqual(collection());
});

test('a folder and the requests inside it can both be targets', () => {
  const { item } = apply(collection(), { target: '$..item[*]', set: { '$.description': 'x' } });
  expect([...item, ...item[1].item].map(({ description }) => description)).toEqual(['x', 'x', 'x', 'x', 'x']);
});

test.each([
  [{ target: named('Absent'), set: { '$.name': 'x' } }, /^target: The target .* matches nothing/],
  [{ target: named('Ping'), set: { '$.request.url.raw': 'x' } }, /^set \$\.request\.url\.raw: /],
  [{ target: named('Ping'), remove: ['$.name', '$.event'] }, /^remove 1: \$\.event matches nothing/],
  [{ target: '$', remove: ['$'] }, /^remove 0: /],
])('%j is an error', (rule, message) => expect(() => apply(collection(), rule)).toThrow(message));

test('a rule that sets only the raw text of a URL changes the URL', () => {
  const url = { raw: '/a/:id', path: ['a', ':id'], variable: [{ key: 'id', value: '7' }] };
  const urlAfter = (set) =>
    apply({ item: [{ request: { url } }] }, { target: '$.item[0].request.url', set }).item[0].request.url;
  expect(urlAfter({ '$.raw': '{{baseUrl}}/b/:id' })).toBe('{{baseUrl}}/b/7');
  expect(urlAfter({ '$.raw': '/b/:id', '$.path[0]': 'b' })).toMatchObject({ raw: '/b/:id', path: ['b', ':id'] });
});

test.each([
  [{ target: '$', set: { '$.item': 5 } }, '$.item must be a list'],
  [{ target: named('Old'), set: { '$.event': { listen: 'test' } } }, '$.item[1].item[1].event must be a list'],
  [{ target: named('Ping'), remove: ['$.request'] }, '$.item[0] must be a folder'],
])('a rule that leaves no collection is refused: %j', (rule, message) => {
  expect(() => apply(collection(), rule)).toThrow(message);
});
