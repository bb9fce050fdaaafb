import { cached } from '../../core/index.js';
import { type Direction, type Schema, type Schemas, createJudge, nameOf } from '../../schema/index.js';
import { mapSides, notingInto } from '../difference.js';
import type { Sides } from '../types.js';
import { Comparison, type Notation, type Scope } from './comparison.js';
import { type Part, type Parts, referredPart, subjectOf } from './part.js';
import { type Sameness, createSameness, isOnlyReference } from './same.js';
import { compareValues } from './compare-values.js';

/** Compares the schemas of two specs. Gives nothing for schemas that are written alike. */
export type Comparer = (parts: Sides<Part>, direction: Direction, notation: Notation) => Comparison | undefined;

/** `allOf` can combine recursive schemas in exponentially many ways. */
const MAX_COMPARISONS = 500_000;

type Compare = (parts: Sides<Parts>) => Comparison | undefined;

export function createComparer(schemas: Sides<Schemas>): Comparer {
  const isSame = createSameness(schemas);
  const comparers = new Map<string, Compare>();
  function comparerOf(direction: Direction, notation: Notation): Compare {
    const inOther = (other: Notation): Compare => comparerOf(direction, other);
    return cached(comparers, `${direction} ${notation}`, () =>
      comparerFor(schemas, { direction, notation, isSame }, inOther),
    );
  }
  return (parts, direction, notation) => comparerOf(direction, notation)(mapSides(parts, (part) => [part]));
}

function comparerFor(
  schemas: Sides<Schemas>,
  mode: Pick<Scope, 'direction' | 'notation' | 'isSame'>,
  inNotation: (notation: Notation) => Compare,
): Compare {
  const { direction, isSame } = mode;
  const sides = mapSides(schemas, (table) => ({ schemas: table, direction, judge: createJudge(table, direction) }));
  const ids = new Map<Schema, number>();
  const known = new Map<string, Comparison>();

  function attempt(work: (scope: Scope) => void): Comparison {
    return new Comparison(({ differences, inner, unlessHarmless, ifWider }) =>
      work({
        ...mode,
        sides,
        attempt,
        note: notingInto((difference) => differences.push(difference), direction),
        descend(parts, notation = mode.notation) {
          const comparison = inNotation(notation)(parts);
          if (comparison) inner.push(comparison);
        },
        include: (comparison) => inner.push(comparison),
        noteUnlessHarmless: (comparison) =>
          notingInto((difference) => unlessHarmless.push({ difference, comparison }), direction),
        noteIfWider: (comparison) => notingInto((difference) => ifWider.push({ difference, comparison }), direction),
      }),
    );
  }

  function compare(given: Sides<Parts>): Comparison | undefined {
    const parts = followed(given, schemas);
    if (areSame(parts, isSame)) return undefined;
    const keys = mapSides(parts, (some) => some.map(({ schema }) => cached(ids, schema, () => ids.size)).join());
    const work = known.size < MAX_COMPARISONS ? compareValues : giveUp;
    return cached(known, `${keys.before} ${keys.after}`, () => attempt((scope) => work(parts, scope)));
  }
  return compare;
}

function giveUp(parts: Sides<Parts>, { note }: Scope): void {
  const message = `has changed, and is past the limit of ${MAX_COMPARISONS} comparisons`;
  note('not-compared', subjectOf(mapSides(parts, ([first]) => first)), message);
}

function areSame({ before, after }: Sides<Parts>, isSame: Sameness): boolean {
  return before.length === after.length && before.every(({ schema }, at) => isSame(schema, (after[at] as Part).schema));
}

/** Goes on to the schema that both sides refer to, so that all the fields that refer to it share one comparison. */
function followed(parts: Sides<Parts>, schemas: Sides<Schemas>): Sides<Parts> {
  const { before, after } = mapSides(parts, ([first, ...others]) =>
    others.length === 0 && isOnlyReference(first.schema) ? first.schema.$ref : undefined,
  );
  if (before === undefined || after === undefined || !isSuccessor({ before, after }, schemas)) return parts;
  const next = mapSides({ before, after }, (ref, side): Parts => {
    return [{ ...referredPart(parts[side][0], ref, schemas[side]), outer: undefined }];
  });
  return followed(next, schemas);
}

const namesInTables = new WeakMap<Schemas, Set<string | undefined>>();

/** Whether two references lead to one schema, under its old name or a new one. If not, a value has moved to another. */
function isSuccessor(refs: Sides<string>, schemas: Sides<Schemas>): boolean {
  const { before, after } = mapSides(refs, nameOf);
  if (before === undefined || after === undefined || before === after) return before === after;
  const names = mapSides(schemas, (table) =>
    cached(namesInTables, table, () => new Set(Object.keys(table).map(nameOf))),
  );
  return !names.after.has(before) && !names.before.has(after);
}
