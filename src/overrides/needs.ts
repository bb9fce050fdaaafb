import type { Edits, UserStep } from './types.js';

/** Steps or rules in the order of a run, each after the steps of its own `needs`. */
export function withTheirNeeds<T extends Pick<Edits, 'needs'>>(all: T[]): (T | UserStep)[] {
  return all.flatMap((one) => [...withTheirNeeds(one.needs ?? []), one]);
}
