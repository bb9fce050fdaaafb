import { type Json, isObject } from './json.js';

/** The way from the root of a JSON value to one place in it. */
export type Keys = readonly (string | number)[];

/** Extends a JSON pointer, or a reference that ends in one. */
export function appendPointer(pointer: string, ...keys: Keys): string {
  return pointer + keys.map((key) => `/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

export function pointerKeys(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function valueAt(root: Json | undefined, keys: Keys): Json | undefined {
  let value = root;
  for (const key of keys) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string | number, Json>)[key];
  }
  return value;
}

/** The JSONPath that users would write for a place: `$.lines[0]['unit price']`. */
export function toJsonPath(keys: Keys): string {
  const step = (key: string | number): string => {
    if (typeof key === 'number') return `[${key}]`;
    return /^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `['${key.replace(/['\\]/g, '\\$&')}']`;
  };
  return `$${keys.map(step).join('')}`;
}

const MAX_LEAF_DEPTH = 8;

/** The fields of a value that hold no further field. A list of plain values counts as one. */
export function leavesOf(value: Json, keys: Keys = []): { keys: Keys; value: Json }[] {
  let parts: [string | number, Json][] = [];
  if (isObject(value)) parts = Object.entries(value);
  else if (Array.isArray(value) && value.some(isObject)) parts = [...value.entries()];
  if (parts.length === 0 || keys.length >= MAX_LEAF_DEPTH) return [{ keys, value }];
  return parts.flatMap(([key, part]) => leavesOf(part, [...keys, key]));
}
