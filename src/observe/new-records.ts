// Follows what a run creates, to see whether a later list at the same URL shows it. It goes by the exchanges alone, so
// it serves hand-written collections too.
import { type Json, type JsonObject, isObject, segmentsOf, splitUrl, toText, tryParseJson } from '../core/index.js';
import { type NewRecord, type Result, type SentRequest, headerOf, isVariation } from '../model/index.js';
import type { Operation } from '../openapi/index.js';
import { ID_WORDS, KEY_WORDS, normalName, nounOf } from '../plan/index.js';
import { SETUP_FOLDER } from '../runtime/index.js';
import { asksForPart, readPage } from './pages.js';

const READS = ['GET', 'HEAD', 'OPTIONS'];

interface Created extends Pick<Result, 'name' | 'actor' | 'lane'> {
  /** Of its list, without a query. */
  url: string;
  /** Setup made it, so every lane may see it, and no folder changes it. */
  isShared: boolean;
  /** The fields that may tell it from other records, the surest first. The values are in lower case. */
  keys: [field: string, value: string][];
}

export class NewRecords {
  /** The latest of each list and lane. */
  #created: Created[] = [];
  #iteration = 0;

  /** `body` is the value of the result's reply. */
  follow(result: Result, body: Json | undefined, operation?: Operation): NewRecord | undefined {
    const { request, iteration } = result;
    if (iteration !== this.#iteration) this.#created = [];
    this.#iteration = iteration;
    if (!request) return undefined;
    if (request.method === 'GET') return this.#lookIn(result, request, body, operation);
    if (!READS.includes(request.method)) this.#noteWrite(result, request, body);
    return undefined;
  }

  #noteWrite(result: Result, request: SentRequest, body: Json | undefined): void {
    const made = createdBy(result, request, body);
    const url = addressOf(request.url);
    // Any other write may have changed, hidden or deleted a record.
    const isTouched = (old: Created): boolean => {
      if (made) return old.url === made.url && old.lane === made.lane;
      return old.isShared ? `${url}/`.startsWith(`${old.url}/`) : old.lane === result.lane;
    };
    this.#created = [...this.#created.filter((old) => !isTouched(old)), ...(made ? [made] : [])];
  }

  #lookIn(result: Result, { url }: SentRequest, body: Json | undefined, operation?: Operation): NewRecord | undefined {
    const { reply, actor, lane } = result;
    if (!reply || ![200, 204].includes(reply.status) || reply.unfinished) return undefined;
    if (isVariation(result) || asksForPart(url)) return undefined;
    const record = this.#created.findLast(
      (one) => one.url === addressOf(url) && one.actor === actor && (one.isShared || one.lane === lane),
    );
    const page = record && readPage(body, reply, nounOfList(record.url), operation);
    if (!record || !page) return undefined;

    const step = record.name;
    const isShown = page.items.length > 0 && shows(page.items, record);
    if (isShown) return { step, list: 'shows' };
    if (isShown === false && page.isWhole) return { step, list: 'lacks' };
    return page.items.length === 0 && !page.hasNext ? { step, list: 'is-empty' } : undefined;
  }
}

/** Undefined unless the request has surely added a record. After a 202, it may not be there yet. */
function createdBy(result: Result, request: SentRequest, body: Json | undefined): Created | undefined {
  const { reply, name, actor, lane, folders } = result;
  const { method } = request;
  const isAccepted = reply?.status === 201 || (reply?.status === 200 && method === 'POST');
  if (!isAccepted || !['POST', 'PUT'].includes(method) || isVariation(result)) return undefined;

  // A PUT creates at the record's own address.
  const url = method === 'PUT' ? addressOf(request.url).replace(/\/[^/]*$/, '') : addressOf(request.url);
  const noun = nounOfList(url);
  const returned = keysOf(recordIn(body), noun);
  if (reply.status === 200 && returned.length === 0) return undefined;
  const located = segmentsOf(splitUrl(headerOf(reply.headers, 'location') ?? '').path).at(-1);
  const keys = [
    ...returned,
    ...keysOf(recordIn(tryParseJson(request.body ?? '')), noun),
    ...keysOf(located === undefined ? {} : { id: located }, noun),
  ];
  return { url, name, actor, lane, isShared: folders[0] === SETUP_FOLDER, keys };
}

/** A record may be wrapped, as in `{ data: { id } }`. */
function recordIn(body: Json | undefined): JsonObject {
  if (!isObject(body)) return {};
  const isKey = (name: string): boolean => [...ID_WORDS, ...KEY_WORDS].includes(normalName(name));
  const inner = Object.values(body).filter(isObject);
  return inner.length === 1 && !Object.keys(body).some(isKey) ? { ...inner[0], ...body } : body;
}

function keysOf(record: JsonObject, noun: string): Created['keys'] {
  const wanted = [...ID_WORDS, ...KEY_WORDS].flatMap((word) => [word, noun + word]);
  const scalars = Object.entries(record).filter(([, value]) => typeof value !== 'object' && value !== '');
  return wanted.flatMap((name) =>
    scalars.filter(([field]) => normalName(field) === name).map(([field, value]) => [field, fold(value)] as const),
  ) as Created['keys'];
}

/** Undefined if the items have none of the record's keys. */
function shows(items: Json[], { keys }: Created): boolean | undefined {
  const records = items.filter(isObject).map(recordIn);
  if (records.length === 0) {
    return keys.length === 0 ? undefined : items.some((item) => keys.some(([, value]) => fold(item) === value));
  }
  const key = keys.find(([field]) => records.every((record) => Object.hasOwn(record, field)));
  return key && records.some((record) => fold(record[key[0]] as Json) === key[1]);
}

/** Servers fold the case of names. */
function fold(value: Json): string {
  return toText(value).toLowerCase();
}

function addressOf(url: string): string {
  const { origin, path } = splitUrl(url);
  return origin + path.replace(/\/+$/, '');
}

function nounOfList(url: string): string {
  return nounOf(segmentsOf(url).at(-1) ?? '');
}
