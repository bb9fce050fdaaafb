// The difference between two documents as the actions of an Overlay.
import { type Json, type JsonObject, type Keys, isObject, stringifyJson, toJsonPath } from '../../../core/index.js';
import { own } from '../../../schema/index.js';
import type { SpecDraft } from './draft.js';

type Action = { target: string; description?: string } & ({ update: JsonObject } | { remove: true });

/**
 * `update` merges maps and appends to lists, so what is to be replaced is removed first. No action names an item of a
 * list to remove, as the indexes would shift.
 */
export function* actionsFor(
  before: Json,
  after: Json,
  reasons: SpecDraft['reasons'],
  keys: Keys = [],
): Iterable<Action> {
  if (Array.isArray(before) && Array.isArray(after)) {
    for (const [index, item] of after.entries())
      yield* actionsFor(before[index] ?? null, item, reasons, [...keys, index]);
  }
  if (!isObject(before) || !isObject(after)) return;

  const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  const update: JsonObject = {};
  const kept: string[] = [];
  for (const [key, value] of Object.entries(after)) {
    const old = own(before, key);
    if (haveSameShape(old, value)) kept.push(key);
    else if (old === undefined || stringifyJson(old) !== stringifyJson(value)) {
      update[key] = value;
      if (old !== undefined && (typeof old === 'object' || typeof value === 'object')) removed.push(key);
    }
  }
  const why = [...new Set([...(reasons.get(after) ?? []), ...reasonsIn(update, reasons)])];
  const description = why.join(' ') || undefined;
  for (const key of removed) yield { target: targetOf([...keys, key]), description, remove: true };
  if (Object.keys(update).length > 0) yield { target: targetOf(keys), description, update };
  for (const key of kept) yield* actionsFor(before[key] ?? null, after[key] ?? null, reasons, [...keys, key]);
}

/** Whether two values can be compared part by part. */
function haveSameShape(before: Json | undefined, after: Json): boolean {
  if (!Array.isArray(before) || !Array.isArray(after)) return isObject(before) && isObject(after);
  return before.length === after.length && before.every(isObject) && after.every(isObject);
}

function reasonsIn(value: Json, reasons: SpecDraft['reasons']): string[] {
  if (typeof value !== 'object' || value === null) return [];
  const inner = Object.values(value).flatMap((part) => reasonsIn(part, reasons));
  return [...((isObject(value) && reasons.get(value)) || []), ...inner];
}

/** Tools differ in the escapes that they read, and in the names that they take after a dot. */
function targetOf(keys: Keys): string {
  const step = (key: string | number): string =>
    typeof key === 'string' && key.includes("'") && !/["\\]/.test(key) ? `["${key}"]` : toJsonPath([key]).slice(1);
  return `$${keys.map(step).join('')}`;
}
