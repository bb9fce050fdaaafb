// What to try next with a request that was refused, or that lacks a value.
import { isObject } from '../../core/index.js';
import type { Lent } from '../borrow/index.js';
import type { Observation } from '../observation.js';
import type { Change } from '../types.js';
import { optionsFor } from './changes-for.js';
import { type Evidence, type Option, locationOf } from './evidence.js';
import { mayAddUnasked } from './guard.js';
import { repeatPathValues } from './path-values.js';
import { otherMediaTypes, otherShapes } from './shapes.js';
import { type Slot, type Subject, isPlain } from './slots.js';
import { HINTED, type Suspect, suspectsOf } from './suspects.js';

/** A try that costs more is not worth a request. */
const MAX_COST = 8;
/** A try that costs more is a blind one. After a 403, a 405 and the like, it is not made. */
export const MAX_HINTED_COST = 3.5;
const ABOUT_THE_CONTENT = [400, 404, 409, 412, 422];

export interface Situation {
  subject: Subject;
  observation: Observation;
  pool: Lent[];
}

export interface Candidate {
  /** To make on top of those that the refused request had. */
  changes: Change[];
  /** The lower, the sooner. */
  cost: number;
  /** The refusal points at it. */
  isHinted: boolean;
}

type Weighed = Suspect & { options: Option[] };

/** Whether the refusal is about a value that waybill has guessed or left out, and so not about the server's state. */
export function hasHint({ subject, observation }: Omit<Situation, 'pool'>): boolean {
  return suspectsOf(subject, observation).some(
    ({ slot, cost }) => cost <= 0.5 && slot.origin !== 'chained' && (slot.in === 'path' || cost === 0),
  );
}

export function propose({ subject, observation, pool }: Situation): Candidate[] {
  const { refusal } = observation;
  const suspects = suspectsOf(subject, observation);
  const slots = suspects.map(({ slot }) => slot);
  const evidence: Evidence = { subject, refusal, pool, slots, isSecond: observation.isSecond };
  const status = refusal?.status ?? 404;
  // An optional filter does not bring a missing record into being.
  const isLookUpMiss = status === 404 && !subject.call.writes;
  // Nothing else matters while the path names no record.
  const isAstray = suspects.some(
    ({ slot, cost }) =>
      slot.in === 'path' && (slot.origin === 'missing' || (status === 404 && slot.origin === 'guess' && cost <= 0.5)),
  );
  const isWorthChanging = ({ slot, cost }: Suspect): boolean => {
    if (isAstray) return slot.in === 'path' ? slot.origin !== 'chained' : slot.origin === 'missing' || cost < 0.5;
    // The run has just made what such a path names, but may have taken the wrong key from it.
    if (slot.origin === 'chained' && slot.in === 'path')
      return isLookUpMiss && (cost <= HINTED + 1 || slot.binding === subject.call.target?.binding);
    if (slot.origin === 'chained' && slot.required && cost > HINTED + 1) return false;
    if (cost <= HINTED + 2) return true;
    if (slot.origin !== 'unsent') return true;
    return !isLookUpMiss && !slot.isInUnsent && mayAddUnasked(slot, subject);
  };
  const weighed = suspects
    .filter(isWorthChanging)
    .map((suspect) => ({ ...suspect, options: optionsFor(suspect, evidence) }));

  const types = otherMediaTypes(subject, observation).map((change, index) =>
    hinted([change], index + ([406, 415].includes(status) ? 0 : 1)),
  );
  // A refusal of a `oneOf` names what each branch lacks, and only a whole branch will do.
  const namesBranch = suspects.some(({ slot, cost }) => slot.isInBranch && slot.origin === 'unsent' && cost <= 0.5);
  const shapeCost = namesBranch ? 0.3 : 4;
  const search = (): Candidate[] => [
    ...repeatPathValues(slots, pool).map((changes) => unhinted(changes, 2)),
    ...sendLess(slots, status),
    ...sendMore(weighed, observation, subject),
    ...otherShapes(subject, observation, slots).map((changes, index) => unhinted(changes, shapeCost + index * 0.3)),
  ];
  const searched = refusal && !isAstray ? search() : [];
  const most = status >= 500 || ABOUT_THE_CONTENT.includes(status) ? MAX_COST : MAX_HINTED_COST;
  return [...types, ...allAtOnce(weighed), ...weighed.flatMap(oneAtATime), ...searched]
    .filter(({ changes, cost }) => changes.length > 0 && cost <= most)
    .sort((one, other) => one.cost - other.cost);
}

