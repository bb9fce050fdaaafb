import { expect, it } from 'vitest';
import { serverMessage } from '../../src/core/index.js';

it.each([
  [{ error: 'No seat' }, 'No seat', []],
  [{ error: { code: 4, message: 'Too old', param: 'age' } }, 'age: Too old', ['age']],
  [
    { status: false, errorMessage: 'Invalid', errorFields: [{ field: 'code', error: 'Taken' }] },
    'Invalid; code: Taken',
    ['code'],
  ],
  [
    { message: 'Invalid', errors: { title: ['Short'], 'a.b': ['Long'] } },
    'Invalid; title: Short; a.b: Long',
    ['title', 'a.b'],
  ],
  [{ message: 'Invalid', errors: { title: 'Short', age: 'Low' } }, 'Invalid; title: Short; age: Low', ['title', 'age']],
  [{ detail: [{ loc: ['body', 'age'], msg: 'Required', type: 'missing' }] }, 'body.age: Required', ['body.age']],
  [{ title: 'Bad', 'invalid-params': [{ name: 'age', reason: 'Low' }] }, 'Bad; age: Low', ['age']],
  [{ errors: [{ detail: 'Blank', source: { pointer: '/data/name' } }] }, '/data/name: Blank', ['/data/name']],
  [{ error: 'Bad Request', path: '/pets', name: 'HttpError' }, 'Bad Request', []],
  [{ message: ['name is empty', 'age is low'] }, 'name is empty; age is low', []],
  [{ email: ['Taken'], description: ['Blank'] }, 'email: Taken; description: Blank', ['email', 'description']],
  [{ code: 17 }, '{"code":17}', []],
])('reads %j', (body, text, fields) => {
  expect(serverMessage(JSON.stringify(body))).toEqual({ text, fields });
});

it('reads text and pages, and stays short', () => {
  expect(serverMessage('no\n such pet').text).toBe('no such pet');
  expect(serverMessage('<html><head><style>p{}</style></head><h1>Bad gateway</h1></html>').text).toBe('Bad gateway');
  expect(serverMessage('x'.repeat(9000)).text).toHaveLength(500);
  expect(serverMessage('['.repeat(5000) + ']'.repeat(5000)).fields).toEqual([]);
});
