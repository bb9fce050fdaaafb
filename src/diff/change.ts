import { appendPointer, pointerKeys, valueAt } from '../core/index.js';
import type { LoadedSpec } from '../openapi/index.js';
import type { Difference } from './difference.js';
import type { Entry } from './gather.js';
import type { PlaceInSpec, Sides, SpecChange, Use } from './types.js';

/** An entry as it is reported, with its lines. */
export function toChange({ difference, uses, hasMoreUses }: Entry, specs: Sides<LoadedSpec>): SpecChange {
  const { rule, message, schema, newOwner, field, alternative, keyword, from, to, pointers } = difference;
  const placeIn = (side: keyof Sides<string>): PlaceInSpec => {
    const pointer = pointers[side];
    return { ...specs[side].locate(keyword ? appendPointer(pointer, ...keyword.split('.')) : pointer), pointer };
  };
  const isAnnounced = rule === 'values-added' && isOpenEnum(specs.before, pointers.before);
  const level = isAnnounced ? 'compatible' : difference.level;
  const { at, owner } = namesOf(difference, uses);
  const optional = Object.entries({ schema, newOwner, field, alternative, keyword, from, to, hasMoreUses }).filter(
    ([, value]) => value !== undefined,
  );
  return {
    level,
    rule,
    at,
    message,
    owner,
    ...Object.fromEntries(optional),
    old: placeIn('before'),
    new: placeIn('after'),
    uses,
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