const hinted = (changes: Change[], cost: number): Candidate => ({ changes, cost, isHinted: true });
const unhinted = (changes: Change[], cost: number): Candidate => ({ changes, cost, isHinted: false });

function oneAtATime({ slot, cost, options }: Weighed): Candidate[] {
  // `sendMore` tries these together. Only a reference that fits well is worth a try of its own.
  const isBlind = cost > HINTED && slot.origin === 'unsent';
  const worth = options.filter(({ change }) => !isBlind || change.source || cost <= HINTED + 2);
  return worth.map((option) => ({ changes: [option.change], cost: cost + option.cost, isHinted: cost <= HINTED }));
}

/** A server that names several places may give the same answer until all are right. */
function allAtOnce(weighed: Weighed[]): Candidate[] {
  const named = weighed.filter(({ cost, options }) => cost <= 0.5 && (options[0]?.cost ?? Infinity) < MAX_HINTED_COST);
  const innermost = named.filter(({ slot }) => isPlain(slot) || slot.origin === 'unsent');
  return innermost.length > 1
    ? [
        hinted(
          innermost.flatMap(({ options }) => options[0]?.change ?? []),
          0.8,
        ),
      ]
    : [];
}

/** Made-up optional values cause many refusals. A unique one goes last, as it may be the record's mark. */
function sendLess(slots: Slot[], status: number): Candidate[] {
  const optional = slots.filter(({ required, origin, keys }) => !required && origin !== 'unsent' && keys.length > 0);
  const outermost = optional.filter(
    ({ in: part, keys }) =>
      !optional.some(
        (other) =>
          other.in === part && other.keys.length < keys.length && other.keys.every((key, index) => key === keys[index]),
      ),
  );
  const without = (some: Slot[]): Change[] => some.map((slot) => ({ location: locationOf(slot) }));
  const cost = status >= 500 ? 1.5 : 3.6;
  const plain = outermost.filter(({ origin }) => origin !== 'unique');
  return [unhinted(without(plain), cost), unhinted(without(outermost), cost + 1)];
}

function sendMore(weighed: Weighed[], { step, refusal }: Observation, subject: Subject): Candidate[] {
  const unsent = weighed.filter(
    ({ slot }) =>
      slot.origin === 'unsent' &&
      slot.isDeclared &&
      !slot.isInUnsent &&
      !slot.schema.deprecated &&
      mayAddUnasked(slot, subject),
  );
  const plain = unsent.filter(({ slot }) => isPlain(slot) && slot.in !== 'header');
  const madeUp = (some: Weighed[]): Change[] =>
    some.flatMap(({ options }) => options.find(({ change }) => !change.source)?.change ?? []);
  const best = plain.flatMap(({ options: [first] }) => (first && first.cost < HINTED ? first.change : []));
  const body = step.request.body?.value;
  const isEmpty =
    isObject(body) &&
    Object.keys(body).length === 0 &&
    !weighed.some(({ slot }) => slot.in === 'body' && slot.isDeclared);
  const lacksBody = body === undefined && subject.call.writes && refusal?.status !== 404;
  const isFree = !subject.call.touched.some((location) => location.in === 'body');
  const whole = (value: Change['value']): Change[] => (isFree ? [{ location: { in: 'body', keys: [] }, value }] : []);
  return [
    unhinted(madeUp(plain), 5),
    unhinted(best, 5.4),
    unhinted(madeUp(unsent), 6),
    ...(lacksBody ? [unhinted(whole({}), 3)] : []),
    ...(isEmpty ? [unhinted(whole({ example: 'example' }), 3)] : []),
  ];
}
