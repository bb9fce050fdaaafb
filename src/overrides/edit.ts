import {
  type Json,
  type Keys,
  isObject,
  mapStrings,
  parsePath,
  plainKey,
  queryPath,
  querySegments,
  valueAt,
} from '../core/index.js';

interface Edited {
  root: Json;
  /** Empty if the path matched nothing. Removed places are as they were before the removal. */
  places: Keys[];
}

/** A copy of `root` with `value` at every place that `path` selects. Missing keys at the path's end are created. */
export function setPath(root: Json | undefined, path: string, value: Json): Edited {
  let edited = root ?? null;
  const places: Keys[] = [];
  for (const place of outermost(placesToSet(edited, path))) {
    const next = withValue(edited, place, value);
    if (next === undefined) continue;
    edited = next;
    places.push(place);
  }
  return { root: edited, places };
}

/** A copy of `root` without what `path` selects. Removing `$` leaves null. */
export function removePath(root: Json, path: string): Edited {
  const selected = queryPath(root, path).map(({ keys }) => keys);
  const places = outermost(selected.filter((keys) => !isArrayLength(root, keys)));
  return { root: without(root, places), places };
}

/** A copy of `root` without the given places, which may lie in one array. */
export function without(root: Json, places: Keys[]): Json {
  if (places.length === 0) return root;
  if (places.some((keys) => keys.length === 0)) return null;
  const keep = <Key>([key, child]: [Key, Json]): [Key, Json][] => {
    const below = places.filter(([first]) => first === key).map((keys) => keys.slice(1));
    return below.some((keys) => keys.length === 0) ? [] : [[key, without(child, below)]];
  };
  if (Array.isArray(root)) return [...root.entries()].flatMap(keep).map(([, child]) => child);
  return isObject(root) ? Object.fromEntries(Object.entries(root).flatMap(keep)) : root;
}

/**
 * `root` with a copy of `value` at `keys`. Undefined if the way leads through a scalar or would leave a gap in a list.
 */
export function withValue(root: Json | undefined, keys: Keys, value: Json): Json | undefined {
  const [key, ...rest] = keys;
  if (key === undefined) return mapStrings(value, (text) => text);
  const owner = root ?? (typeof key === 'number' ? [] : {});
  const child = withValue(valueAt(owner, [key]), rest, value);
  if (child === undefined) return undefined;
  if (isObject(owner)) return { ...owner, [key]: child };
  if (!Array.isArray(owner) || !/^\d+$/.test(String(key)) || Number(key) > owner.length) return undefined;
  return owner.toSpliced(Number(key), 1, child);
}

/**
 * Keys are created only below the longest prefix of the path that matches anything. So `$.item[*].request.method`
 * sets the method of each item that has a request, and adds no request to the others.
 */
function placesToSet(root: Json, path: string): Keys[] {
  const segments = parsePath(path);
  const keys = segments.map(plainKey);
  const plainFrom = keys.lastIndexOf(undefined) + 1;
  for (let cut = Math.max(plainFrom, keys.length - 1); cut >= plainFrom; cut--) {
    const owners = querySegments(root, segments.slice(0, cut)).filter(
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
