// Schemas from a small world, so that two of them are often close; edits of them; and values that are likely to fit.
import fc from 'fast-check';

export const NAMES = ['a', 'b', 'c'];
/** The names in a map. No schema declares them. */
const KEYS = ['x1', 'y22'];
const TEXTS = ['', 'a', 'ab', 'abc', 'abcd', 'B', '1', '12', '2030-01-31', 'a@b.cd'];
const NUMBERS = [-2, -1, 0, 0.5, 1, 1.5, 2, 3, 4, 6, 2 ** 40];
const NODE = { $ref: '#/components/schemas/Thing' };

const some = (model) => fc.record(model, { requiredKeys: ['type'] });
const rarely = (arbitrary) => fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, arbitrary);
const size = fc.integer({ min: 0, max: 3 });
const bound = fc.constantFrom(-1, 0, 0.5, 1, 2, 3);
const names = fc.subarray(NAMES, { minLength: 1 });
const typed = (type) => fc.constantFrom(type, type, [type, 'null']);

const scalar = fc.oneof(
  some({
    type: typed('string'),
    minLength: rarely(size),
    maxLength: size,
    pattern: rarely(fc.constantFrom('^a', '^[a-z]+$', '^[a-z]*$', '\\d')),
    format: rarely(fc.constantFrom('date', 'email')),
    enum: rarely(fc.subarray(TEXTS, { minLength: 1 })),
    not: rarely(fc.constantFrom({ const: 'a' }, { enum: ['ab', 'B'] }, { minLength: 3 })),
  }),
  some({
    type: fc.oneof(typed('integer'), typed('number')),
    minimum: bound,
    maximum: rarely(bound),
    exclusiveMinimum: rarely(bound),
    exclusiveMaximum: rarely(bound),
    multipleOf: rarely(fc.constantFrom(0.5, 1, 2, 3)),
    format: rarely(fc.constant('int32')),
    enum: rarely(fc.subarray(NUMBERS, { minLength: 1 })),
    nullable: rarely(fc.constant(true)),
  }),
  some({ type: typed('boolean'), const: rarely(fc.boolean()) }),
  fc.constantFrom({}, { type: ['string', 'integer'] }, { const: 'a' }, { type: 'null' }),
);

const requiring = names.map((required) => ({ required }));

export const { schema } = fc.letrec((tie) => {
  const member = fc.oneof({ weight: 8, arbitrary: tie('schema') }, fc.constant(NODE));
  const flags = fc.oneof(
    { weight: 8, arbitrary: fc.constant({}) },
    fc.constantFrom({ readOnly: true }, { writeOnly: true }),
  );
  const flagged = fc.tuple(member, flags).map(([one, more]) => ({ ...one, ...more }));
  const closing = rarely(fc.oneof(fc.constant(false), scalar));
  const branches = (of) => fc.array(of, { minLength: 1, maxLength: 3 });
  return {
    object: some({
      type: typed('object'),
      properties: fc.record({ a: member, b: member, c: flagged }, { requiredKeys: [] }),
      required: names,
      additionalProperties: closing,
      unevaluatedProperties: rarely(closing),
      patternProperties: rarely(rarely(fc.dictionary(fc.constantFrom('^x', '\\d'), scalar))),
      propertyNames: rarely(rarely(fc.record({ maxLength: size }))),
      minProperties: rarely(size),
      maxProperties: rarely(size),
      dependentRequired: rarely(fc.record({ a: names })),
      dependentSchemas: rarely(rarely(fc.record({ b: requiring }))),
      if: rarely(requiring),
      // oxlint-disable-next-line no-thenable -- it is a keyword of JSON Schema
      then: requiring,
      else: rarely(requiring),
      not: rarely(rarely(requiring)),
    }),
    array: some({
      type: typed('array'),
      items: member,
      prefixItems: rarely(branches(scalar)),
      unevaluatedItems: rarely(closing),
      minItems: rarely(size),
      maxItems: rarely(size),
      uniqueItems: rarely(fc.constant(true)),
      contains: rarely(scalar),
      minContains: rarely(size),
      maxContains: rarely(size),
    }),
    schema: fc.oneof(
      { maxDepth: 2, depthSize: 'medium' },
      scalar,
      tie('object'),
      tie('object'),
      tie('array'),
      fc.record({ anyOf: branches(tie('schema')) }),
      fc.record({ oneOf: branches(tie('schema')) }),
      fc.record({ allOf: branches(fc.oneof({ maxDepth: 1 }, scalar, tie('object'), tie('object'))) }),
    ),
  };
});

const isMap = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

function subschemasOf(one) {
  const inner = [one.items, one.additionalProperties, one.contains, one.then, one.else];
  const lists = [one.anyOf, one.oneOf, one.allOf, one.prefixItems, Object.values(one.properties ?? {})];
  return [one, ...[...inner, ...lists.flat()].filter(isMap).flatMap(subschemasOf)];
}

