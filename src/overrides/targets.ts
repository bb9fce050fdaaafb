import {
  InputError,
  type Json,
  type Keys,
  type Place,
  isObject,
  queryPath,
  toJsonPath,
  valueAt,
} from '../core/index.js';
import { shapeFault } from './collection-shape.js';
import { removePath, setPath, withValue, without } from './edit.js';
import type { TargetRule } from './types.js';

/** Copies of the collections with the rule applied. A path that matches in none of them is an error. */
export function applyTarget<T>(collections: T[], rule: TargetRule): T[] {
  try {
    return withRule(collections, rule);
  } catch (error) {
    if (rule.mayMiss && error instanceof InputError) return collections;
    throw error;
  }
}

function withRule<T>(collections: T[], rule: TargetRule): T[] {
  const targets = (collections as Json[]).flatMap((collection, index) =>
    queryPath(collection, rule.target).map(({ keys }): Keys => [index, ...keys]),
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
      const { root, places } = setPath(before, path, value);
      edited = withValue(edited, target, root) ?? edited;
      changed.push(...places.map((keys) => [...target, ...keys]));
      isMatched ||= places.length > 0;
    }
    if (!isMatched) throw unmatched(path, rule, rule.placeOf('set', path));
  }

  // All at once, since taking an item out of a list moves the targets behind it.
  const removals = (rule.remove ?? []).flatMap((path, index): Keys[] => {
    const places = targets.flatMap((target) =>
      removePath(valueAt(edited, target) ?? null, path).places.map((keys) => [...target, ...keys]),
    );
    const inside = places.filter((keys) => keys.length > 1);
    if (inside.length === 0) throw unmatched(path, rule, rule.placeOf('remove', index));
    return inside;
  });
  const result = without(withRawUrls(edited, changed), removals);
  for (const collection of result as Json[]) checkShape(collection, rule);
  return result as T[];
}

/** Newman reads a URL's parts and ignores its `raw`, so a URL of which only `raw` was set becomes that text. */
function withRawUrls(collections: Json, changed: Keys[]): Json {
  const urls = changed.flatMap((keys) => (keys.slice(-3).join() === 'request,url,raw' ? [keys.slice(0, -1)] : []));
  return urls.reduce((root, url) => {
    if (changed.filter((keys) => url.every((key, depth) => key === keys[depth])).length > 1) return root;
    const { raw, variable = [] } = valueAt(root, url) as { raw: Json; variable?: { key: string; value?: string }[] };
    const text = String(raw).replace(
      /(?<=\/):([\w-]+)/g,
      (whole, name) => variable.find(({ key }) => key === name)?.value ?? whole,
    );
    return withValue(root, url, text) ?? root;
  }, collections);
}

function checkShape(collection: Json, rule: TargetRule): void {
  const fault = isObject(collection) ? shapeFault(collection) : { keys: [], expected: 'an object' };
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
