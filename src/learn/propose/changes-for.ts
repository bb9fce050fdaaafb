// The changes that are worth trying at one place.
import { type Json, UNIQUE, stringifyJson, toText, variable } from '../../core/index.js';
import { normalName } from '../../plan/index.js';
import { type Lent, rankLent } from '../borrow/index.js';
import { type Refusal, quotes } from '../refusal/index.js';
import type { Change } from '../types.js';
import { alternateValues } from './alternates.js';
import { mayBorrow, toSafeValue } from './guard.js';
import { type Guess, hintedValues, longerLists, typedAs } from './hints.js';
import { HINTED, type Suspect } from './suspects.js';
import { type Slot, type Subject, isNumber, isPlain, isText, ownText, templateOf } from './slots.js';

const MAX_BORROWED = 5;
const MAX_UNRELATED = 2;
/** Below this score, nothing ties a value to the place but that it is the key of something. */
const RELATED = 3;

export interface Option {
  change: Change;
  /** The lower, the sooner. */
  cost: number;
}

export interface Evidence {
  subject: Subject;
  refusal?: Refusal;
  /** What the replies of other operations hold. */
  pool: Lent[];
  /** All places of the request. */
  slots: Slot[];
  /** The server took the same request once before in the run. */
  isSecond?: boolean;
}

export function locationOf({ in: part, keys }: Slot): Change['location'] {
  return { in: part, keys };
}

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
  ];
  return options.sort((one, other) => one.cost - other.cost);
}

function leftOut(slot: Slot, { refusal }: Evidence): Option[] {
  // Without it, the request may well be one to another operation.
  if (slot.required && (refusal?.status === 404 || slot.schema.enum?.length === 1)) return [];
  if (slot.origin === 'unsent' || slot.in === 'path' || slot.keys.length === 0) return [];
  return [{ change: { location: locationOf(slot) }, cost: slot.required ? 3 : 1 }];
}

function borrowing(slot: Slot, { operation, from }: Lent): Change {
  return { location: locationOf(slot), source: { operation, from, ...(slot.many && { asList: true }) } };
}

function borrowed(slot: Slot, evidence: Evidence): Option[] {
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
  return [...ranked.filter(({ score }) => score >= RELATED).slice(0, MAX_BORROWED), ...unrelated].map(
    ({ lent, score }, index) => {
      const cost = score < RELATED ? 6.5 - score : Math.max(0.1, 3.3 - score / 2);
      return { change: borrowing(slot, lent), cost: cost + index * 0.5 + (isWanted ? 0 : 0.2) };
    },
  );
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

function madeUnique(slot: Slot, evidence: Evidence): Guess[] {
  const { call, sampler } = evidence.subject;
  const text = call.writes && slot.in === 'body' && slot.origin === 'guess' ? ownText(slot) : undefined;
  const unique = text && !text.includes(variable(UNIQUE)) && templateOf(sampler.fresh(slot.schema, text));
  return unique && isConflict(evidence) ? [{ value: unique, cost: 0 }] : [];
}

/** The server has that value already, so it would have a borrowed one too. */
function isConflict({ refusal, isSecond }: Evidence): boolean {
  return (
    isSecond ||
    refusal?.status === 409 ||
    /already|duplicate|unique|taken|been used|in use/i.test(refusal?.message.text ?? '')
  );
}
