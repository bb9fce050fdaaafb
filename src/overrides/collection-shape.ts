import { type JsonObject, type Keys, isObject } from '../core/index.js';

/** The first place where a collection, or an item of one, lacks the shape that waybill walks. */
export function shapeFault(node: JsonObject, keys: Keys = []): { keys: Keys; expected: string } | undefined {
  for (const key of ['item', 'event', 'variable', 'response']) {
    const list = node[key] ?? [];
    if (!Array.isArray(list)) return { keys: [...keys, key], expected: 'a list' };
    const wrong = list.findIndex((entry) => !isObject(entry));
    if (wrong >= 0) return { keys: [...keys, key, wrong], expected: 'an object' };
  }
  const { request, item } = node;
  if (!item && !isObject(request) && typeof request !== 'string') {
    return { keys, expected: 'a folder with "item", or have a "request"' };
  }
  return ((item ?? []) as JsonObject[])
    .map((child, index) => shapeFault(child, [...keys, 'item', index]))
    .find(Boolean);
}
