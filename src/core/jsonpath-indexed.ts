// Many queries over one document that is edited between them. An index names the few elements that a filter may take,
// and the path is followed only along the ways to those.
import { cached } from './cache.js';
import type { Json } from './json.js';
import { FieldIndex, type Spot, isContainer } from './jsonpath-fields.js';
import { type Sieve, judgesEachAlone, sieveOf } from './jsonpath-sieve.js';
import type { Segment, Selector } from './jsonpath-syntax.js';
import { type Match, eachOnce, querySegments } from './jsonpath.js';
import type { Keys } from './pointer.js';

export type Query = typeof querySegments;

type Candidates = Set<Spot>[];

/** For each spot above a candidate, its children that lead to one. */
type Ways = Map<Spot, Set<Spot>>;

/** So few candidates that it is quicker to try them than to look for fewer. */
const FEW = 4;

/** Gives what `querySegments` gives. It is quick if each root shares most objects with the last, and none is mutated. */
export function indexedQuery(): Query {
  let index: FieldIndex | undefined;
  return (root, segments) => {
    if (!isContainer(root) || segments.some(readsRoot)) return querySegments(root, segments);
    const sieves = segments.map(sieveOf);
    if (sieves.some(Boolean)) index ??= new FieldIndex();
    if (!index) return querySegments(root, segments);
    index.update(root);
    return queryFrom([index.root], segments, sieves, index);
  };
}

/** The parts of a path are run on parts of the document, where `$` would mean something else. */
function readsRoot({ selectors }: Segment): boolean {
  return selectors.some((selector) => 'query' in selector && selector.query.includes('$'));
}

function queryFrom(starts: Spot[], segments: Segment[], sieves: (Sieve | undefined)[], index: FieldIndex): Match[] {
  const best = narrowest(sieves, index);
  const size = starts.reduce((sum, spot) => sum + spot.size, 0);
  if (!best || countOf(best.candidates) > size) return plainMatches(starts, segments);
  const ways = waysTo(best.candidates);
  const end = sieves.indexOf(best.sieve) + 1;
  const reached = segments.slice(0, end).reduce((spots, segment) => follow(spots, segment, ways), starts);
  return queryFrom(reached, segments.slice(end), sieves.slice(end), index);
}

function plainMatches(starts: Spot[], segments: Segment[]): Match[] {
  const found = starts.flatMap((start) => {
    const above = keysOf(start);
    return querySegments(start.value, segments).map(({ keys, value }) => ({ keys: [...above, ...keys], value }));
  });
  return eachOnce(found);
}

function keysOf({ parent, key }: Spot): Keys {
  return parent ? [...keysOf(parent), key] : [];
}

/** The sieve that lets the fewest through. Those that need only a look-up are tried first. */
function narrowest(
  sieves: (Sieve | undefined)[],
  index: FieldIndex,
): { sieve: Sieve; candidates: Candidates } | undefined {
  const known = sieves.filter((sieve) => sieve !== undefined);
  let best;
  for (const sieve of known.toSorted((one, other) => Number(isLookUp(other)) - Number(isLookUp(one)))) {
    const candidates = candidatesOf(sieve, index);
    if (!best || countOf(candidates) < countOf(best.candidates)) best = { sieve, candidates };
    if (countOf(candidates) <= FEW) break;
  }
  return best;
}

function isLookUp(sieve: Sieve): boolean {
  if ('all' in sieve) return sieve.all.some(isLookUp);
  return 'any' in sieve ? sieve.any.every(isLookUp) : sieve.text !== undefined;
}

function candidatesOf(sieve: Sieve, index: FieldIndex): Candidates {
  if ('all' in sieve) return narrowest(sieve.all, index)?.candidates ?? [];
  return 'any' in sieve ? sieve.any.flatMap((one) => candidatesOf(one, index)) : index.spotsPassing(sieve);
}

function countOf(candidates: Candidates): number {
  return candidates.reduce((sum, spots) => sum + spots.size, 0);
}

function waysTo(candidates: Candidates): Ways {
  const ways: Ways = new Map();
  for (const candidate of candidates.flatMap((spots) => [...spots])) {
    for (let spot = candidate; spot.parent; spot = spot.parent) {
      cached(ways, spot.parent, () => new Set<Spot>()).add(spot);
    }
  }
  return ways;
}

/** What a segment selects among the spots on the ways, in the order of `querySegments`. */
function follow(starts: Spot[], { deep, selectors }: Segment, ways: Ways): Spot[] {
  const childrenOf = (spot: Spot): Spot[] =>
    [...(ways.get(spot) ?? [])].sort((one, other) => one.position - other.position);
  const withAllBelow = (spot: Spot): Spot[] => [spot, ...childrenOf(spot).flatMap(withAllBelow)];
  const owners = (deep ? starts.flatMap(withAllBelow) : starts).filter((spot) => ways.has(spot));
  const found = owners.flatMap((owner) => selectors.flatMap((one) => selectAmong(childrenOf(owner), owner, one)));
  return [...new Set(found)];
}

function selectAmong(children: Spot[], owner: Spot, selector: Selector): Spot[] {
  const keysIn = (value: Json): Keys =>
    querySegments(value, [{ deep: false, selectors: [selector] }]).flatMap(({ keys }) => keys);
  if (judgesEachAlone(selector)) {
    return keysIn(children.map(({ value }) => value)).map((position) => children[position as number] as Spot);
  }
  const byKey = new Map(children.map((child) => [child.key, child]));
  return keysIn(owner.value).flatMap((key) => byKey.get(key) ?? []);
}
