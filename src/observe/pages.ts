// Finds the list in a reply, and tells whether it is all of the list.
import { type Json, type JsonObject, isObject, leavesOf } from '../core/index.js';
import type { ReceivedReply } from '../model/index.js';
import type { Operation } from '../openapi/index.js';
import { normalName, nounOf } from '../plan/index.js';

const PAGING = /total|count|pag(e|in)|next|prev|cursor|limit|offset|more|size|marker|continu|truncated|link|range/;
const FURTHER_PAGE = /next|more|cursor|marker|continu|truncated/;
const PAGING_HEADER = /^(link|content-range)$|total|count|pag(e|in)|next|cursor|continu/i;
const TOTAL = /^(total|count|total(count|items|results|records|elements))$/;
const LIST_NAME = /^(data|datum|item|result|record|entry|element|value|content|list|row)$/;
const STATUS = /^(status|success|ok|message|meta(data)?|object|kind)$/;
/** A server may cut a list off without a word. It then does so at a multiple of one of these. */
const PAGE_SIZES = [5, 12, 16];

export interface Page {
  items: Json[];
  /** Nothing suggests that the list is paged or filtered. */
  isWhole: boolean;
  /** The reply points to more. Some servers do so from an empty page. */
  hasNext: boolean;
}

/** `noun` is what the route calls a record. Undefined if the body is no list, and wraps none. */
export function readPage(
  body: Json | undefined,
  { headers }: ReceivedReply,
  noun: string,
  operation?: Operation,
): Page | undefined {
  // Some languages write an empty list as null.
  const { items, beside } = isObject(body) ? unwrap(body, noun) : { items: body === null ? [] : body, beside: {} };
  if (!Array.isArray(items)) return undefined;

  const others = leavesOf(beside).map(({ keys, value }) => ({ name: normalName(keys.join('_')), value }));
  const isOwnLength = ({ name, value }: (typeof others)[number]): boolean => TOTAL.test(name) && value === items.length;
  const isPaged =
    others.some((field) => PAGING.test(field.name) && !isOwnLength(field)) ||
    headers.some(([name]) => PAGING_HEADER.test(name)) ||
    (items.length > 0 && PAGE_SIZES.some((size) => items.length % size === 0));
  const takesQuery = operation?.parameters.some((parameter) => parameter.in === 'query') === true;
  const hasNext =
    others.some(({ name, value }) => FURTHER_PAGE.test(name) && Boolean(value)) ||
    headers.some(([name, value]) => FURTHER_PAGE.test(name.toLowerCase()) || /rel="?next/.test(value));
  return { items, isWhole: !isPaged && !takesQuery, hasNext };
}

/** A record may hold a list too, so the list must be named as one, or have only paging and status beside it. */
function unwrap(body: JsonObject, noun: string): { items?: Json; beside: JsonObject } {
  const lists = Object.keys(body).filter((name) => Array.isArray(body[name]));
  const isBookkeeping = (name: string): boolean => PAGING.test(normalName(name)) || STATUS.test(normalName(name));
  const isAlone = (list: string): boolean => Object.keys(body).every((name) => name === list || isBookkeeping(name));
  const isNamed = (list: string): boolean => nounOf(list) === noun || LIST_NAME.test(nounOf(list));
  const name = Object.hasOwn(body, 'id') ? undefined : (lists.find(isNamed) ?? lists.find(isAlone));
  if (name === undefined) return { beside: body };
  const { [name]: items, ...beside } = body;
  return { items, beside };
}
