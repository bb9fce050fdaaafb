import { expect, it } from 'vitest';
import { flatten, nameOf } from '../../src/schema/index.js';
import { int, named, record, text } from '../support/openapi.js';
import { table } from './support.js';

it('merges $ref and allOf, and names the schemas on the way, even in a cycle', () => {
  const schemas = table({
    Cat: { allOf: [named('Pet'), record({ lives: int, name: { maxLength: 5 } })], description: 'A cat' },
    Pet: { ...record({ name: { ...text, maxLength: 9 } }), allOf: [named('Cat')], description: 'A pet' },
  });
  const cat = flatten(named('Cat'), schemas);
  expect(cat).toMatchObject({
    type: 'object',
    names: ['Cat', 'Pet'],
    required: ['name', 'lives'],
    description: 'A cat',
  });
  expect(flatten(cat.properties.name, schemas)).toEqual({ ...text, maxLength: 5, names: [] });
  expect(flatten(cat, schemas)).toBe(cat);
});

it.each([
  [{ properties: {} }, { type: 'object' }],
  [{ items: int }, { type: 'array' }],
  [{ enum: ['a', null] }, { type: 'string', nullable: true }],
  [{ type: ['integer', 'null'] }, { type: 'integer', nullable: true }],
  [
    {
      allOf: [
        { type: 'number', enum: [1, 2] },
        { ...int, enum: [2, 3] },
      ],
    },
    { type: 'integer', enum: [2] },
  ],
])('reads %j', (schema, expected) => {
  expect(flatten(schema, {})).toMatchObject(expected);
});

it.each([
  ['#/definitions/a~1b', 'a/b'],
  ['pets/Pet.yaml#', 'Pet'],
  ['models.yaml#/Pet', 'Pet'],
  ['#/components/schemas/Pet/properties/id', undefined],
])('names %s', (ref, name) => {
  expect(nameOf(ref)).toBe(name);
});
