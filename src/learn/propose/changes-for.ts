// The changes that are worth trying at one place.
import { type Json, UNIQUE, stringifyJson, variable } from '../../core/index.js';
import { normalName, sampleField } from '../../plan/index.js';
import { quotes } from '../refusal/index.js';
import type { Change } from '../types.js';
import { alternateValues } from './alternates.js';
import { borrowed, borrowing } from './borrowed.js';
import { type Evidence, type Option, isConflict, locationOf } from './evidence.js';
import { mayBorrow, toSafeValue } from './guard.js';
import { type Guess, hintedValues, longerLists, typedAs } from './hints.js';
import { HINTED, type Suspect } from './suspects.js';
import { type Slot, isPlain, isSharedName, ownText, templateOf } from './slots.js';

/** The cheapest first. */
export function optionsFor({ slot, cost }: Suspect, evidence: Evidence): Option[] {
  // If the server finds fault with the form of a stand-in, the place holds data and no id.
  const isData =
    slot.origin === 'missing' && evidence.refusal?.status === 400 && quotes(evidence.refusal, slot.sent ?? '');
  const isFromStep = slot.origin === 'chained' || (slot.origin === 'missing' && !isData);
  const options = [
    ...borrowed(slot, evidence),
    ...(isFromStep ? [] : madeUp(slot, cost <= HINTED, evidence)),
    ...leftOut(slot, evidence),
    ...ofItsOwn(slot, evidence),
  ];
  return options.sort((one, other) => one.cost - other.cost);
}

function leftOut(slot: Slot, { refusal }: Evidence): Option[] {
  // Without it, the request may well be one to another operation.
  if (slot.required && (refusal?.status === 404 || slot.schema.enum?.length === 1)) return [];
  if (slot.origin === 'unsent' || slot.in === 'path' || slot.keys.length === 0) return [];
  return [{ change: { location: locationOf(slot) }, cost: slot.required ? 3 : 1 }];
}

function madeUp(slot: Slot, isSuspect: boolean, evidence: Evidence): Option[] {
  const { subject, refusal, pool, slots } = evidence;
  const fieldNames = slots.filter(({ isDeclared }) => isDeclared).map(({ name }) => normalName(name));
  const { sampler } = subject;
  const hinted =
    refusal && isPlain(slot)
      ? hintedValues(slot, refusal, sampler, fieldNames).filter(
          ({ isListed, cost }) => isSuspect || isListed || cost < 1,
        )
      : [];
  const guesses = [
    ...hinted,
    ...likeSiblings(slot, evidence),
    ...alternateValues(slot, isSuspect ? (refusal?.message.text ?? '') : '', sampler),
    ...madeUnique(slot, evidence),
  ];
  const single = guesses.flatMap((guess): Option[] => {
    // An id that a refusal offers would be another on the next server.
    const mayBeId =
      hinted.includes(guess) && typeof guess.value === 'string' && (slot.isReference || /\d/.test(guess.value));
    const holders = mayBeId ? pool.filter(({ value }) => value === guess.value) : [];
    const lent = holders.find((one) => mayBorrow(slot, one, subject));
    if (holders.length > 0) return lent ? [{ change: borrowing(slot, lent), cost: guess.cost }] : [];
    const value = toSafeValue(slot, guess, subject);
    return value === undefined ? [] : [{ change: setting(slot, slot.many ? [value] : value), cost: guess.cost }];
  });
  const lists = refusal && slot.many ? longerLists(slot, refusal) : [];
  const all = [...single, ...lists.map((list) => ({ change: setting(slot, list), cost: 0.8 }))];
  return all.filter(({ change }) => stringifyJson(change.value) !== stringifyJson(slot.value));
}

/** `{urlbytes}` takes what `bytes` does. */
function likeSiblings(slot: Slot, { slots }: Evidence): Guess[] {
  const name = normalName(slot.name);
  const siblings = slots.filter(
    (other) =>
      other.in !== slot.in &&
      other.origin === 'guess' &&
      other.name.length > 3 &&
      name.endsWith(normalName(other.name)),
  );
  return siblings
    .flatMap(({ sent }) => (sent === undefined ? [] : (typedAs(slot, sent) ?? [])))
    .map((value) => ({ value, cost: 0.6 }));
}

function setting(slot: Slot, value: Json): Change {
  return { location: locationOf(slot), value };
}

/** Where a name may be used once only, the second create cannot take the same one from another step as the first. */
function ofItsOwn(slot: Slot, { subject, isSecond }: Evidence): Option[] {
  const { createsInsideOwnRecord, sampler } = subject;
  if (!isSecond || !createsInsideOwnRecord || !isSharedName(slot)) return [];
  const value = templateOf(sampler.fresh(slot.schema, sampleField(slot.schema, slot.name, sampler)));
  return value ? [{ change: setting(slot, value), cost: 0 }] : [];
}

function madeUnique(slot: Slot, evidence: Evidence): Guess[] {
  const { call, sampler } = evidence.subject;
  const text = call.writes && slot.in === 'body' && slot.origin === 'guess' ? ownText(slot) : undefined;
  const unique = text && !text.includes(variable(UNIQUE)) && templateOf(sampler.fresh(slot.schema, text));
  return unique && isConflict(evidence) ? [{ value: unique, cost: 0 }] : [];
}
