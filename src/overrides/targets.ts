import {
  InputError,
  type Json,
  type JsonObject,
  type Keys,
  type Place,
  type Query,
  cached,
  indexedQuery,
  isObject,
  parsePath,
  toJsonPath,
  valueAt,
} from '../core/index.js';
import { shapeFault } from './collection-shape.js';
import { placesToRemove, setPath, withPart, without } from './edit.js';
import type { TargetRule } from './types.js';

/**
 * Makes a function that gives the collections with a rule applied. A path that matches in none of them is an error.
 * The result shares all that the rule left alone. The function remembers what it has read, so that a rule costs what it
 * changes: no collection may be changed in place between calls.
 */
export function targetApplier(): <T>(collections: T[], rule: TargetRule) => T[] {
  const queries = new Map<string, Query>();
  const queryAt = (place: Keys): Query => cached(queries, JSON.stringify(place), indexedQuery);
  const sound = new WeakSet<JsonObject>();
  return <T>(collections: T[], rule: TargetRule) => {
    try {
      const edited = withRule(collections as Json[], rule, queryAt);
      for (const collection of edited) checkShape(collection, rule, sound);
      return edited as T[];
    } catch (error) {
      if (rule.mayMiss && error instanceof InputError) return collections;
      throw error;
    }
  };
}

/** `queryAt` gives the query for paths whose `$` is that place. */
function withRule(collections: Json[], rule: TargetRule, queryAt: (place: Keys) => Query): Json[] {
  const segments = parsePath(rule.target);
  const targets = collections.flatMap((collection, index) =>
    queryAt([index])(collection, segments).map(({ keys }): Keys => [index, ...keys]),
  );
  if (targets.length === 0) {
    throw new InputError({
      code: 'target-matches-nothing',
      message: `The target ${rule.target} matches nothing in the collection.`,
      place: rule.placeOf('target'),
      hint: 'A target is a JSONPath over the collection file, where a request is named by its summary.',
    });
  }

  let edited = collections as Json;
  const changed: Keys[] = [];
  for (const [path, value] of Object.entries(rule.set ?? {})) {
    let isMatched = false;
    for (const target of targets) {
      const before = valueAt(edited, target);
      if (before === undefined) continue;
      const { root, places } = setPath(before, path, value, queryAt(target));
      edited = withPart(edited, target, root) ?? edited;
      changed.push(...places.map((keys) => [...target, ...keys]));
      isMatched ||= places.length > 0;
    }
    if (!isMatched) throw unmatched(path, rule, rule.placeOf('set', path));
  }

  // All at once, since taking an item out of a list moves the targets behind it.
  const removals = (rule.remove ?? []).flatMap((path, index): Keys[] => {
    const places = targets.flatMap((target) =>
      placesToRemove(valueAt(edited, target) ?? null, path, queryAt(target)).map((keys) => [...target, ...keys]),
    );
    const inside = places.filter((keys) => keys.length > 1);
    if (inside.length === 0) throw unmatched(path, rule, rule.placeOf('remove', index));
    return inside;
  });
  return without(withRawUrls(edited, changed), removals) as Json[];
}

/** Newman reads a URL's parts and ignores its `raw`, so a URL of which only `raw` was set becomes that text. */
function withRawUrls(collections: Json, changed: Keys[]): Json {
  const urls = changed.flatMap((keys) => (keys.slice(-3).join() === 'request,url,raw' ? [keys.slice(0, -1)] : []));
  if (urls.length === 0) return collections;
  const changesIn = countsWithin(changed);
  return urls.reduce((root, url) => {
    if (changesIn.get(JSON.stringify(url)) !== 1) return root;
    const { raw, variable = [] } = valueAt(root, url) as { raw: Json; variable?: { key: string; value?: string }[] };
    const text = String(raw).replace(
      /(?<=\/):([\w-]+)/g,
      (whole, name) => variable.find(({ key }) => key === name)?.value ?? whole,
    );
    return withPart(root, url, text) ?? root;
  }, collections);
}

/** How many of the places lie at or below each place, by its keys as JSON. */
function countsWithin(places: Keys[]): Map<string, number> {
  const counts = new Map<string, number>();
  const ways = places.flatMap((keys) => keys.map((_, depth) => JSON.stringify(keys.slice(0, depth + 1))));
  for (const way of ways) counts.set(way, (counts.get(way) ?? 0) + 1);
  return counts;
}

function checkShape(collection: Json, rule: TargetRule, sound: WeakSet<JsonObject>): void {
  const fault = isObject(collection) ? shapeFault(collection, sound) : { keys: [], expected: 'an object' };
  if (!fault) return;
  throw new InputError({
    code: 'target-breaks-collection',
    message: `After this rule the collection cannot run: ${toJsonPath(fault.keys)} must be ${fault.expected}.`,
    place: rule.placeOf('target'),
    hint: 'In `set` and `remove`, $ is the target itself.',
  });
}

function unmatched(path: string, rule: TargetRule, place: Place): InputError {
  return new InputError({
    code: 'target-matches-nothing',
    message: `${path} matches nothing inside the target ${rule.target}.`,
    place,
    hint: 'In `set` and `remove`, $ is the target itself.',
  });
}
