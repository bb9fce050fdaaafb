// Some bodies must repeat what the path says, such as the owner and the name of a repository.
import { normalName } from '../../plan/index.js';
import type { Lent } from '../borrow/index.js';
import type { Change } from '../types.js';
import { borrowing } from './borrowed.js';
import type { Slot } from './slots.js';

/** Fills the fields that are named like a path parameter from its source: those that are not sent, or guesses too. */
export function repeatPathValues(slots: Slot[], pool: Lent[]): Change[][] {
  const inPath = slots.filter((slot) => slot.in === 'path' && slot.origin === 'chained');
  const inBody = slots.filter((slot) => slot.in === 'body' && !slot.isInUnsent);
  function repeating(slot: Slot): Change[] {
    const { binding } = inPath.find(({ name }) => normalName(name) === normalName(slot.name)) ?? {};
    const places = binding?.key.sources.create.flatMap((source) => ('body' in source ? source.body : [])) ?? [];
    const ofCreate = pool.filter(({ operation }) => operation === binding?.resource.create?.key);
    const [lent] = places.flatMap((place) => ofCreate.filter(({ from }) => from === place));
    return lent ? [borrowing(slot, lent)] : [];
  }
  const unsent = inBody.filter(({ origin }) => origin === 'unsent').flatMap(repeating);
  const guessed = inBody.filter(({ origin }) => origin === 'guess').flatMap(repeating);
  return [unsent, [...unsent, ...guessed]];
}
