import { type Json, isObject, toText } from '../core/index.js';
import { flatten, lineageOf } from './flatten.js';
import type { Judgement, Located } from './judgement.js';
import type { Schema } from './types.js';
import { isAmong, own } from './values.js';

type Discriminator = NonNullable<Schema['discriminator']>;

export function tagOf(value: Json, { propertyName }: Discriminator): Json | undefined {
  return isObject(value) ? own(value, propertyName) : undefined;
}

function targetOf(value: Json, discriminator: Discriminator | undefined): string | undefined {
  const tag = discriminator && tagOf(value, discriminator);
  return tag === undefined ? undefined : own(discriminator?.mapping, toText(tag));
}

/** The discriminator of the schema at hand, or of one that holds it in an `allOf`. */
function nearestDiscriminator({ enclosing }: Judgement): Discriminator | undefined {
  return enclosing.findLast(({ schema }) => schema.discriminator)?.schema.discriminator;
}

/** The branches that the value's tag names, by the discriminator beside them or by one that they inherit. */
export function namedBranches(judgement: Judgement, branches: Located[]): Located[] {
  const { value, schemas } = judgement;
  if (!isObject(value)) return [];
  const beside = nearestDiscriminator(judgement);
  const targets = branches.map(({ schema }) => targetOf(value, beside ?? flatten(schema, schemas).discriminator));
  const where = (test: (schema: Schema, target: string) => boolean): Located[] | undefined => {
    const found = branches.filter(({ schema }, index) => targets[index] !== undefined && test(schema, targets[index]));
    return found.length > 0 ? found : undefined;
  };
  return (
    where((schema, target) => schema.$ref === target) ??
    where((schema, target) => lineageOf(schema, schemas).refs.includes(target)) ??
    where((schema, target) => lineageOf({ $ref: target }, schemas).refs.includes(schema.$ref ?? '')) ??
    []
  );
}

/** The tags that the branches go by, when the value's is none of them and every branch has one. */
export function expectedTags(
  judgement: Judgement,
  branches: Located[],
  discriminator: Discriminator,
): Json[] | undefined {
  const { value, schemas } = judgement;
  const tag = tagOf(value, discriminator);
  if (tag === undefined || targetOf(value, discriminator) !== undefined) return undefined;
  const tags = branches.map(({ schema }): Json[] => {
    // Many specs leave the mapping out and pin the tag in each branch.
    const field = flatten(own(flatten(schema, schemas).properties, discriminator.propertyName) ?? {}, schemas);
    const pinned = field.const === undefined ? field.enum : [field.const];
    const { refs } = lineageOf(schema, schemas);
    return pinned ?? Object.entries(discriminator.mapping).flatMap(([key, ref]) => (refs.includes(ref) ? [key] : []));
  });
  return tags.some((some) => some.length === 0 || isAmong(tag, some)) ? undefined : [...new Set(tags.flat())];
}

/** The child that a parent's discriminator names, unless the value is already being judged as another child. */
export function namedChild(judgement: Judgement): Located | undefined {
  const { value, at, enclosing, schemas } = judgement;
  const { discriminator } = at.schema;
  const target = targetOf(value, discriminator);
  if (!discriminator || target === undefined) return undefined;
  const children = Object.values(discriminator.mapping);
  const { refs } = lineageOf({ $ref: target }, schemas);
  const isRival = ({ ref }: Located): boolean => ref !== undefined && children.includes(ref) && !refs.includes(ref);
  return enclosing.some(isRival) ? undefined : judgement.resolve(target);
}
