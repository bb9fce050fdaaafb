// The values of earlier replies that are worth trying at one place.
import { toText } from '../../core/index.js';
import { type Lent, type Ranked, rankLent } from '../borrow/index.js';
import type { Change } from '../types.js';
import { type Evidence, type Option, isConflict, locationOf } from './evidence.js';
import { mayBorrow } from './guard.js';
import { type Slot, isNumber, isPlain, isText } from './slots.js';

const MAX_BORROWED = 5;
const MAX_UNRELATED = 2;
/** Below this score, nothing ties a value to the place but that it is the key of something. */
const RELATED = 3;

export function borrowing(slot: Slot, { operation, from }: Lent): Change {
  return { location: locationOf(slot), source: { operation, from, ...(slot.many && { asList: true }) } };
}

export function borrowed(slot: Slot, evidence: Evidence): Option[] {
  const { subject, refusal, pool } = evidence;
  if (!isPlain(slot) || slot.schema.enum) return [];
  if (subject.call.writes && slot.origin === 'guess' && !slot.isReference && isConflict(evidence)) return [];
  const wish = {
    name: slot.name,
    description: slot.description,
    route: subject.operation.path,
    isInPath: slot.in === 'path',
    message: refusal?.message.text ?? '',
  };
  const usable = pool.filter(
    (lent) => fits(slot, lent) && !isSentAlready(slot, lent) && mayBorrow(slot, lent, subject),
  );
  const isWanted = slot.isReference || slot.in === 'path';
  // A server may answer 2xx to any id, so only a refusal is reason enough to try an unrelated one.
  // A small number would name some record by chance.
  const mayBeUnrelated =
    refusal !== undefined && slot.origin !== 'chained' && !(slot.in === 'path' && subject.call.writes);
  const ranked = rankLent(wish, usable);
  const unrelated = mayBeUnrelated
    ? ranked.filter(({ score, lent }) => score < RELATED && !/^\d+$/.test(toText(lent.value))).slice(0, MAX_UNRELATED)
    : [];
  const related = ranked.filter(({ score }) => score >= RELATED).slice(0, MAX_BORROWED);
  return [...otherSpellings(slot, usable), ...related, ...unrelated].map(({ lent, score }, index) => {
    const cost = score < RELATED ? 6.5 - score : Math.max(0.1, 3.3 - score / 2);
    return { change: borrowing(slot, lent), cost: cost + index * 0.5 + (isWanted ? 0 : 0.2) };
  });
}

/** A server may address a record by its own spelling of the name that it got, such as a slug, in a field of any name. */
function otherSpellings({ in: part, origin, binding }: Slot, usable: Lent[]): Ranked[] {
  if (part !== 'path' || origin !== 'chained') return [];
  const spellings = usable.filter(
    ({ operation, owner }) => owner === 'spelled' && operation === binding?.resource.create?.key,
  );
  return spellings.slice(0, MAX_BORROWED).map((lent) => ({ lent, score: 2 * RELATED }));
}

/** A chained value is another in each round, so it is known by where it comes from. */
function isSentAlready({ sent, origin, binding }: Slot, { value, names, operation }: Lent): boolean {
  if (origin !== 'chained' || !binding) return toText(value) === sent;
  const { create, list } = binding.resource;
  const isOfResource = [create, list].some((one) => one && operation.includes(one.path));
  return isOfResource && names.at(-1) === binding.key.name;
}

/** A capture keeps its type, and only a parameter turns any type into text. */
function fits(slot: Slot, { value }: Lent): boolean {
  if (isNumber(slot)) return typeof value !== 'string';
  // Such a value is new in each reply, and a slash in one would lead to another route.
  if (slot.in === 'path' && /[+=]/.test(toText(value))) return false;
  return isText(slot) && (typeof value === 'string' || slot.in !== 'body' || slot.schema.type === undefined);
}
