import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toEntries, toPhrase } from '../../../src/runtime/index.js';
import { createRouter } from '../../../src/schema/index.js';
import { judgeRequest } from '../../../src/schema/request/judge.js';
import { int, listOf, record, text } from '../../support/openapi.js';

function faultsOf({ parameters = [], body }, sent) {
  const route = { method: 'POST', path: '/{p}', body, pointer: '#/op' };
  const defaults = { name: 'p', required: true, style: 'form', explode: true, pointer: '#/p' };
  const router = createRouter([{ ...route, parameters: parameters.map((one) => ({ ...defaults, ...one })) }]);
  const request = { method: 'POST', path: '/x', query: '', headers: {}, body: '', ...sent };
  const faults = judgeRequest(router.find('POST', request.path)[0], request, {});
  return faults.map((fault) => [fault.in, fault.name ?? [], fault.keys, fault.keyword].flat().join(' '));
}

const styles = {
  path: ['simple', 'label', 'matrix'],
  query: ['form', 'spaceDelimited', 'pipeDelimited', 'deepObject'],
  header: ['simple'],
  cookie: ['form'],
};
const ways = Object.entries(styles).flatMap(([place, names]) =>
  names.flatMap((style) => [true, false].map((explode) => ({ in: place, style, explode }))),
);

it.each(ways)('reads back what is written in $in as $style, explode $explode', (way) => {
  const word = fc.stringMatching(way.in === 'header' ? /^[a-z1]{1,5}$/ : /^[a-z1é,;=&%/+]{1,5}$/);
  const values = fc.oneof(
    fc.tuple(fc.integer(), fc.constant(int)),
    fc.tuple(word, fc.constant(text)),
    fc.tuple(fc.array(word, { minLength: 1 }), fc.constant(listOf(text))),
    fc.tuple(
      fc.tuple(fc.integer(), word).map(([n, s]) => ({ n, s })),
      fc.constant(record({ n: int, s: text })),
    ),
  );
  const property = fc.property(values, ([value, schema]) => {
    const phrase = toPhrase('p', value, way, encodeURIComponent);
    const pairs = toEntries('p', value, way, encodeURIComponent).map((entry) => entry.join('='));
    const sent = {
      path: { path: `/${phrase}` },
      query: { query: pairs.join('&') },
      header: { headers: { p: phrase } },
      cookie: { headers: { cookie: pairs.join('; ') } },
    }[way.in];
    const judged = (only) => faultsOf({ parameters: [{ ...way, schema: { ...schema, enum: [only] } }] }, sent);
    expect(judged(value)).toEqual([]);
    expect(judged('something else')).not.toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it('names every wrong parameter', () => {
  const parameters = [
    { in: 'path', style: 'label', schema: int },
    { in: 'query', name: 'ids', schema: listOf(int) },
    { in: 'query', name: 'where', mediaType: 'application/json', schema: record({ n: int }) },
    { in: 'query', name: 'page', required: false, schema: int },
    { in: 'header', name: 'constructor', style: 'simple', schema: text },
    { in: 'cookie', name: 'session', schema: int },
  ];
  const sent = { query: 'ids=1&ids=x&where={"n":"1"}&other=1', headers: { cookie: 'a=b; session=x' } };
  expect(faultsOf({ parameters }, sent)).toEqual([
    'path p style',
    'query ids 1 type',
    'query where n type',
    'header constructor required',
    'cookie session type',
  ]);
});

const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data; boundary=b';
const part = (name, value) => `--b\r\nContent-Disposition: form-data; filename="f"; name="${name}"\r\n\r\n${value}\r\n`;
const schema = { ...record({ n: int, 'tags?': listOf(int), 'at?': record({ x: int }) }), additionalProperties: false };
const content = ['application/json', FORM, 'multipart/form-data', 'application/xml'].map((mediaType) => ({
  mediaType,
  schema,
}));

it.each([
  ['application/json; charset=utf-8', '{"n":1}', []],
  ['application/json', '{"n":"1","at":{}}', ['body n type', 'body at x required']],
  ['application/json', '{', ['body syntax']],
  [undefined, '', ['body required']],
  ['text/csv', 'n', ['header Content-Type mediaType']],
  [FORM, 'n=1&tags=2&at[x]=3', []],
  [FORM, 'n=1&tags[]=2&tags[]=3&at={"x":3}', []],
  [FORM, 'tags=x', ['body n required', 'body tags 0 type']],
  [FORM, 'n=1&__proto__=1', ['body __proto__ additionalProperties']],
  [MULTIPART, `${part('n', 1)}${part('at', '{"x":1}')}--b--`, []],
  [MULTIPART, `${part('n', 'x')}--b--`, ['body n type']],
  [MULTIPART, 'n=1', ['body syntax']],
  ['text/plain', 'x', ['body type']],
  ['application/xml', '<a/>', []],
])('judges a body of %s: %j', (type, sent, expected) => {
  const body = { required: true, content: [...content, { mediaType: 'text/plain', schema: int }] };
  expect(faultsOf({ body }, { headers: { 'content-type': type }, body: sent }).toSorted()).toEqual(expected.toSorted());
});
