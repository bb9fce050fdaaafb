// A part is one of the schemas that apply to a value together, with its place and its name.
import { type Keys, cached } from '../../core/index.js';
import { type Located, type Schema, type Schemas, below, nameOf, own, pointerOf } from '../../schema/index.js';
import type { Subject } from '../difference.js';
import type { Sides } from '../types.js';

export interface Part extends Located {
  /** The named schema that it is written in, or else its operation, or the part that operations share. */
  owner: string;
  isNamed: boolean;
  /** The way to the value from the owner's: `.lines[].sku`. */
  path: string;
  /** The schema for the same value through whose `$ref`, `allOf` or alternatives this one applies. */
  outer?: Part;
}

/** The schemas of one value. There is always a first one, which stands for its place. */
export type Parts = [Part, ...Part[]];

export const ANYTHING: Schema = {};

export function rootPart(schema: Schema, owner: string, pointer: string, path = ''): Part {
  return { schema, pointer, owner, isNamed: false, path };
}

export function referredPart(outer: Part, ref: string, schemas: Schemas): Part {
  const name = nameOf(ref);
  const { owner, isNamed, path } = name === undefined ? outer : { owner: name, isNamed: true, path: '' };
  return { schema: own(schemas, ref) ?? ANYTHING, ref, owner, isNamed, path, outer };
}

/** A further schema for the same value. */
export function branchPart(outer: Part, schema: Schema, ...keys: Keys): Part {
  return { ...memberPart(outer, below(outer, schema, ...keys), ''), outer };
}

/** Adds to its name which of several schemas for one value it is: `Pet (alternative 2)`. */
export function within(part: Part, label: string | undefined): Part {
  return label ? { ...part, path: `${part.path} (${label})` } : part;
}

/** The schema of a field or an item. */
export function memberPart({ owner, isNamed, path }: Part, { schema, parent, keys }: Located, step: string): Part {
  return { schema, parent, keys, owner, isNamed, path: path + step };
}

/** A member of which `holder` says nothing. */
export function openPart(holder: Part, step: string): Part {
  return memberPart(holder, below(holder, ANYTHING), step);
}

export function orOpen(parts: Part[], holder: Part, step: string): Parts {
  const [first = openPart(holder, step), ...others] = parts;
  return [first, ...others];
}

export function* enclosingParts(part: Part): Generator<Part> {
  for (let at: Part | undefined = part; at; at = at.outer) yield at;
}

const plainSchemas = new WeakMap<Schema, Schema>();

/** A part without the keywords that bring in further schemas for the same value. */
export function plainPart(part: Part): Part {
  const schema = cached(plainSchemas, part.schema, () => {
    const { $ref: _ref, allOf: _all, anyOf: _any, oneOf: _one, discriminator: _tag, ...rest } = part.schema;
    const { if: _if, then: _then, else: _else, dependentSchemas: _dependent, ...plain } = rest;
    return plain;
  });
  return { schema, pointer: pointerOf(part), owner: part.owner, isNamed: part.isNamed, path: part.path };
}

export function fieldStep(name: string): string {
  return /^[\p{L}\d_$@-]+$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
}

export function nameOfPart({ owner, path }: Part): string {
  return owner + path;
}

/** It goes by the old name, which is the one that clients know. */
export function subjectOf({ before, after }: Sides<Part>): Subject {
  const isReplaced = before.isNamed && before.owner !== after.owner;
  return {
    at: nameOfPart(before),
    owner: before.owner,
    ...(before.isNamed && !isReplaced && { schema: before.owner }),
    ...(isReplaced && { newOwner: after.isNamed ? after.owner : 'an inline schema' }),
    pointers: { before: pointerOf(before) ?? '#', after: pointerOf(after) ?? '#' },
  };
}
