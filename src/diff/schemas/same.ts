// Most schemas of two specs are written alike, and need no comparison of their meaning.
import { type Json, cached } from '../../core/index.js';
import { type Schema, type Schemas, fingerprint, own } from '../../schema/index.js';
import { SUBSCHEMA_KEYWORDS } from '../../openapi/index.js';
import type { Sides } from '../types.js';

/** Whether a schema of the old spec is written like one of the new, at any depth, but for names and prose. */
export type Sameness = (before: Schema, after: Schema) => boolean;

interface Pair extends Sides<Schema> {
  differs: boolean;
  /** The pairs that refer to this one, and so differ if it does. */
  users: Pair[];
}

const PROSE = new Set(['title', 'description', 'examples']);
const SINGLE = new Set<string>(SUBSCHEMA_KEYWORDS.single);
const MANY = new Set<string>([...SUBSCHEMA_KEYWORDS.lists, ...SUBSCHEMA_KEYWORDS.maps]);

const keywordsOf = (schema: Schema): string[] => Object.keys(schema).filter((keyword) => !PROSE.has(keyword));

export function isOnlyReference(schema: Schema): schema is Schema & { $ref: string } {
  return schema.$ref !== undefined && keywordsOf(schema).length === 1;
}

export function allowsAll(schema: Schema): boolean {
  return keywordsOf(schema).length === 0;
}

export function createSameness(schemas: Sides<Schemas>): Sameness {
  const pairs = new Map<Schema, Map<Schema, Pair>>();
  const waiting: Pair[] = [];

  function pairOf(before: Schema, after: Schema): Pair {
    const withBefore = cached(pairs, before, () => new Map<Schema, Pair>());
    return cached(withBefore, after, () => {
      const pair = { before, after, differs: false, users: [] };
      waiting.push(pair);
      return pair;
    });
  }

  /** Compares up to the next references. Those are taken to be alike until their turn comes, which ends any cycle. */
  function isAlike(user: Pair): boolean {
    function refers(before: Schema | undefined, after: Schema | undefined): boolean {
      if (!before || !after) return before === after;
      const target = pairOf(before, after);
      target.users.push(user);
      return !target.differs;
    }
    const keys = (before: string, after: string): boolean =>
      refers(own(schemas.before, before), own(schemas.after, after));

    function keyword(name: string, before: never, after: never): boolean {
      if (after === undefined) return before === undefined;
      if (name === '$ref') return keys(before, after);
      if (SINGLE.has(name)) return before && after ? alike(before, after) : before === after;
      if (MANY.has(name)) return eachOf(before, after, alike);
      if (name !== 'discriminator') return before === after || fingerprint(before as Json) === fingerprint(after);
      const [one, other] = [before, after] as [Required<Schema>['discriminator'], Required<Schema>['discriminator']];
      const isSameTag = one.propertyName === other.propertyName && one.defaultTag === other.defaultTag;
      return isSameTag && eachOf(one.mapping, other.mapping, keys);
    }

    function alike(before: Schema, after: Schema): boolean {
      if (isOnlyReference(before) && after.$ref === undefined) return refers(own(schemas.before, before.$ref), after);
      if (isOnlyReference(after) && before.$ref === undefined) return refers(before, own(schemas.after, after.$ref));
      const names = keywordsOf(before) as (keyof Schema)[];
      if (names.length !== keywordsOf(after).length) return false;
      return names.every((name) => keyword(name, before[name] as never, after[name] as never));
    }
    return alike(user.before, user.after);
  }

  return (before, after) => {
    const asked = pairOf(before, after);
    for (let pair = waiting.pop(); pair; pair = waiting.pop()) if (!isAlike(pair)) markDifferent(pair);
    return !asked.differs;
  };
}

function eachOf<T>(
  before: Record<string, T>,
  after: Record<string, T>,
  isAlike: (one: T, other: T) => boolean,
): boolean {
  const names = Object.keys(before);
  if (names.length !== Object.keys(after).length) return false;
  return names.every((name) => Object.hasOwn(after, name) && isAlike(before[name] as T, after[name] as T));
}

function markDifferent(first: Pair): void {
  const reached = [first];
  for (let pair = reached.pop(); pair; pair = reached.pop()) {
    if (pair.differs) continue;
    pair.differs = true;
    for (const user of pair.users) reached.push(user);
  }
}
