import { halvesOf } from '../changes.js';
import type { Observation } from '../observation.js';
import type { Change } from '../types.js';
import type { Steps } from './rounds.js';

/** What came of a try: it worked, it was refused, or there is no telling, as when no try is left. */
export type Verdict = { works: true } | { works: false; refused?: Observation };

export interface Shrunk {
  change: Change;
  /** What became of the request without it alone. */
  without?: Observation;
}

/** The fewest of these changes that still work. `withNone` is what became of the request with none of them. */
export function* shrink(
  all: Change[],
  attempt: (changes: Change[]) => Steps<Verdict>,
  withNone?: Observation,
): Steps<Shrunk[]> {
  let kept = all;
  const without = new Map<Change, Observation | undefined>();
  const groups = all.length > 1 ? halvesOf(all).toReversed() : [];
  for (let group = groups.shift(); group; group = groups.shift()) {
    const dropped = group;
    const rest = kept.filter((change) => !dropped.includes(change));
    const verdict: Verdict = rest.length > 0 ? yield* attempt(rest) : { works: false, refused: withNone };
    if (verdict.works) kept = rest;
    else if (group.length > 1) groups.unshift(...halvesOf(group).toReversed());
    else without.set(group[0] as Change, verdict.refused);
  }
  return kept.map((change) => ({ change, without: kept.length === 1 ? withNone : without.get(change) }));
}
