// Many operations meet the same difference. It becomes one change, with all of them as its uses.
import { appendPointer, cached, stringifyJson } from '../core/index.js';
import type { LoadedApi } from '../openapi/index.js';
import type { Difference } from './difference.js';
import { LEVELS, isWorse } from './rules.js';
import { Comparison } from './schemas/index.js';
import type { PlaceInSpec, Sides, SpecChange, Use } from './types.js';

interface Entry {
  difference: Difference;
  uses: Use[];
}

export interface ChangeList {
  add(found: Difference | Comparison, use: Use): void;
  finish(): SpecChange[];
}

export function createChangeList(specs: Sides<LoadedApi>): ChangeList {
  const entries = new Map<string, Entry>();
  const entryByDifference = new WeakMap<Difference, Entry>();
  const differencesByComparison = new Map<Comparison, Difference[]>();

  function addOne(difference: Difference, use: Use): void {
    const entry = cached(entryByDifference, difference, () =>
      cached(entries, identityOf(difference), () => ({ difference, uses: [] })),
    );
    if (isWorse(difference.level, entry.difference.level)) Object.assign(entry, { difference, uses: [] });
    // One body may meet it in several media types.
    if (difference.level === entry.difference.level && entry.uses.at(-1) !== use) entry.uses.push(use);
  }

  function toChange({ difference, uses }: Entry): SpecChange {
    const { level, rule, at, message, owner, newOwner, field, alternative, keyword, from, to, pointers } = difference;
    const placeIn = (side: keyof Sides<string>): PlaceInSpec => {
      const pointer = pointers[side];
      return { ...specs[side].locate(keyword ? appendPointer(pointer, keyword) : pointer), pointer };
    };
    const optional = { newOwner, field, alternative, keyword, from, to };
    const given = Object.entries(optional).filter(([, value]) => value !== undefined);
    return {
      level,
      rule,
      at,
      message,
      owner,
      ...Object.fromEntries(given),
      old: placeIn('before'),
      new: placeIn('after'),
      uses,
    };
  }

  return {
    add(found, use) {
      if (!(found instanceof Comparison)) return addOne(found, use);
      for (const difference of cached(differencesByComparison, found, () => [...found.differences()]))
        addOne(difference, use);
    },
    finish() {
      const changes = [...entries.values()].map(toChange);
      return LEVELS.flatMap((level) => changes.filter((change) => change.level === level));
    },
  };
}

function identityOf({ rule, at, sharedAs, pointers, keyword, from, to }: Difference): string {
  return stringifyJson([
    rule,
    at,
    sharedAs ?? [pointers.before, pointers.after],
    keyword ?? '',
    from ?? null,
    to ?? null,
  ]);
}
