// Many operations meet the same difference. It becomes one change, with all of them as its uses.
import { appendPointer, cached, pointerKeys, stringifyJson, valueAt } from '../core/index.js';
import type { LoadedSpec } from '../openapi/index.js';
import type { Difference } from './difference.js';
import { LEVELS, type Rule, isWorse } from './rules.js';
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

export function createChangeList(specs: Sides<LoadedSpec>): ChangeList {
  const entries = new Map<string, Entry>();
  const entryByDifference = new WeakMap<Difference, Entry>();
  const differencesByComparison = new Map<Comparison, Difference[]>();

  function addOne(difference: Difference, use: Use): void {
    const entry = cached(entryByDifference, difference, () =>
      cached(entries, identityOf(difference), () => ({ difference, uses: [] })),
    );
    const [isHarmless, wasHarmless] = [difference, entry.difference].map(({ level }) => level === 'compatible');
    if (isWorse(difference.level, entry.difference.level)) entry.difference = difference;
    if (wasHarmless && !isHarmless) entry.uses = [];
    if (isHarmless && !wasHarmless) return;
    // One body may meet it in several media types.
    if (entry.uses.at(-1) !== use) entry.uses.push(use);
  }

  function toChange({ difference, uses }: Entry): SpecChange {
    const { rule, message, newOwner, field, alternative, keyword, from, to, pointers } = difference;
    const placeIn = (side: keyof Sides<string>): PlaceInSpec => {
      const pointer = pointers[side];
      return { ...specs[side].locate(keyword ? appendPointer(pointer, ...keyword.split('.')) : pointer), pointer };
    };
    const level =
      rule === 'values-added' && isOpenEnum(specs.before, pointers.before) ? 'compatible' : difference.level;
    const { at, owner } = namesOf(difference, uses);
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

/** What operations might share is named after the only one that it has changed in. */
function namesOf({ at, owner, sharedAs }: Difference, uses: Use[]): Pick<SpecChange, 'at' | 'owner'> {
  const operation = uses[0]?.operation;
  if (!sharedAs || !operation || uses.some((use) => use.operation !== operation)) return { at, owner };
  return { at: `${operation} ${at}`, owner: operation };
}

/** Azure's way to tell clients that more values will come. It judges no value, so a `Schema` does not keep it. */
function isOpenEnum({ sourceOf }: LoadedSpec, pointer: string): boolean {
  const keys = [...pointerKeys(pointer.replace(/^[^#]*/, '')), 'x-ms-enum', 'modelAsString'];
  return valueAt(sourceOf(pointer).value, keys) === true;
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
