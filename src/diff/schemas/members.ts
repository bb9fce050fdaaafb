// The schemas that a shape gives its fields and items.
import { type Located, NOTHING, below } from '../../schema/index.js';
import { type Part, enclosingParts, memberPart } from './part.js';
import type { Shape } from './value.js';

/**
 * The schemas of one member, as `find` gives them for each part. A part with `unevaluated…` adds that schema, unless
 * one of the parts inside it has given any.
 */
export function schemasOfMember({ parts, kind }: Shape, step: string, find: (part: Part) => Located[]): Part[] {
  const keyword = kind === 'array' ? 'unevaluatedItems' : 'unevaluatedProperties';
  const givers = parts.filter((part) => find(part).length > 0);
  const found = givers.flatMap((part) => find(part).map((at) => memberPart(part, at, step)));
  const closers = parts.filter(({ schema }) => schema[keyword] !== undefined);
  for (const closer of closers) {
    const isInside = (part: Part): boolean => [...enclosingParts(part)].includes(closer);
    const isEvaluated = givers.some(isInside) || closers.some((other) => other !== closer && isInside(other));
    if (!isEvaluated) found.push(memberPart(closer, below(closer, closer.schema[keyword] ?? NOTHING, keyword), step));
  }
  return found;
}

/** The part at which a member is placed that no part speaks of: the innermost that gives the type. */
export function holderOf({ parts }: Shape): Part {
  return parts.findLast(({ schema }) => schema.type) ?? (parts[0] as Part);
}
