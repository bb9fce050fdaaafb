// Some bodies must repeat what the path says, such as the owner and the name of a repository.
import { normalName } from '../../plan/index.js';
import type { Lent } from '../borrow/index.js';
import type { Change } from '../types.js';
import { borrowing } from './borrowed.js';
import type { Slot } from './slots.js';

/** Fills each field that is named like a path parameter from that parameter's source. */
export function repeatPathValues(slots: Slot[], pool: Lent[]): Change[] {
  const inPath = slots.filter((slot) => slot.in === 'path' && slot.origin === 'chained');
  const open = slots.filter(
    (slot) => slot.in === 'body' && ['guess', 'unsent'].includes(slot.origin) && !slot.isInUnsent,
  );
  return open.flatMap((slot) => {
    const { binding } = inPath.find(({ name }) => normalName(name) === normalName(slot.name)) ?? {};
    const places = binding?.key.sources.create.flatMap((source) => ('body' in source ? source.body : [])) ?? [];
    const ofCreate = pool.filter(({ operation }) => operation === binding?.resource.create?.key);
    const [lent] = places.flatMap((place) => ofCreate.filter(({ from }) => from === place));
    return lent ? borrowing(slot, lent) : [];
  });
}
