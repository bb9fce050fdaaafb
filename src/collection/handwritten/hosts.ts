// Where the requests of a hand-written collection go.
import { type Json, VARIABLE, stringifyJson, toText, variable } from '../../core/index.js';
import { BASE_URL_VARIABLE } from '../../runtime/index.js';
import { stepOf } from '../manifest.js';
import type { Collection, Item } from '../types.js';
import { addressOf, requestsOf, urlOf } from '../walk.js';

/** What stands before the path of some requests. */
export interface UrlStart {
  /** As the collection has it: `{{url}}`, `https://{{host}}` or `https://example.com`. */
  written: string;
  /** Set if it is one variable. */
  variable?: string;
  /** What follows it in each of those requests. */
  uses: Map<Item, string>;
}

const LEADING_VARIABLE = new RegExp(`^${VARIABLE.source}(?![:.@-])`);
const ORIGIN = /^(?:[^/?#]*:\/\/)?[^/?#]*/;
const MAX_NESTING = 5;

const isHandWritten = (item: Item): boolean => !stepOf(item);

/** `values` may define one variable by another, as in `orders = {{url}}/orders`. Then the start is `{{url}}`. */
export function urlStartsOf(
  collection: Collection,
  values: Record<string, Json>,
  isWanted = isHandWritten,
): UrlStart[] {
  const starts = new Map<string, UrlStart>();
  for (const { item } of requestsOf(collection).filter((request) => isWanted(request.item))) {
    let text = addressOf(item);
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      const [whole = '', name = ''] = LEADING_VARIABLE.exec(text) ?? [];
      const value = values[name];
      if (typeof value === 'string' && LEADING_VARIABLE.test(value)) text = value + text.slice(whole.length);
    }
    const [written = '', variable] = LEADING_VARIABLE.exec(text) ?? ORIGIN.exec(text) ?? [];
    const start = starts.get(written) ?? { written, variable, uses: new Map() };
    start.uses.set(item, text.slice(written.length));
    if (written !== '') starts.set(written, start);
  }
  return [...starts.values()];
}

/** The scheme and the host of an address. What stands before an `@` or in a path may be a credential. */
export function serverOf(address: string): string {
  return address.replace(/^([^/]*\/\/)?(?:[^/]*@)?([^/?#]*).*/s, '$1$2');
}

/** The text with the values of the variables that have one. */
export function fillIn(text: string, values: Record<string, Json>, depth: number = MAX_NESTING): string {
  return text.replace(VARIABLE, (whole, name: string) =>
    depth > 0 && Object.hasOwn(values, name) ? fillIn(toText(values[name] ?? ''), values, depth - 1) : whole,
  );
}

/** A copy in which some requests have another URL. One that is in parts keeps its query and its path variables. */
export function withUrls<Parent extends { item?: Item[] }>(parent: Parent, urls: Map<Item, string>): Parent {
  if (urls.size === 0) return parent;
  const item = parent.item?.map((child): Item => {
    const raw = urls.get(child);
    if (raw === undefined) return child.item ? withUrls(child, urls) : child;
    const [before, [host, ...path]] = [urlOf(child), raw.split('/')];
    const url = typeof before === 'string' ? raw : { raw, host, path, query: before.query, variable: before.variable };
    return { ...child, request: { ...(typeof child.request === 'object' && child.request), url } };
  });
  return { ...parent, item };
}

export function usesBaseUrl(collection: Collection): boolean {
  const requests = requestsOf(collection).flatMap(({ item }) => (stepOf(item) ? [] : [item.request]));
  return stringifyJson([requests, collection.variable]).includes(variable(BASE_URL_VARIABLE));
}
