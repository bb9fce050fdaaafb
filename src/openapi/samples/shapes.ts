import {
  type Composition,
  type Schema,
  type Schemas,
  compositionOf,
  flatten,
  nameOf,
  own,
} from '../../schema/index.js';

/** The schema that a chain of plain references ends in. */
export function dereference(schema: Schema, schemas: Schemas): Schema {
  return compositionOf(schema, schemas).parts.find((part) => !part.$ref || part.properties) ?? schema;
}

const targetOf = (ref: string, schemas: Schemas): Schema => dereference(own(schemas, ref) ?? {}, schemas);

/** The choices that one part of a schema leaves open. A value takes one of the `options` of each. */
function choicesIn(part: Schema, { parts, refs }: Composition, schemas: Schemas): { id: object; options: Schema[] }[] {
  const choices = [part.oneOf, part.anyOf].flatMap((branches) => {
    if (!branches?.length || branches.some(({ $ref }) => $ref !== undefined && refs.includes($ref))) return [];
    return [{ id: branches as object, options: branches }];
  });
  if (part.discriminator && !part.oneOf && !part.anyOf) {
    // A parent is mostly abstract: servers want one of its children.
    const isParent = (member: Schema): boolean => member === part || Boolean(member.allOf?.includes(part));
    const children = Object.values(part.discriminator.mapping).filter((ref) => !isParent(targetOf(ref, schemas)));
    const options = [...new Set(children)].map(($ref): Schema => ({ $ref })).concat({});
    if (!children.some((ref) => parts.includes(targetOf(ref, schemas))))
      choices.push({ id: part.discriminator, options });
  }
  if (part.if) choices.push({ id: part.if, options: [{}, { allOf: [part.if, part.then ?? {}] }, part.else ?? {}] });
  if (part.dependentSchemas) {
    choices.push({ id: part.dependentSchemas, options: [{}, { allOf: Object.values(part.dependentSchemas) }] });
  }
  return choices;
}

/** How many of the values that a schema requires may hold further values. */
function weightOf(schema: Schema, schemas: Schemas): number {
  const { required = [], properties, minItems = 0 } = flatten(schema, schemas);
  const types = required.map((name) => flatten(own(properties, name) ?? {}, schemas).type);
  return Number(minItems) + types.filter((type) => type === undefined || type === 'object' || type === 'array').length;
}

/**
 * The shapes of a schema: the schema joined with one option of each of its choices. They come in the spec's order with
 * null last, or the `lightest` first, so that a recursion ends.
 */
export function* shapesOf(
  schema: Schema,
  schemas: Schemas,
  lightest: boolean,
  settled: object[] = [],
): Generator<Schema> {
  const composition = compositionOf(schema, schemas);
  const open = composition.parts
    .flatMap((part) => choicesIn(part, composition, schemas))
    .find(({ id }) => !settled.includes(id));
  if (!open) return yield schema;
  const rank = (option: Schema): number =>
    lightest ? weightOf(option, schemas) : Number(flatten(option, schemas).type === 'null');
  for (const option of open.options.toSorted((a, b) => rank(a) - rank(b))) {
    yield* shapesOf({ allOf: [schema, option] }, schemas, lightest, [...settled, open.id]);
  }
}

/** For each discriminator field of a shape, the tags that name it: the most derived schema's first. */
export function tagsOf(shape: Schema, schemas: Schemas): Map<string, string[]> {
  const { parts } = compositionOf(shape, schemas);
  const tags = new Map<string, string[]>();
  for (const { discriminator } of parts) {
    if (!discriminator) continue;
    // A key that the spec wrote out beats the implicit name of the same schema.
    const rank = ([tag, $ref]: [string, string]): number =>
      2 * compositionOf(targetOf($ref, schemas), schemas).refs.length + Number(tag !== nameOf($ref));
    const naming = Object.entries(discriminator.mapping).filter(([, ref]) => parts.includes(targetOf(ref, schemas)));
    const known = tags.get(discriminator.propertyName) ?? [];
    tags.set(discriminator.propertyName, [...known, ...naming.sort((a, b) => rank(b) - rank(a)).map(([tag]) => tag)]);
  }
  return tags;
}
