import { type Json, isObject, toText, tryParseJson } from '../../core/index.js';
import {
  type FlatSchema,
  type Located,
  type Schema,
  appliedTo,
  fromText,
  isOfOtherDirection,
  memberSchemas,
  membersOf,
} from '../../schema/index.js';
import type { Sampling } from './types.js';

/** An example without the fields of the other direction, at any depth. */
export function withoutOtherDirection(example: Json, schema: Schema, { schemas, direction, judge }: Sampling): Json {
  function strip(value: Json, describedBy: Located[]): Json {
    if (typeof value !== 'object' || value === null || describedBy.length === 0) return value;
    const applied = appliedTo(judge, value, describedBy);
    const members = membersOf(value);
    const kept = members.flatMap(([key, member]): [string | number, Json][] => {
      const declared = applied.flatMap((at) => memberSchemas(at, key));
      const isLeftOut =
        typeof key === 'string' && declared.some((at) => isOfOtherDirection(at.schema, schemas, direction));
      return isLeftOut ? [] : [[key, strip(member, declared)]];
    });
    // The judge caches by identity, so an object that lost nothing is not copied.
    if (members.every(([, member], index) => member === kept[index]?.[1])) return value;
    return Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept);
  }

  return strip(example, [{ schema }]);
}

/** What an example that does not fit was probably meant to be. */
export function* repairsOf(example: Json, flat: FlatSchema, sampling: Sampling): Generator<Json> {
  if (example === null || isObject(example)) return;
  if (Array.isArray(example)) return yield* flat.type === 'array' ? [] : example.slice(0, 1);
  const text = toText(example);
  yield* flat.enum?.filter((choice) => toText(choice).toLowerCase() === text.toLowerCase()) ?? [];
  if (flat.type === 'object') return yield withoutOtherDirection(tryParseJson(text) ?? text, flat, sampling);
  yield fromText(text, flat, sampling.schemas);
  if (flat.format === 'date') yield text.slice(0, 10);
  if (flat.format === 'date-time') yield* [text.replace(' ', 'T'), `${text.replace(' ', 'T')}Z`, `${text}T00:00:00Z`];
}

/** The value that a description quotes as an example: `A zone's name, e.g. "example.com."`. */
export function quotedExample({ description = '' }: Schema): string | undefined {
  return /(?:\be\.g\.|\bfor example|\bsuch as|\bexample:)[,:]?\s*["'`“‘]+([^"'`”’\n{}<>]{1,100})["'`”’]/i.exec(
    description,
  )?.[1];
}
