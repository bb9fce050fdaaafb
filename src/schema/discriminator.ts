import { type Json, isObject, toText } from '../core/index.js';
import type { Evaluation, Located } from './evaluation.js';
import { compositionOf, flatten } from './flatten.js';
import type { Schema, Schemas } from './types.js';
import { isAmong, listedValues, own } from './values.js';

type Discriminator = NonNullable<Schema['discriminator']>;

export function tagOf(value: Json, { propertyName }: Discriminator): Json | undefined {
  return isObject(value) ? own(value, propertyName) : undefined;
}

/** Many specs leave the mapping out and pin the tag in each branch. */
export function pinnedTags(branch: Schema, { propertyName }: Discriminator, schemas: Schemas): Json[] | undefined {
  return listedValues(flatten(own(flatten(branch, schemas).properties, propertyName) ?? {}, schemas));
}

/** The schema that a value's tag names, by the discriminator of `owner`. */
function targetOf(value: Json, owner: Schema, schemas: Schemas): string | undefined {
  const { discriminator, oneOf = [], anyOf = [] } = owner;
  if (!discriminator || !isObject(value)) return undefined;
  const { mapping, defaultTag } = discriminator;
  const tag = tagOf(value, discriminator);
  const mapped = tag === undefined ? undefined : own(mapping, toText(tag));
  if (mapped !== undefined || defaultTag === undefined) return mapped;
  const branches = [...oneOf, ...anyOf, ...Object.values(mapping).map(($ref) => own(schemas, $ref) ?? {})];
  const isPinned =
    tag !== undefined && branches.some((one) => isAmong(tag, pinnedTags(one, discriminator, schemas) ?? []));
  return isPinned ? undefined : own(mapping, defaultTag);
}

/** The current schema if it has a discriminator, or else one that has and includes it through `allOf`. */
function nearestDiscriminated({ enclosing }: Evaluation): Schema | undefined {
  return enclosing.findLast(({ schema }) => schema.discriminator)?.schema;
}

/** The branches that the value's tag names, by the discriminator beside them or by one that they inherit. */
export function namedBranches(evaluation: Evaluation, branches: Located[]): Located[] {
  const { value, schemas } = evaluation;
  if (!isObject(value)) return [];
  const beside = nearestDiscriminated(evaluation);
  const targets = branches.map(({ schema }) => targetOf(value, beside ?? flatten(schema, schemas), schemas));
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
  const { value, at, schemas } = evaluation;
  const tag = tagOf(value, discriminator);
  if (tag === undefined || targetOf(value, at.schema, schemas) !== undefined) return undefined;
  const tags = branches.map(({ schema }): Json[] => {
    const pinned = pinnedTags(schema, discriminator, schemas);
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
  const target = targetOf(value, at.schema, schemas);
  if (!discriminator || target === undefined) return undefined;
  const children = Object.values(discriminator.mapping);
  const { refs } = compositionOf({ $ref: target }, schemas);
  const isOtherChild = ({ ref }: Located): boolean =>
    ref !== undefined && children.includes(ref) && !refs.includes(ref);
  return enclosing.some(isOtherChild) ? undefined : evaluation.resolve(target);
}
