import { type Json, isObject, toText } from '../core/index.js';
import type { Evaluation, Located } from './evaluation.js';
import { compositionOf, flatten } from './flatten.js';
import type { Schema } from './types.js';
import { isAmong, listedValues, own } from './values.js';

type Discriminator = NonNullable<Schema['discriminator']>;

export function tagOf(value: Json, { propertyName }: Discriminator): Json | undefined {
  return isObject(value) ? own(value, propertyName) : undefined;
}

function targetOf(value: Json, discriminator: Discriminator | undefined): string | undefined {
  const tag = discriminator && tagOf(value, discriminator);
  return tag === undefined ? undefined : own(discriminator?.mapping, toText(tag));
}

/** The discriminator of the current schema, or of one that includes it through `allOf`. */
function nearestDiscriminator({ enclosing }: Evaluation): Discriminator | undefined {
  return enclosing.findLast(({ schema }) => schema.discriminator)?.schema.discriminator;
}

/** The branches that the value's tag names, by the discriminator beside them or by one that they inherit. */
export function namedBranches(evaluation: Evaluation, branches: Located[]): Located[] {
  const { value, schemas } = evaluation;
  if (!isObject(value)) return [];
  const beside = nearestDiscriminator(evaluation);
  const targets = branches.map(({ schema }) => targetOf(value, beside ?? flatten(schema, schemas).discriminator));
  const where = (test: (schema: Schema, target: string) => boolean): Located[] | undefined => {
    const found = branches.filter(({ schema }, index) => targets[index] !== undefined && test(schema, targets[index]));
    return found.length > 0 ? found : undefined;
  };
  return (
    where((schema, target) => schema.$ref === target) ??
    where((schema, target) => compositionOf(schema, schemas).refs.includes(target)) ??
    where((schema, target) => compositionOf({ $ref: target }, schemas).refs.includes(schema.$ref ?? '')) ??
    []
  );
}

/** The tags of all branches, if the value's tag is none of them. Undefined if it is, or if a branch has no tag. */
export function expectedTags(
  evaluation: Evaluation,
  branches: Located[],
  discriminator: Discriminator,
): Json[] | undefined {
  const { value, schemas } = evaluation;
  const tag = tagOf(value, discriminator);
  if (tag === undefined || targetOf(value, discriminator) !== undefined) return undefined;
  const tags = branches.map(({ schema }): Json[] => {
    // Many specs leave the mapping out and pin the tag in each branch.
    const field = flatten(own(flatten(schema, schemas).properties, discriminator.propertyName) ?? {}, schemas);
    const pinned = listedValues(field);
    if (pinned) return pinned;
    const { refs } = compositionOf(schema, schemas);
    return Object.entries(discriminator.mapping).flatMap(([key, ref]) => (refs.includes(ref) ? [key] : []));
  });
  return tags.some((some) => some.length === 0 || isAmong(tag, some)) ? undefined : [...new Set(tags.flat())];
}

/** The child that a parent's discriminator names, unless the value is already being judged as another child. */
export function namedChild(evaluation: Evaluation): Located | undefined {
  const { value, at, enclosing, schemas } = evaluation;
  const { discriminator } = at.schema;
  const target = targetOf(value, discriminator);
  if (!discriminator || target === undefined) return undefined;
  const children = Object.values(discriminator.mapping);
  const { refs } = compositionOf({ $ref: target }, schemas);
  const isOtherChild = ({ ref }: Located): boolean =>
    ref !== undefined && children.includes(ref) && !refs.includes(ref);
  return enclosing.some(isOtherChild) ? undefined : evaluation.resolve(target);
}
