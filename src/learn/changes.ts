import { stringifyJson } from '../core/index.js';
import { formatLocation } from '../model/index.js';
import { overlaps } from '../plan/index.js';
import type { Change } from './types.js';

export function isRemoval({ value, source }: Change): boolean {
  return value === undefined && source === undefined;
}

/** The same for changes that give the same request. */
export function idOf(changes: Change[]): string {
  const ids = changes.map(({ location, value, source }) =>
    stringifyJson([formatLocation(location), value, source?.operation, source?.from]),
  );
  return ids.sort().join();
}

/** A later change replaces those at its place and inside it. Outer places come first, as they are applied in order. */
export function combine(earlier: Change[], later: Change[]): Change[] {
  const isReplaced = ({ location }: Change): boolean =>
    later.some((one) => overlaps(one.location, location) && one.location.keys.length <= location.keys.length);
  const all = [...earlier.filter((change) => !isReplaced(change)), ...later];
  return all.toSorted((one, other) => one.location.keys.length - other.location.keys.length);
}

export function halvesOf<Item>(items: Item[]): [Item[], Item[]] {
  const middle = Math.ceil(items.length / 2);
  return [items.slice(0, middle), items.slice(middle)];
}
