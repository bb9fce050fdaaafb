import formats from 'ajv-formats';
import Ajv from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { named } from '../support/openapi.js';

/** A schema table from schemas by name. */
export const table = (schemas) =>
  Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [named(name).$ref, schema]));

const ajv = formats(new Ajv({ strict: false, validateSchema: false, code: { optimize: false } }));

/** The verdict of an independent validator. */
export const ajvAccepts = (schema, value) => ajv.validate(schema, value);

const name = fc.constantFrom('a', 'b', 'c');
const names = fc.uniqueArray(name, { minLength: 1 });
const count = fc.nat(3);
const bound = fc.integer({ min: -4, max: 6 });
const scalar = fc.oneof(fc.constantFrom(null, true, false, 0.5, 2.5, '', 'a', 'ab', 'B1', '😀', '2030-01-31'), bound);

/** Values and schemas from one small world, so that they often meet. */
export const { value: anyValue, schema: anySchema } = fc.letrec((tie) => {
  const some = (keywords) => fc.record(keywords, { requiredKeys: [], noNullPrototype: true });
  const schema = tie('schema');
  const schemas = fc.array(schema, { minLength: 1, maxLength: 3 });
  const byName = (values) => fc.dictionary(name, values, { noNullPrototype: true });
  const closed = fc.oneof(fc.constant(false), schema);
  const just = (value) => fc.constant(value);
  return {
    value: fc.oneof({ maxDepth: 2 }, scalar, fc.array(tie('value'), { maxLength: 3 }), byName(tie('value'))),
    leaf: fc.oneof(
      some({ type: fc.constantFrom('null', 'boolean', 'object', 'array', ['string', 'integer'], ['number', 'null']) }),
      some({ type: just('string'), minLength: count, maxLength: count, pattern: fc.constantFrom('^a', '\\d$', '^.$') }),
      some({ type: just('string'), format: just('date') }),
      some({
        type: fc.constantFrom('integer', 'number'),
        minimum: bound,
        exclusiveMaximum: bound,
        multipleOf: fc.constantFrom(0.5, 2, 3),
      }),
      some({ enum: fc.array(tie('value'), { minLength: 1, maxLength: 3 }) }),
      some({ const: scalar }),
    ),
    schema: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      tie('leaf'),
      some({ type: just('object'), properties: byName(schema), required: names, additionalProperties: closed }),
      some({ patternProperties: some({ '^[ab]': schema }), minProperties: count, dependentRequired: byName(names) }),
      some({ propertyNames: tie('leaf'), maxProperties: count, dependentSchemas: byName(schema) }),
      some({ type: just('array'), prefixItems: schemas, items: schema, minItems: count, uniqueItems: just(true) }),
      fc.record({ contains: tie('leaf'), minContains: fc.constantFrom(1, 2), maxContains: fc.constantFrom(2, 3) }),
      ...['allOf', 'anyOf', 'oneOf'].map((keyword) => fc.record({ [keyword]: schemas })),
      fc
        .tuple(schema, schema, schema)
        .map((parts) => Object.fromEntries(['if', 'then', 'else'].map((keyword, index) => [keyword, parts[index]]))),
      fc.record({ not: schema }),
    ),
  };
});
