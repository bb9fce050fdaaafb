// Finds for each alternative that is sent the one that is to accept it. A poor choice can raise a false alarm, but it
// cannot hide a break: whichever is chosen must take all of its values.
import { cached } from '../../core/index.js';
import { nameOf } from '../../schema/index.js';
import { mapSides, sidesOf } from '../difference.js';
import { isSubtype } from './alternatives.js';
import type { Scope } from './comparison.js';
import { namesIn } from './fields.js';
import { hasOtherTag } from './overlap.js';
import type { Part } from './part.js';
import { compareShapes } from './shapes.js';
import type { Shape } from './value.js';

/** Among more pairs than this, the alternatives with no name or tag are taken in their order. */
const MAX_TRIED_PAIRS = 2500;
/** How far to look to tell which alternative is the nearest. A level of fields takes two steps: a value, and its shape. */
const LOOK_AHEAD = 10;

type Matches = Map<Shape, Shape>;

/** `matches` are what each became or came from. One that has none may still fit another's, its stand-in. */
export function matchAlternatives(
  sent: Shape[],
  accepted: Shape[],
  scope: Scope,
): { matches: Matches; standIns: Matches } {
  const matches = matchOneToOne(sent, accepted, scope);
  const standIns: Matches = new Map();
  for (const one of sent.filter((shape) => !matches.has(shape) && !isSubtype(shape))) {
    const pairs = accepted.filter((other) => mayStandIn(one, other)).map((other) => ({ one, other }));
    const [nearest] = nearestFirst(pairs, scope);
    if (nearest) standIns.set(one, nearest.other);
  }
  return { matches, standIns };
}

function matchOneToOne(sent: Shape[], accepted: Shape[], scope: Scope): Matches {
  if (sent.length === 1 && accepted.length === 1) return new Map([[sent[0], accepted[0]] as [Shape, Shape]]);
  const matches = matchByName(sent, accepted);
  const free = new Set(accepted);
  for (const other of matches.values()) free.delete(other);
  const likenesses: ((one: Shape, other: Shape) => boolean)[] = [
    (one, other) => isSameBranch(one, other, scope),
    (one, other) => isNamesake(one, other) && !hasOtherTag(one, other),
    isAkin,
  ];
  for (const isLike of likenesses) {
    const open = sent.filter((one) => !matches.has(one));
    const pairs = open.flatMap((one) =>
      [...free].filter((other) => isLike(one, other)).map((other) => ({ one, other })),
    );
    for (const { one, other } of nearestFirst(pairs, scope)) {
      if (!matches.has(one) && free.delete(other)) matches.set(one, other);
    }
  }
  return matches;
}

/** It spares most of the search, which takes every pair. */
function matchByName(sent: Shape[], accepted: Shape[]): Matches {
  const [ours, theirs] = [groupsOf(sent, branchNameOf), groupsOf(accepted, branchNameOf)];
  const matches: Matches = new Map();
  for (const [name, [one, second]] of ours) {
    const [other, rival] = theirs.get(name) ?? [];
    if (name !== undefined && one && other && !second && !rival) matches.set(one, other);
  }
  return matches;
}

export function groupsOf<Key>(shapes: Shape[], keyOf: (shape: Shape) => Key): Map<Key, Shape[]> {
  const groups = new Map<Key, Shape[]>();
  for (const shape of shapes) cached(groups, keyOf(shape), () => []).push(shape);
  return groups;
}

function nearestFirst<Pair extends { one: Shape; other: Shape }>(pairs: Pair[], scope: Scope): Pair[] {
  const isContested = new Set(pairs.flatMap(({ one, other }) => [one, other])).size < 2 * pairs.length;
  if (!isContested || pairs.length > MAX_TRIED_PAIRS) return pairs;
  const distanceOf = ({ one, other }: Pair): number =>
    scope.attempt((within) => compareShapes(sidesOf(one, other, scope.direction), within)).distance(LOOK_AHEAD);
  const ranked = pairs.map((pair) => ({ pair, distance: distanceOf(pair) }));
  // A choice may hold the same schema again, further in.
  const gapOf = ({ one, other }: Pair): number => Math.abs(one.branches.length - other.branches.length);
  return ranked.toSorted((a, b) => a.distance - b.distance || gapOf(a.pair) - gapOf(b.pair)).map(({ pair }) => pair);
}

function isSameBranch(one: Shape, other: Shape, { isSame, direction }: Scope): boolean {
  const { before, after } = mapSides(sidesOf(one, other, direction), ({ branches }) =>
    branches.flatMap(({ part, tag }) => (tag ? [part.schema, tag.schema] : [part.schema])),
  );
  return before.length === after.length && before.every((schema, at) => isSame(schema, after[at] ?? {}));
}

const referredName = ({ ref, schema }: Part): string | undefined => nameOf(ref ?? schema.$ref ?? '#');

/** The name of the schema that the last branch refers to, or with no branch that of the value's own schema. */
export function branchNameOf({ branches, parts }: Shape): string | undefined {
  const last = branches.at(-1);
  return last ? referredName(last.part) : parts.map(referredName).find(Boolean);
}

function isNamesake(one: Shape, other: Shape): boolean {
  const name = branchNameOf(one);
  return name !== undefined && name === branchNameOf(other);
}

/** Whether one may be what became of the other. */
function isAkin(one: Shape, other: Shape): boolean {
  const [ours, theirs] = [namesIn(one), namesIn(other)];
  const isShared = ours.length === 0 || theirs.length === 0 || ours.some((name) => theirs.includes(name));
  return isShared && !hasOtherTag(one, other);
}

/** An object whose fields the other does not know may pass as that other, but would be read as empty. */
function mayStandIn(one: Shape, other: Shape): boolean {
  const theirs = namesIn(other);
  const isKnown = theirs.length === 0 || namesIn(one).every((name) => theirs.includes(name));
  return isKnown && !hasOtherTag(one, other);
}
