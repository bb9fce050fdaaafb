// What the scripts of a hand-written collection do, as far as their text tells.
import { stringifyJson } from '../../core/index.js';
import { stepOf } from '../manifest.js';
import type { Collection, Item } from '../types.js';
import { scriptText } from '../walk.js';

/** In a collection's JSON: the scope, unless it is the old call for a global, and the name. */
const WEAK_SET = /(?:(collectionVariables|globals)\.set|setGlobalVariable)\(\s*\\?["'`]([^"'`\\]+)/g;

/** The variables that scripts set in a scope that the environment beats. */
export function weakAssignmentsIn(collection: Collection): { scope: string; name: string }[] {
  return [...stringifyJson(collection).matchAll(WEAK_SET)].map(([, scope = 'globals', name = '']) => ({ scope, name }));
}

/** The variables that scripts set, found in a collection's JSON. `isAddress`: to a URL that the script spells out. */
export function assignmentsIn(json: string): { name: string; isAddress: boolean }[] {
  const calls =
    /(?:\.set|set\w+Variable)\(\s*\\?["'`]([^"'`\\]+)(\\?["'`]\s*,\s*\\?["'`]https?:\/\/[\w.:-]+\\?[/"'`])?/g;
  return [...json.matchAll(calls)].map(([, name = '', address]) => ({ name, isAddress: address !== undefined }));
}

/** Whatever can fail a request in a script, in today's words and in the old ones. */
const CHECK = /\b(?:test|expect|assert|eval)\b\s*[(.]|\btests\s*[[.]|\.to\.|\bthrow\b/;

export function hasCheck({ event = [], item = [] }: Pick<Item, 'event' | 'item'>): boolean {
  if (stepOf({ event })) return true;
  return event.some((one) => CHECK.test(scriptText(one))) || item.some(hasCheck);
}
