// Finds the list in a reply, and tells whether it is all of the list.
import { type Json, type JsonObject, isObject, leavesOf, splitUrl } from '../core/index.js';
import type { ReceivedReply } from '../model/index.js';
import type { Operation } from '../openapi/index.js';
import { normalName, nounOf, wordsOf } from '../plan/index.js';
import { isSecretName } from '../secrets/index.js';

/** For names as `spaced` writes them. It matches at the start of a word, so `account` holds no `count`. */
const startOfWord = (words: string): RegExp => new RegExp(`\\b(has|is|per|max|row|item)?(${words})`);
const ONWARD = 'next|more|cursor|marker|continu|truncated';
const FURTHER_PAGE = startOfWord(ONWARD);
const PAGING_HEADER = startOfWord(`${ONWARD}|total|count\\b|pag(e|in)|^content range`);
const PAGING = startOfWord(`${ONWARD}|total|count\\b|pag(e|in)|prev|limit|offset|size|link|range`);
const PAGING_PARAMETER = /^((per|max)?page(size|number|token)?|limit|offset|size|cursor|skip|top|maxresults)$/;
/** A parameter that changes how records are written or ordered, and not which. */
const PRESENTATION =
  /^((sort|order)(by|dir|direction|order)?|ordering|direction|(api)?version|format|pretty(print)?|fields|select|expand|embed|lang|locale)$/;
const TOTAL = /\btotal ?(count|items|results|records|elements)?$/;
const COUNT = /\bcount$/;
/** What a pointer to the next page holds on the last one. */
const NO_MORE = /^(null|false|0|)$/i;
const LIST_NAME = /^(data|datum|item|result|record|entry|element|value|content|list|row)$/;
const WRAPPER = /^(data|embedded|results?|response|payload|body|d)$/;
const MAX_WRAPPERS = 2;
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

/** A field beside the list, or a header. */
interface Note {
  name: string;
  value: string;
}

/** Whether the query may filter or page a list. */
export function asksForPart(url: string): boolean {
  return [...new URLSearchParams(splitUrl(url).query).keys()].some(mayNarrow);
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

  const notes = pagingNotes(beside, headers);
  const onward = notes.filter(({ name }) => FURTHER_PAGE.test(name) && !/\bprev/.test(name));
  const hasNext = onward.some(({ value }) => !NO_MORE.test(value));
  const tallies = notes.filter(({ name }) => TOTAL.test(name) || COUNT.test(name));
  const hasOthers = hasNext || tallies.some(({ value }) => Number(value) > items.length);

  const query = operation?.parameters.filter((one) => one.in === 'query' && mayNarrow(one.name)) ?? [];
  const mayBeFiltered = query.some(({ name }) => !PAGING_PARAMETER.test(normalName(name)));
  const mayBePaged = query.length > 0 || notes.some((note) => !tallies.includes(note));
  const hasTotal = tallies.some(({ name, value }) => TOTAL.test(name) && value === String(items.length));
  // Some servers give the length of the page as the total, so that does not clear a full page.
  const isFull = items.length > 0 && PAGE_SIZES.some((size) => items.length % size === 0);
  const isOnlyPage = onward.length > 0 || (!isFull && (hasTotal || !mayBePaged));
  return { items, isWhole: isOnlyPage && !hasOthers && !mayBeFiltered, hasNext };
}

function mayNarrow(parameter: string): boolean {
  return !PRESENTATION.test(normalName(parameter)) && !isSecretName(parameter, 'parameter');
}

function spaced(name: string): string {
  return wordsOf(name).join(' ');
}

/** A link of a list to itself says nothing of pages. */
function pagingNotes(beside: JsonObject, headers: ReceivedReply['headers']): Note[] {
  const fields = leavesOf(beside).map(({ keys, value }) => ({ name: spaced(keys.join('_')), value: String(value) }));
  const inHeaders = headers.map(([name, value]) => ({
    name: /rel="?next/.test(value) ? 'next' : spaced(name),
    value,
  }));
  return [
    ...fields.filter(({ name }) => PAGING.test(name) && !/\bself\b/.test(name)),
    ...inHeaders.filter(({ name }) => PAGING_HEADER.test(name)),
  ];
}

/** A record may hold a list too, so the list must be named as one, or have only paging and status beside it. */
function unwrap(body: JsonObject, noun: string, depth = 0): { items?: Json; beside: JsonObject } {
  if (Object.hasOwn(body, 'id') || depth > MAX_WRAPPERS) return { beside: body };
  const names = Object.keys(body);
  const lists = names.filter((name) => Array.isArray(body[name]));
  const isBookkeeping = (name: string): boolean => PAGING.test(spaced(name)) || STATUS.test(normalName(name));
  const isAlone = (list: string): boolean => names.every((name) => name === list || isBookkeeping(name));
  const isNamed = (list: string): boolean => nounOf(list) === noun || LIST_NAME.test(nounOf(list));
  const isWrapper = (name: string): boolean => WRAPPER.test(normalName(name)) || nounOf(name) === noun;
  const name = lists.find(isNamed) ?? lists.find(isAlone) ?? names.find((one) => isObject(body[one]) && isWrapper(one));
  if (name === undefined) return { beside: body };
  const { [name]: held, ...beside } = body;
  if (!isObject(held)) return { items: held, beside };
  const inner = unwrap(held, noun, depth + 1);
  return { items: inner.items, beside: { ...beside, [name]: inner.beside } };
}
