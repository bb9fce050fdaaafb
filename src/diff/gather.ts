// Many operations meet the same difference. It becomes one entry, with all of them as its uses.
import { cached, stringifyJson } from '../core/index.js';
import type { Difference } from './difference.js';
import { type Rule, isWorse } from './rules.js';
import { Comparison } from './schemas/index.js';
import type { Use } from './types.js';

/**
 * Where all schemas refer to each other, each change reaches each operation, and thousands of both make billions of
 * uses. Past this many, an entry that has `ENOUGH_USES` gets no more. Every difference is still found.
 */
const MAX_USES = 3_000_000;
const ENOUGH_USES = 10;

export interface Entry {
  /** Of those that it stands for, the worst. */
  difference: Difference;
  uses: Use[];
  hasMoreUses?: boolean;
}

export interface Gatherer {
  add(found: Difference | Comparison, use: Use): void;
  finish(): Entry[];
}

export function createGatherer(): Gatherer {
  const entries = new Map<string, Entry>();
  const entryByDifference = new Map<Difference, Entry>();
  const visits = new Map<Comparison, number>();
  const passedOver = new Set<Comparison>();
  let work = 0;

  const entryOf = (difference: Difference): Entry =>
    cached(entryByDifference, difference, () =>
      cached(entries, identityOf(difference), () => ({ difference, uses: [] })),
    );

  function addUse(difference: Difference, use: Use): void {
    const entry = entryOf(difference);
    const isHarmless = difference.level === 'compatible';
    const wasHarmless = entry.difference.level === 'compatible';
    if (isHarmless && !wasHarmless) return;
    if (isWorse(difference.level, entry.difference.level)) entry.difference = difference;
    if (wasHarmless && !isHarmless) entry.uses = [];
    // One body may meet it in several media types.
    if (entry.uses.at(-1) !== use) entry.uses.push(use);
  }

  function addAll(root: Comparison, use: Use): void {
    const reached = new Set([root]);
    // The set grows as it is walked.
    for (const comparison of reached) {
      const earlier = visits.get(comparison) ?? 0;
      if (work > MAX_USES && earlier >= ENOUGH_USES) {
        passedOver.add(comparison);
        continue;
      }
      visits.set(comparison, earlier + 1);
      work += 1 + comparison.differences.length;
      for (const difference of comparison.differences) addUse(difference, use);
      for (const inner of comparison.outcome.inner) reached.add(inner);
    }
  }

  return {
    add: (found, use) => (found instanceof Comparison ? addAll(found, use) : addUse(found, use)),
    finish() {
      for (const comparison of passedOver) {
        for (const difference of comparison.differences) entryOf(difference).hasMoreUses = true;
        for (const inner of comparison.outcome.inner) passedOver.add(inner);
      }
      return [...entries.values()];
    },
  };
}

/** One edit may fall under one of these rules in a request or in XML, and under another elsewhere. */
const SAME_EDITS: Partial<Record<Rule, Rule>> = {
  'added-as-required': 'added',
  'added-to-closed': 'added',
  'type-narrowed': 'type-changed',
  'type-widened': 'type-changed',
};

function identityOf({ rule, at, sharedAs, pointers, keyword = '', from = null, to = null }: Difference): string {
  const place = sharedAs ?? [pointers.before, pointers.after];
  return stringifyJson([SAME_EDITS[rule] ?? rule, at, place, keyword, from, to]);
}
