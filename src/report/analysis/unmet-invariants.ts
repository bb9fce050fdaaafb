import type { Diagnostic } from '../../core/index.js';
import type { Journal } from '../../journal/index.js';
import type { Invariant } from '../../overrides/index.js';
import { isShard } from './review.js';

/** An invariant with a mistyped path never fails, and must not pass for one that held. */
export function unmetInvariants(invariants: Invariant[], journal: Journal): Diagnostic[] {
  const unmet = new Map(invariants.map((invariant) => [invariant.name, invariant]));
  // A part of a run says nothing about the rest.
  if (unmet.size === 0 || isShard(journal) || journal.end?.stopped) return [];
  let hasReply = false;
  for (const { checks, reply } of journal.results()) {
    hasReply ||= reply !== undefined;
    for (const { name } of checks) unmet.delete(name);
    if (unmet.size === 0) break;
  }
  return [...(hasReply ? unmet.values() : [])].map(({ name, body, placeOf }) => ({
    code: 'invariant-untested',
    message: `The invariant "${name}" was never checked: no reply ${body ? `held ${Object.keys(body).join(' or ')}` : 'fell under it'}`,
    place: placeOf(),
    hint: 'Correct it, or add a scenario that gets such a reply.',
  }));
}
