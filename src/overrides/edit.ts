import {
  type Json,
  type Keys,
  type Query,
  cached,
  isObject,
  mapStrings,
  parsePath,
  plainKey,
  querySegments,
  valueAt,
} from '../core/index.js';

interface Edited {
  root: Json;
  /** Empty if the path matched nothing. Removed places are as they were before the removal. */
  places: Keys[];
}

/** A copy of `root` with `value` at every place that `path` selects. Missing keys at the path's end are created. */
export function setPath(root: Json | undefined, path: string, value: Json, query: Query = querySegments): Edited {
  let edited = root ?? null;
  const places: Keys[] = [];
  for (const place of outermost(placesToSet(edited, path, query))) {
    const next = withValue(edited, place, value);
    if (next === undefined) continue;
    edited = next;
    places.push(place);
  }
  return { root: edited, places };
}

/** A copy of `root` without what `path` selects. Removing `$` leaves null. */
export function removePath(root: Json, path: string): Edited {
  const places = placesToRemove(root, path, querySegments);
  return { root: without(root, places), places };
}

export function placesToRemove(root: Json, path: string, query: Query): Keys[] {
  const selected = query(root, parsePath(path)).map(({ keys }) => keys);
  return outermost(selected.filter((keys) => !isArrayLength(root, keys)));
}

/** A copy of `root` without the given places, which may lie in one array. */
export function without(root: Json, places: Keys[]): Json {
  if (places.length === 0) return root;
  if (places.some((keys) => keys.length === 0)) return null;
  if (Array.isArray(root)) {
    const list = [...root];
    const inside = [...byFirstKey(places)].filter(([key]) => typeof key === 'number' && key in root);
    // From the end, so that the other indexes stay true.
    for (const [index, below] of (inside as [number, Keys[]][]).sort(([one], [other]) => other - one)) {
      if (below.some((keys) => keys.length === 0)) list.splice(index, 1);
      else list[index] = without(list[index] as Json, below);
    }
    return list;
  }
  if (!isObject(root)) return root;
  const object = { ...root };
  for (const [key, below] of byFirstKey(places)) {
    if (typeof key !== 'string' || !Object.hasOwn(root, key)) continue;
    if (below.some((keys) => keys.length === 0)) delete object[key];
    else object[key] = without(root[key] as Json, below);
  }
  return object;
}

function byFirstKey(places: Keys[]): Map<Keys[number] | undefined, Keys[]> {
  const groups = new Map<Keys[number] | undefined, Keys[]>();
  for (const [first, ...rest] of places) cached(groups, first, (): Keys[] => []).push(rest);
  return groups;
}

/**
 * `root` with a copy of `value` at `keys`. Undefined if the way leads through a scalar or would leave a gap in a list.
 */
export function withValue(root: Json | undefined, keys: Keys, value: Json): Json | undefined {
  const copy = mapStrings(value, (text) => text);
  return withPart(root, keys, copy);
}

/** As `withValue`, but with `part` itself. Only the objects and lists on the way to it are new. */
export function withPart(root: Json | undefined, keys: Keys, part: Json): Json | undefined {
  const [key, ...rest] = keys;
  if (key === undefined) return part;
  const owner = root ?? (typeof key === 'number' ? [] : {});
  const child = withPart(valueAt(owner, [key]), rest, part);
  if (child === undefined) return undefined;
  if (isObject(owner)) return { ...owner, [key]: child };
  if (!Array.isArray(owner) || !/^\d+$/.test(String(key)) || Number(key) > owner.length) return undefined;
  return owner.toSpliced(Number(key), 1, child);
}

/**
 * Keys are created only below the longest prefix of the path that matches anything. So `$.item[*].request.method`
 * sets the method of each item that has a request, and adds no request to the others.
 */
function placesToSet(root: Json, path: string, query: Query): Keys[] {
  const segments = parsePath(path);
  const keys = segments.map(plainKey);
  const plainFrom = keys.lastIndexOf(undefined) + 1;
  for (let cut = Math.max(plainFrom, keys.length - 1); cut >= plainFrom; cut--) {
    const owners = query(root, segments.slice(0, cut)).filter(
      // A null that a wildcard came across is data, not a missing parent.
      ({ value }) => value !== null || plainFrom === 0 || cut === keys.length,
    );
    if (owners.length > 0) return owners.map((owner) => [...owner.keys, ...(keys.slice(cut) as Keys)]);
  }
  return [];
}

/** Leaves out each place that lies inside another. */
function outermost(places: Keys[]): Keys[] {
  const all = new Set(places.map((keys) => JSON.stringify(keys)));
  return places.filter((keys) => !keys.some((_, length) => all.has(JSON.stringify(keys.slice(0, length)))));
}

function isArrayLength(root: Json, keys: Keys): boolean {
  return keys.at(-1) === 'length' && Array.isArray(valueAt(root, keys.slice(0, -1)));
}
