// What the scripts of a hand-written collection do, as far as their text tells.
import { stringifyJson } from '../../core/index.js';
import { stepOf } from '../manifest.js';
import type { Collection, Item, ScriptEvent } from '../types.js';
import { requestsOf, scriptText } from '../walk.js';

/** A call that sets a collection variable or a global, as it stands in JSON. It captures the scope and the name. */
const WEAK_SET = /(?:(collectionVariables|globals)\.set|setGlobalVariable)\(\s*\\?["'`]([^"'`\\]+)/g;

/** The variables that scripts set in a scope that the environment beats. */
export function weakAssignmentsIn(collection: Collection): { scope: string; name: string }[] {
  return [...stringifyJson(collection).matchAll(WEAK_SET)].map(([, scope = 'globals', name = '']) => ({ scope, name }));
}

/** Whether a script reads this collection variable in the one way that ignores the environment. */
export function readsCollectionVariable(collection: Collection, name: string): boolean {
  const reads = stringifyJson(collection).matchAll(/collectionVariables\.get\(\s*\\?["'`]([^"'`\\]+)/g);
  return [...reads].some(([, read]) => read === name);
}

/** Any statement that can fail a request, in Postman's present script API or its older one. */
const CHECK = /\b(?:test|expect|assert|eval)\b\s*[(.]|\btests\s*[[.]|\.to\.|\bthrow\b/;

export function holdsCheck(event: ScriptEvent): boolean {
  return CHECK.test(scriptText(event));
}

function hasCheck({ event = [], item = [] }: Pick<Item, 'event' | 'item'>): boolean {
  if (stepOf({ event })) return true;
  return event.some(holdsCheck) || item.some(hasCheck);
}

/** A blueprint describes an API by its examples, and tests nothing. */
export function isBlueprint(collection: Collection): boolean {
  const hasExamples = requestsOf(collection).some(({ item }) => item.response?.length);
  return hasExamples && !hasCheck(collection);
}
