import { expect, it } from 'vitest';
import { fromText } from '../../src/schema/index.js';
import { int, listOf, record, text } from '../support/openapi.js';

it.each([
  ['3', int, 3],
  ['9007199254740993', int, 9007199254740993n],
  ['many', int, 'many'],
  ['', int, ''],
  ['0x10', int, '0x10'],
  ['007', text, '007'],
  ['3', {}, '3'],
  ['True', { type: 'boolean' }, true],
  ['null', { ...int, nullable: true }, null],
  ['1, 2', listOf(int), [1, 2]],
  ['a=1,b=x=y', record({ a: int }), { a: 1, b: 'x=y' }],
  ['a,1', record({ a: int }), { a: 1 }],
  ['5', { oneOf: [{ enum: ['all'] }, int] }, 5],
])('reads %j as %j', (written, schema, expected) => {
  expect(fromText(written, schema, {})).toEqual(expected);
});
