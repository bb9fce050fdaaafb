import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBody, encodeForm, encodeMultipart, formDataHead } from '../../src/core/index.js';

const MULTIPART = 'multipart/form-data; boundary="a b"';

test.each([
  ['JSON', '{"id":1}', 'application/json', { id: 1 }],
  ['JSON after a byte order mark', '\uFEFF{"id":1}', 'application/json', { id: 1 }],
  ['JSON that is labelled as text', 'null', 'text/plain', null],
  ['text that is labelled as JSON', 'oops', 'application/json', 'oops'],
  ['nothing', '', 'text/plain', undefined],
])('a body of %s has its value', (_, text, mediaType, value) => {
  expect(decodeBody(text, mediaType).value).toEqual(value);
});

test("a form's names are decoded, and its values are left to `decode`", () => {
  const { entries, decode } = decodeBody('a+b=1%2C2', 'application/x-www-form-urlencoded').form;

  expect(entries).toEqual([['a b', '1%2C2']]);
  expect(decode(entries[0][1])).toBe('1,2');
});

test('a multipart body is read as it was written', () => {
  const text = encodeMultipart([{ head: formDataHead('photo', 'cat.png'), content: 'one\r\n\r\ntwo' }], 'a b');

  expect(decodeBody(text, MULTIPART).form.entries).toEqual([['photo', 'one\r\n\r\ntwo']]);
});

test('a multipart body without its boundary is no form', () => {
  expect(decodeBody('--other--', MULTIPART).form).toBeUndefined();
});

test('a form is written as URLSearchParams writes it', () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constant('\uD800 %20'));
  const property = fc.property(fc.array(fc.tuple(text, text)), (pairs) => {
    expect(encodeForm(pairs)).toBe(new URLSearchParams(pairs).toString());
  });

  fc.assert(property);
});
