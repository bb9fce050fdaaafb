// The options of a create that may change what its record allows, as `auto_init` does for a repository.
import { literal, namesIn } from '../../core/index.js';
import { declaredType } from '../../plan/index.js';
import type { Observation } from '../observation.js';
import type { Change } from '../types.js';
import { optionsFor } from './changes-for.js';
import { locationOf } from './evidence.js';
import { mayAddUnasked } from './guard.js';
import { type Slot, type Subject, slotsOf } from './slots.js';

const OTHER_CHOICES = 2;

/** Sets of changes to try together. `complaints` is what the server said of the requests that depend on the create. */
export function optionSets(subject: Subject, observation: Observation, complaints: string): Change[][] {
  const open = slotsOf(subject, observation).filter(
    (slot) => ['guess', 'unsent'].includes(slot.origin) && slot.in !== 'path' && !slot.isInUnsent && !slot.many,
  );
  const slots = open.filter((slot) => mayAddUnasked(slot, subject) && !slot.schema.deprecated);
  const current = ({ value, schema }: Slot): unknown => value ?? schema.default;
  const set = (slot: Slot, value: Change['value']): Change => ({ location: locationOf(slot), value });
  const switches = slots.filter(({ schema, in: part }) => part === 'body' && declaredType(schema) === 'boolean');
  const choices = Array.from({ length: OTHER_CHOICES }, (_, index) =>
    slots.flatMap((slot) => {
      const other = slot.schema.enum?.filter((value) => value !== null && value !== current(slot)).at(-1 - index);
      return other === undefined ? [] : set(slot, literal(other));
    }),
  );
  const isNamed = namesIn(complaints);
  const named = slots.filter(
    (slot) => slot.origin === 'unsent' && slot.in === 'body' && isNamed(slot.name) && !switches.includes(slot),
  );
  const sets = [
    switches.filter((slot) => current(slot) !== true).map((slot) => set(slot, true)),
    named.flatMap((slot) => optionsFor({ slot, cost: 0 }, { subject, pool: [], slots: [] })[0]?.change ?? []),
    switches.filter((slot) => current(slot) === true).map((slot) => set(slot, false)),
    ...choices,
  ];
  return sets.filter((changes) => changes.length > 0);
}
