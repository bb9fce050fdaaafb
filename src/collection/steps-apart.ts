import { type Json, isObject } from '../core/index.js';
import type { Collection, Item } from './types.js';
import { isBuilt, isOwnScript, requestsOf, stepOf } from './walk.js';

/**
 * Postman hands a collection's scripts and auth to every request in it. The steps of the overrides are the same for
 * each collection, so they get neither: the scripts move down to the collection's own folders and requests.
 */
export function withStepsApart(collection: Collection): Collection {
  if (isBuilt(collection) || !collection.item.some(holdsSteps)) return collection;
  const { event: all = [], ...rest } = collection;
  const [ours, event] = [all.filter(isOwnScript), all.filter((script) => !isOwnScript(script))];
  const hasAuth = isObject(collection.auth as Json);
  const apart = (item: Item): Item => {
    if (holdsSteps(item)) return hasAuth ? ({ auth: { type: 'noauth' }, ...item } as Item) : item;
    return event.length > 0 ? { ...item, event: [...event, ...(item.event ?? [])] } : item;
  };
  return { ...rest, item: collection.item.map(apart), ...(ours.length > 0 && { event: ours }) };
}

function holdsSteps(folder: Item): boolean {
  return requestsOf(folder).some(({ item }) => stepOf(item) !== undefined);
}
