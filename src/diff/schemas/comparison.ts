// Schemas refer to each other in cycles, so their comparisons form a graph. Each is worked out when it is first needed.
import { cached } from '../../core/index.js';
import type { Direction } from '../../schema/index.js';
import type { Difference, Note } from '../difference.js';
import { RULES } from '../rules.js';
import type { Sides } from '../types.js';
import type { Parts } from './part.js';
import type { Sameness } from './same.js';
import type { Side } from './value.js';

/**
 * How a value is written. In all but JSON, a number and the text of that number look the same. A `form` has a `field`
 * for each of its members, and an object in such a field is JSON.
 */
export type Notation = 'json' | 'text' | 'xml' | 'form' | 'field';

/** What the comparison of one keyword has to work with. */
export interface Scope {
  direction: Direction;
  notation: Notation;
  sides: Sides<Side>;
  isSame: Sameness;
  note: Note;
  /** Compares a field or an item too. */
  descend(parts: Sides<Parts>, notation?: Notation): void;
  /** A comparison whose differences are not reported, unless it is included. */
  attempt(work: (scope: Scope) => void): Comparison;
  include(comparison: Comparison): void;
  /** Gives a `note` whose differences are compatible if the comparison finds no harm. */
  noteUnlessHarmless(comparison: Comparison): Note;
  /** Gives a `note` whose differences count only if the comparison finds that the new side allows more. */
  noteIfWider(comparison: Comparison): Note;
}

interface Conditional {
  difference: Difference;
  comparison: Comparison;
}

export interface Outcome {
  differences: Difference[];
  inner: Comparison[];
  unlessHarmless: Conditional[];
  ifWider: Conditional[];
}

/** To choose between alternatives, comparisons look ahead into others. This bounds the stack that they take. */
const MAX_NESTED_WORK = 40;
let nestedWork = 0;

export class Comparison {
  private known?: Outcome;
  private knownDifferences?: Difference[];
  private distances?: Map<number, number>;
  private doesHarm?: boolean;
  private isWider?: boolean;

  constructor(private work?: (outcome: Outcome) => void) {}

  get outcome(): Outcome {
    if (this.known) return this.known;
    this.known = { differences: [], inner: [], unlessHarmless: [], ifWider: [] };
    nestedWork += 1;
    try {
      this.work?.(this.known);
    } finally {
      // It holds on to all that was read for it.
      this.work = undefined;
      nestedWork -= 1;
    }
    return this.known;
  }

  /** How much has changed, as far as `depth` steps show. */
  distance(depth: number): number {
    if (depth < 0 || nestedWork > MAX_NESTED_WORK) return 1;
    this.distances ??= new Map();
    return cached(this.distances, depth, () => {
      const { differences, inner, unlessHarmless } = this.outcome;
      const weights = differences.map(({ level }) => (level === 'compatible' ? 1 : 10));
      // However much a field has changed inside, that weighs less than to lack it.
      const below = inner.map((one) => 5 - 50 / (10 + one.distance(depth - 1)));
      return [...weights, ...below].reduce((sum, one) => sum + one, unlessHarmless.length);
    });
  }

  /** Its own, without those of the `inner` comparisons. */
  get differences(): Difference[] {
    this.knownDifferences ??= [
      ...ownDifferences(this.outcome),
      ...this.outcome.unlessHarmless.map(({ difference, comparison }): Difference => {
        return comparison.harms() ? difference : { ...difference, level: 'compatible' };
      }),
    ];
    return this.knownDifferences;
  }

  /** Whether any difference is not compatible. */
  harms(): boolean {
    this.doesHarm ??= this.some((outcome) => ownDifferences(outcome).some(({ level }) => level !== 'compatible'));
    return this.doesHarm;
  }

  /** Whether the new side may allow a value that the old one does not, which is what would harm a reply. */
  widens(): boolean {
    this.isWider ??= this.some(({ differences }) => differences.some(({ rule }) => RULES[rule].reply !== 'compatible'));
    return this.isWider;
  }

  private some(holds: (outcome: Outcome) => boolean): boolean {
    const reached = new Set<Comparison>([this]);
    // The set grows as it is walked.
    for (const { outcome } of reached) {
      if (holds(outcome)) return true;
      for (const one of outcome.inner) reached.add(one);
      for (const { comparison } of outcome.unlessHarmless) reached.add(comparison);
    }
    return false;
  }
}

function ownDifferences({ differences, ifWider }: Outcome): Difference[] {
  return [
    ...differences,
    ...ifWider.filter(({ comparison }) => comparison.widens()).map(({ difference }) => difference),
  ];
}
