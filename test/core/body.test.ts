import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeBody, decodeFields, encodeForm, encodeMultipart, formDataHead } from '../../src/core/index.js';

const MULTIPART = 'multipart/form-data; boundary="a b"';

test.each([
  ['JSON', '{"id":1}', { id: 1 }],
  ['JSON after a byte order mark', '\uFEFF{"id":1}', { id: 1 }],
  ['a JSON null', 'null', null],
  ['text', 'oops', 'oops'],
  ['nothing', '', undefined],
])('a body of %s has its value', (_, text, value) => {
  expect(decodeBody(text).value).toEqual(value);
});

test("a form's names are decoded, and its values are left to `decode`", () => {
  const { entries, decode } = decodeFields('a+b=1%2C2', 'application/x-www-form-urlencoded');

  expect(entries).toEqual([['a b', '1%2C2']]);
  expect(decode(entries[0][1])).toBe('1,2');
});

test('a multipart body is read as it was written', () => {
  const text = encodeMultipart([{ head: formDataHead('photo', 'cat.png'), content: 'one\r\n\r\ntwo' }], 'a b');

  expect(decodeFields(text, MULTIPART).entries).toEqual([['photo', 'one\r\n\r\ntwo']]);
});

test('a multipart body without its boundary is no form', () => {
  expect(decodeFields('--other--', MULTIPART)).toBeUndefined();
});

test('a form is written as URLSearchParams writes it', () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constant('\uD800 %20'));
  const property = fc.property(fc.array(fc.tuple(text, text)), (pairs) => {
    expect(encodeForm(pairs)).toBe(new URLSearchParams(pairs).toString());
  });

  fc.assert(property);
});
