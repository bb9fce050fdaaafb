// The spots that a call touches, by following its paths and its values.
import { type Json, type Keys, cached, isObject } from '../../../core/index.js';
import { type Direction, membersOf } from '../../../schema/index.js';
import type { SpecChange } from '../../types.js';
import { ANY, DEEP, type Path, type Read, type Sent, UNKNOWN } from '../types.js';
import { type Member, NAMES, type Spot } from './spots.js';

export interface Visit {
  spot: Spot;
  /** What it is a member of, and which. */
  holder?: Spot;
  key?: Member;
  presence: 'present' | 'absent' | 'unknown';
  value?: Json;
  /** A path only leads through it, so `value` tells no more than whether it is a list or an object. */
  isPassed?: boolean;
  /** `value` is a mere example. */
  varies?: boolean;
  /** All of it is read, with whatever members it has. */
  isWhole?: boolean;
}

/** Both pointers count: a schema may have changed for one field that refers to it, and not for another. */
export function isAt({ field, old, new: now }: SpecChange, { spot, holder, key }: Visit): boolean {
  if (field !== undefined && key !== field) return false;
  const holders = field === undefined ? undefined : holder?.pointers;
  const isOld = spot.pointers.before.has(old.pointer) || holders?.before.has(old.pointer);
  return Boolean(isOld && (spot.pointers.after.has(now.pointer) || holders?.after.has(now.pointer)));
}

/** The first is the visit of the root. */
export function visitsOfSent(root: Spot, { path, value, isAbsent, varies }: Sent): Visit[] {
  const { passed, ends } = follow(root, path);
  const reached = ends.flatMap((end): Visit[] => {
    if (isAbsent) return [{ ...end, presence: 'absent' }];
    return value === undefined ? [end] : [...visitsOfValue(end, value, 'request', varies)];
  });
  return [...passed, ...reached];
}

export function visitsOfRead(root: Spot, { path, isWhole, example, mayMiss }: Read): Visit[] {
  const { passed, ends } = follow(root, path);
  const declared = mayMiss ? ends.filter(isDeclared) : ends;
  if (mayMiss && declared.length === 0) return [];
  const reached = declared.flatMap((end) => {
    if (isWhole) return [{ ...end, isWhole }, ...allBelow(end.spot)];
    return example === undefined ? [end] : [...visitsOfValue(end, example, 'reply')];
  });
  return [...passed, ...reached];
}

function isDeclared({ holder, key = '' }: Visit): boolean {
  return !holder || holder.declares(key) || (key === 'length' && holder.declares(0));
}

const memberOf = (holder: Spot, key: Member): Visit => ({ spot: holder.member(key), holder, key, presence: 'present' });

function follow(root: Spot, path: Path): { passed: Visit[]; ends: Visit[] } {
  const passed: Visit[][] = [];
  let ends: Visit[] = [{ spot: root, presence: 'present' }];
  for (const [index, step] of path.entries()) {
    // What a search passes on its way need not be there.
    if (path[index - 1] !== DEEP) passed.push(ends.map((visit) => asPassed(visit, step)));
    const holders = [...new Set(ends.map(({ spot }) => spot))];
    if (step === DEEP) ends = [...ends, ...holders.flatMap(allBelow)];
    else if (step === ANY) ends = holders.flatMap((holder) => holder.keys.map((key) => memberOf(holder, key)));
    else {
      const searched = path[index - 1] === DEEP ? holders.filter(({ keys }) => keys.includes(step)) : holders;
      ends = searched.map((holder) => memberOf(holder, step));
    }
  }
  return { passed: passed.flat(), ends };
}

function asPassed(visit: Visit, step: Path[number]): Visit {
  if (typeof step === 'symbol') return { ...visit, isPassed: true, value: UNKNOWN };
  return { ...visit, isPassed: true, value: typeof step === 'number' ? [] : {} };
}

const knownMembers = new WeakMap<Spot, Visit[]>();

/** Every member at any depth, each of which may be there or not, with any value. */
function allBelow(top: Spot): Visit[] {
  const visits: Visit[] = [];
  const reached = new Set([top]);
  // The set grows as it is walked.
  for (const holder of reached) {
    const members = cached(knownMembers, holder, () =>
      holder.keys.map((key): Visit => ({
        ...memberOf(holder, key),
        presence: 'unknown',
        value: UNKNOWN,
        isWhole: true,
      })),
    );
    for (const member of members) {
      visits.push(member);
      reached.add(member.spot);
    }
  }
  return visits;
}

/** What is nested more deeply in a value counts as unknown. */
const MAX_DEPTH = 100;

function* visitsOfValue(
  at: Visit,
  given: Json,
  direction: Direction,
  varies?: Sent['varies'],
  keys: Keys = [],
): Generator<Visit> {
  const value = keys.length < MAX_DEPTH ? given : UNKNOWN;
  const spot = at.spot.holding(value, direction);
  yield { ...at, spot, value, varies: varies?.(keys) };
  if (value === UNKNOWN) yield* allBelow(spot);
  for (const [key, member] of membersOf(value)) {
    yield* visitsOfValue(memberOf(spot, key), member, direction, varies, [...keys, key]);
  }
  if (direction === 'reply' || !isObject(value)) return;
  for (const key of spot.keys) {
    if (key === NAMES) yield* Object.keys(value).map((name) => ({ ...memberOf(spot, key), value: name }));
    if (typeof key === 'string' && !Object.hasOwn(value, key)) yield { ...memberOf(spot, key), presence: 'absent' };
  }
}
