// What a try may put into a write. The planner's safety rules still judge each request that results.
import { type Json, UNIQUE, isObject, isVariable, segmentsOf, toText, variable } from '../../core/index.js';
import { type Binding, isIdName, normalName, nounOf, splitIdentifier, wordsOf } from '../../plan/index.js';
import type { Lent } from '../borrow/index.js';
import type { Guess } from './hints.js';
import { type Slot, type Subject, isText, templateOf } from './slots.js';

/** A value of this length is not also the id of some other kind of record, as `7` is. */
const UNMISTAKABLE = 16;
/** A list of such a name holds words, and no records. */
const CHOICES = /^(allowed|supported|valid|choices)$/;
/** With one of these switched on, a write reaches beyond its own record. */
const FAR_REACHING =
  /^(notif.*|send|e?mail|sms|invite|publish|charge|pay|capture|force|overwrite|replace|upsert|purge|cascade|recursive|all|admin|superuser|default|primary|global|delete|remove|reset)$/;

/** Whether a search may switch on a field that the server has not asked for. */
export function mayAddUnasked({ name, isKey }: Slot, { call }: Subject): boolean {
  return !call.writes || !(isKey || wordsOf(name).some((word) => FAR_REACHING.test(word)));
}

export function mayBorrow(slot: Slot, lent: Lent, subject: Subject): boolean {
  const { call, calls, operation, disposable } = subject;
  // The clean-up would delete by this value too.
  const becomesKey = slot.in === 'path' && slot.binding?.resource.create?.key === lent.operation;
  if (becomesKey) return isKeyInDoubt(slot, subject) && isKeyOfOwnRecord(lent);
  if (!call.writes) return true;
  const isEcho =
    lent.operation === `GET ${operation.path}` &&
    lent.names.length <= 2 &&
    normalName(lent.names.at(-1) ?? '') === normalName(slot.name);
  if (isEcho && slot.in !== 'path' && !call.creates) return true;
  // Inside a record of the run, no name can hit somebody else's, and what is made goes with that record.
  if (slot.isKey) return slot.in === 'body' && subject.createsInsideOwnRecord;
  if (isOwn(slot, lent, subject)) return true;
  const isChoice = wordsOf(lent.names.at(-1) ?? '').some((word) => CHOICES.test(word));
  if (isChoice && slot.in !== 'path' && !slot.isReference) return true;
  // A new record may refer to an old one, if the run deletes it again.
  const isUndone =
    call.creates !== undefined &&
    (calls.deletedAs(call.creates) !== undefined || (disposable && calls.inference.keysOf(call.creates).length > 0));
  return isUndone && slot.in !== 'path';
}

/**
 * A server may answer 2xx to a write with any key, so only a read proves one. The try of a write is stricter, since the
 * clean-up of its round goes by the key that is tried.
 */
function isKeyInDoubt({ binding }: Slot, { call, accepted }: Subject): boolean {
  const hasSameKey = ({ resource, key, field }: Binding): boolean =>
    field.in === 'path' && resource.create === binding?.resource.create && key.name === binding?.key.name;
  return !accepted.some((other) => (call.writes || !other.writes) && other.bindings.some(hasSameKey));
}

function isOwn(slot: Slot, lent: Lent, { operation }: Subject): boolean {
  if (lent.owner === undefined) return false;
  if (isNamedByRun(lent)) return true;
  const isUnmistakable = toText(lent.value).length >= UNMISTAKABLE;
  if (slot.in === 'path' && operation.method !== 'POST') return isUnmistakable && isKeyOfOwnRecord(lent);
  return isUnmistakable || (slot.binding?.resource.create?.key === lent.operation && isKeyOfOwnRecord(lent));
}

function isNamedByRun({ owner }: Lent): boolean {
  return owner === 'fresh' || owner === 'spelled';
}

/** `id` or `desk_code` in the reply to a write on desks, and not `owner_id` or `owner.id`. */
function isKeyOfOwnRecord(lent: Lent): boolean {
  const { owner, names, operation } = lent;
  if (owner !== 'made') return isNamedByRun(lent);
  const nouns = segmentsOf(operation)
    .filter((segment) => !isVariable(segment))
    .map((segment) => nounOf(segment));
  const isOwnNoun = (name: string | string[]): boolean => nouns.some((noun) => noun.endsWith(nounOf(name)));
  const { stem, ending } = splitIdentifier(names.at(-1) ?? '');
  const [, ...inner] = names.slice(0, -1);
  const isWrapped = inner.length === 0 ? !isIdName(names[0] ?? '') : isOwnNoun(inner.at(-1) ?? '');
  return ending !== undefined && (stem.length === 0 || isOwnNoun(stem)) && (names.length === 1 || isWrapped);
}

/** A made-up or offered value as it may be sent. Undefined if it may not be. */
export function toSafeValue(slot: Slot, { value, isListed }: Guess, subject: Subject): Json | undefined {
  const { call, operation, sampler, disposable } = subject;
  if (slot.isKey) {
    // A request that must have a new name is a rename, whatever name it gets.
    const isRename = slot.required && slot.origin === 'guess';
    if (!(call.creates || isRename) || typeof value !== 'string' || !isText(slot)) return undefined;
    if (value.includes(variable(UNIQUE)) || (call.creates && (isListed || slot.schema.enum))) return value;
    return templateOf(sampler.fresh({ type: 'string' }, value));
  }
  // On a throwaway server, such a request goes out with a made-up value as it is.
  if (disposable && slot.in === 'path' && operation.method === 'POST' && !isIdName(slot.name)) return value;
  // 0 names no record.
  if (slot.isReference && !isListed && value !== 0 && (call.writes || isIdName(slot.name))) return undefined;
  if (!call.writes) return value;
  if (slot.in === 'path' && !slot.schema.enum && (operation.method !== 'POST' || slot.isReference)) return undefined;
  return withoutIds(value);
}

function withoutIds(value: Json): Json {
  if (Array.isArray(value)) return value.map(withoutIds);
  if (!isObject(value)) return value;
  const members = Object.entries(value).filter(([name]) => !isIdName(name));
  return Object.fromEntries(members.map(([name, member]) => [name, withoutIds(member)]));
}