const copyOf = (value) => JSON.parse(JSON.stringify(value));

/** A schema, and the same with a few keywords dropped, or taken over from another schema of the same type. */
export const editedSchema = fc
  .tuple(schema, fc.array(schema, { minLength: 4, maxLength: 4 }), fc.infiniteStream(fc.noBias(fc.nat())))
  .map(([first, others, random]) => {
    const pick = (list) => list[random.next().value % list.length];
    const [old, now] = [copyOf(first), copyOf(first)];
    const donors = copyOf(others).flatMap(subschemasOf);
    const typeOf = ({ type }) => String([type].flat()[0]).replace('integer', 'number');
    for (let edits = pick([1, 1, 2, 3]); edits > 0; edits--) {
      const target = pick(subschemasOf(now));
      const donor = pick([...donors.filter((one) => typeOf(one) === typeOf(target)), {}]);
      const keyword = pick([...Object.keys(target), ...Object.keys(donor)].filter((key) => key !== '$ref'));
      if (keyword === undefined || (keyword === 'type' && !donor.type)) continue;
      // With `required` and no type, a schema lets any other value pass too, which `diff` does not count on.
      if (keyword === 'required' && !target.type && !target.required) continue;
      const [ours, theirs] = [target[keyword], donor[keyword]];
      if (theirs === undefined) delete target[keyword];
      else if (keyword === 'properties') target.properties = { ...copyOf(theirs), ...ours };
      else if (/^(any|one|all)Of$/.test(keyword) && ours)
        target[keyword] = pick([[...ours, copyOf(theirs[0])], ours.slice(1), ours.toReversed()]);
      else target[keyword] = copyOf(theirs);
    }
    return pick([
      [old, now],
      [now, old],
    ]);
  });

const tagged = fc.record({
  type: fc.constant('object'),
  properties: fc.record({
    a: fc.record({ type: fc.constant('string'), enum: fc.subarray(['a', 'ab', 'B'], { minLength: 1 }) }),
    b: fc.constantFrom({ type: 'integer' }, { type: 'number' }),
  }),
  required: fc.constantFrom(['a'], ['a'], ['a', 'b'], ['b']),
});
const variants = fc.array(tagged, { minLength: 2, maxLength: 3 });
const union = fc.oneof(tagged, fc.record({ oneOf: variants }), fc.record({ anyOf: variants }));

/** Two unions whose tags are shared out in different ways, which edits of single keywords seldom reach. */
export const regroupedUnion = fc.tuple(union, union).map(copyOf);

/**
 * A value that may fit. Like a client, it has only the fields that the schema names, and more if it declares a map.
 * `hidden` is the flag of the fields that this direction leaves out.
 */
export function sample(root, hidden, pick) {
  const isHidden = JSON.stringify(root).includes(hidden);

  function partsOf(one, depth) {
    if (one.$ref) return depth > 3 ? [{ type: 'null' }] : [one, ...partsOf(root, depth + 1)];
    const chosen = [one.anyOf, one.oneOf].flatMap((branches) => (branches?.length ? [pick(branches)] : []));
    return [one, ...[...(one.allOf ?? []), ...chosen].flatMap((part) => partsOf(part, depth))];
  }

  function valueOf(schemas, depth) {
    const parts = schemas.filter(isMap).flatMap((one) => partsOf(one, depth));
    const all = (keyword) => parts.flatMap((part) => (part[keyword] === undefined ? [] : [part[keyword]]));
    const untyped = all('required').length > 0 ? ['object'] : ['string', 'number', 'boolean', 'null'];
    const types = [...(pick(all('type').map((type) => [type].flat())) ?? untyped)];
    const type = pick(all('nullable').length > 0 ? [...types, 'null'] : types);
    if (type === 'null') return null;
    if (type === 'boolean') return pick([true, false]);
    if (type === 'string') return pick(pick([TEXTS, ...all('enum')]));
    if (type !== 'array' && type !== 'object') return pick(pick([NUMBERS, ...all('enum')]));
    if (type === 'array') {
      const item = (_, at) =>
        valueOf(
          parts.map((part) => part.prefixItems?.[at] ?? part.items),
          depth + 1,
        );
      return Array.from({ length: pick([0, 1, 1, 2, 3]) }, item);
    }
    const declarations = (name) => all('properties').flatMap((fields) => fields[name] ?? []);
    const fields = NAMES.filter((name) => {
      if (name === 'c' && isHidden) return false;
      return all('required').flat().includes(name) || (declarations(name).length > 0 && pick([true, false]));
    });
    const values = [...all('additionalProperties'), ...all('patternProperties').flatMap(Object.values)].filter(isMap);
    const keys = KEYS.filter(() => pick([true, false, false]));
    return Object.fromEntries([
      ...fields.map((name) => [name, valueOf(declarations(name), depth + 1)]),
      ...keys.map((key) => [key, valueOf(values.slice(0, 1), depth + 1)]),
    ]);
  }
  return valueOf([root], 0);
}
