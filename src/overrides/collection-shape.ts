import { type JsonObject, type Keys, isObject } from '../core/index.js';

interface Fault {
  keys: Keys;
  expected: string;
}

/**
 * The first place where a collection, or an item of one, lacks the shape that waybill walks. `sound` collects the items
 * that have it, and spares them a second look.
 */
export function shapeFault(node: JsonObject, sound = new WeakSet<JsonObject>()): Fault | undefined {
  for (const key of ['item', 'event', 'variable', 'response']) {
    const list = node[key] ?? [];
    if (!Array.isArray(list)) return { keys: [key], expected: 'a list' };
    const wrong = list.findIndex((entry) => !isObject(entry));
    if (wrong >= 0) return { keys: [key, wrong], expected: 'an object' };
  }
  const { request, item } = node;
  if (!item && !isObject(request) && typeof request !== 'string') {
    return { keys: [], expected: 'a folder with "item", or have a "request"' };
  }
  const children = (item ?? []) as JsonObject[];
  for (const child of children.filter((one) => !sound.has(one))) {
    const fault = shapeFault(child, sound);
    if (fault) return { ...fault, keys: ['item', children.indexOf(child), ...fault.keys] };
  }
  sound.add(node);
  return undefined;
}
