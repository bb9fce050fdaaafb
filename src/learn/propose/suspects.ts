// How likely it is that each place of a request is the one that a refusal is about.
import { namesIn } from '../../core/index.js';
import { type FieldLocation, formatLocation } from '../../model/index.js';
import { LEARNED, isIdName, normalName, wordsOf } from '../../plan/index.js';
import type { Observation } from '../observation.js';
import { type Refusal, quotes } from '../refusal/index.js';
import { type Slot, type Subject, isSharedName, ownText, slotsOf, undeclaredSlot } from './slots.js';

/** Up to this cost, the refusal points at the place. */
export const HINTED = 2;
const NAMED = 0.4;
const UNHINTED = 4.5;
const IDENTIFIER = /^[\p{L}_][\p{L}\d_-]{1,40}$/u;
const HEADER_NAME = /\b(?!Content-|Accept-|Non-)[A-Z][a-z]*(-[A-Z][A-Za-z]*)+\b/g;

export interface Suspect {
  slot: Slot;
  /** The lower, the likelier. */
  cost: number;
}

export function suspectsOf(subject: Subject, observation: Observation): Suspect[] {
  const { refusal } = observation;
  const declared = slotsOf(subject, observation);
  if (!refusal) return declared.filter(({ origin }) => origin === 'missing').map((slot) => ({ slot, cost: 0 }));

  const places = new Set(declared.map(formatLocation));
  const added = observation.step.sources.filter(({ rule, place }) => rule === LEARNED && !places.has(place));
  const slots = [...declared, ...added.flatMap(({ location }) => undeclaredSlot(location, subject, observation) ?? [])];
  const costOf = suspicion(refusal);
  // "a or b must be given" is about the one that was not, and "key 'b' is missing" is not about a field `key`.
  const lacking = Math.min(...slots.filter((slot) => slot.origin === 'unsent' && !isOwnId(slot)).map(costOf));
  const isExcused = (slot: Slot): boolean => {
    if (costOf(slot) !== NAMED) return false;
    return lacking < NAMED || (lacking === NAMED && (isOwnId(slot) || slot.origin !== 'unsent'));
  };
  const weighed = (slot: Slot): number => costOf(slot) + (isExcused(slot) ? 1.5 : 0);
  // What is the same in both requests may be why only the first is taken.
  const isInBoth = (slot: Slot): boolean =>
    observation.isSecond === true && (isSharedName(slot) || (slot.origin === 'guess' && ownText(slot) !== undefined));
  const suspects = slots.map((slot) => ({ slot, cost: Math.min(weighed(slot), isInBoth(slot) ? HINTED : Infinity) }));
  const isExplained = suspects.some(({ cost }) => cost < 0.5);
  const known = [...slots.map(({ name }) => name), ...slots.flatMap(({ sent }) => sent ?? [])].map(normalName);
  const unknown = undeclaredPlaces(refusal, subject).filter(
    ({ keys }) => !known.includes(normalName(String(keys.at(-1)))),
  );
  const others = unknown.flatMap(({ cost, ...location }) => {
    const slot = undeclaredSlot(location, subject, observation);
    return slot?.origin === 'unsent' ? { slot, cost: isExplained ? cost + UNHINTED : cost } : [];
  });
  return [...suspects, ...others];
}

function isOwnId({ isKey, name }: Slot): boolean {
  return isKey && isIdName(name);
}

function suspicion(refusal: Refusal): (slot: Slot) => number {
  const { message, details, status, offers } = refusal;
  const quoted = offers.filter(({ kind }) => kind !== 'bare').map(({ text }) => text);
  const isInQuotes = namesIn(quoted.join(' ; '));
  const isField = namesIn(message.fields.join(' ; '));
  const isNamed = namesIn(message.text);
  const isInDetails = namesIn(details);
  const words = wordsOf(message.text);

  function byText(slot: Slot): number {
    const { name, sent } = slot;
    const isQuoted = sent !== undefined && sent.length > 2 && quotes(refusal, sent);
    if (isField(name) || (isQuoted && isNamed(name))) return 0;
    if (isInQuotes(name) && sent === undefined && !isOwnId(slot)) return 0.1;
    if (isQuoted) return 0.3;
    if (isNamed(name)) return NAMED;
    if (isInDetails(name)) return 1;
    const parts = wordsOf(name);
    if (parts.length > 2 && isNamed(parts.slice(-2).join(' '))) return 0.8;
    if (parts.length > 1 && parts.every((part) => words.includes(part))) return 1.2;
    return sent !== undefined && quotes(refusal, sent) ? 1.5 : UNHINTED;
  }

  return (slot) => {
    if (slot.origin === 'missing') return 0;
    const cost = byText(slot) + (slot.isInUnsent ? 1.5 : 0);
    if (slot.origin === 'chained') return Math.min(cost, slot.in === 'path' ? 1 : cost) + 2.5;
    // A server does not look for a new name, unless it takes it for that of another record.
    if (slot.origin === 'unique' && slot.in === 'body' && status === 404) return Math.min(cost, 1.5);
    // Nothing in the spec makes such an id, so it is most likely wrong.
    if (slot.origin === 'guess' && slot.isReference && slot.in !== 'path') return Math.min(cost, 1.5);
    if (slot.in !== 'path' || slot.origin !== 'guess' || slot.schema.enum) return cost;
    return Math.min(cost, status === 404 ? 0.5 : HINTED);
  };
}

/** Names in a refusal that may be those of fields, parameters or headers which the spec lacks. */
function undeclaredPlaces(refusal: Refusal, { operation }: Subject): (FieldLocation & { cost: number })[] {
  const { message, offers, status } = refusal;
  if (![400, 412, 422, 428].includes(status)) return [];
  const part = ['POST', 'PUT', 'PATCH'].includes(operation.method) ? 'body' : 'query';
  const at = (cost: number, names: (string | undefined)[]): (FieldLocation & { cost: number })[] =>
    names.flatMap((name) => (name && IDENTIFIER.test(name) ? { in: part, keys: [name], cost } : []));
  const headers = message.text.match(HEADER_NAME) ?? [];
  const words = message.text.split(/[\s:.,]+/).filter(Boolean);
  const places = [
    ...headers.map((name) => ({ in: 'header' as const, keys: [name], cost: 1 })),
    ...at(
      1,
      message.fields.map((field) => field.split(/[./]/).at(-1)),
    ),
    ...at(
      HINTED + 1,
      offers.filter(({ kind }) => kind !== 'bare').map(({ text }) => text),
    ),
    ...at(
      HINTED + 2,
      words.filter((word) => /_|[a-z][A-Z]/.test(word)),
    ),
    // With a schema for the body, a plain word is far more likely to be prose.
    ...at(UNHINTED + 1, operation.body?.content.some(({ schema }) => schema) ? [] : [words.at(-1), words[0]]),
  ];
  return [...new Map(places.toReversed().map((place) => [place.keys[0], place])).values()].toReversed();
}
