// Reduces a collection to what matters in a comparison, without what Postman adds or respells when it stores one.
// Both collections must be in the API's shape.
import { isDeepStrictEqual } from 'node:util';
import { type Collection, type Item, type Request, type Url, originOf, scriptText } from '../../collection/index.js';
import { type Json, type JsonObject, isObject, toText } from '../../core/index.js';

type ItemOrCollection = Pick<Item, 'event' | 'variable' | 'protocolProfileBehavior'> & { auth?: unknown };

export function isEquivalent(one: unknown, other: unknown): boolean {
  return isDeepStrictEqual(withoutBlanks(one), withoutBlanks(other));
}

/** Drops empty fields, which equal absent ones. */
function withoutBlanks(value: unknown): unknown {
  if (Array.isArray(value)) return value.length > 0 ? value.map(withoutBlanks) : undefined;
  if (!isObject(value)) return value || undefined;
  const entries = Object.entries(value).map(([key, part]) => [key, withoutBlanks(part)]);
  const filled = entries.filter(([, part]) => part !== undefined);
  return filled.length > 0 ? Object.fromEntries(filled) : undefined;
}

/** All of a collection but its items. Each key is the name that a change to it is printed under. */
export function comparableParts(collection: Collection): Record<string, unknown> {
  return { description: textOf(collection.info.description), ...commonParts(collection) };
}

/** A request, or a folder without its children. */
export function comparableForm(item: Item): object {
  const request = item.request as Request | undefined;
  return {
    ...commonParts(item),
    name: item.name?.trim(),
    // Postman keeps one description for a request.
    description: textOf(request?.description) || textOf(item.description),
    request: request && requestOf(request),
    // Postman sets this on every request. It matters only where a body would be dropped.
    keepsBody:
      /^(GET|HEAD|COPY|PURGE|UNLOCK)$/i.test(request?.method ?? 'GET') &&
      withoutBlanks(bodyOf(request?.body)) &&
      item.protocolProfileBehavior?.disableBodyPruning,
    examples: item.response?.map(({ name, code, header, body, originalRequest }) => ({
      name,
      code,
      body,
      header: pairsOf(header),
      request: originalRequest && requestOf(originalRequest as Request),
    })),
  };
}

export function comparableTree({ item = [] }: { item?: Item[] }): object[] {
  return item.map((child) => ({ ...comparableForm(child), items: comparableTree(child) }));
}

function commonParts({
  event = [],
  variable,
  auth,
  protocolProfileBehavior = {},
}: ItemOrCollection): Record<string, unknown> {
  const scripts = event
    .map((one) => ({ listen: one.listen, text: scriptText(one).trim(), disabled: one.disabled }))
    .filter(({ text }) => text !== '');
  const behaviour = Object.entries(protocolProfileBehavior).filter(([name]) => name !== 'disableBodyPruning');
  return {
    scripts: scripts.sort((one, other) => one.listen.localeCompare(other.listen)),
    // The API's schema for a collection's variables has no description.
    variables: pairsOf(variable).map((pair) => ({ ...pair, description: undefined })),
    auth: authOf(auth),
    settings: Object.fromEntries(
      behaviour.map(([name, value]) => [name, typeof value === 'object' ? value : String(value)]),
    ),
  };
}

function requestOf({ method = 'GET', url, header, body, auth }: Request): object {
  const { query, variable } = typeof url === 'object' ? url : ({} as Url);
  return {
    method: method.toUpperCase(),
    url: sentUrl(url),
    // `url` has the other parameters, also where the URL is one string and has no list of them.
    query: pairsOf(query).filter(({ disabled, description }) => disabled || description),
    variables: pairsOf(variable).filter(({ value, description }) => value || description),
    header: pairsOf(header),
    body: bodyOf(body),
    auth: authOf(auth),
  };
}

/** A URL as it is sent: from its parts, if it has any. */
export function sentUrl(url: Request['url']): string {
  // Postman writes `?flag=` and `?flag` for each other.
  if (typeof url !== 'object') return (url ?? '').replace(/=(?=&|$)/g, '');
  const { raw = '', host, path = [], query = [] } = url;
  if (!host) return sentUrl(raw);
  const sent = query.filter(({ disabled }) => !disabled).map(({ key, value }) => `${key}=${value ?? ''}`);
  const origin = originOf(url);
  return sentUrl(`${[origin, path].flat().join('/')}${sent.length > 0 ? `?${sent.join('&')}` : ''}`);
}

function bodyOf(body: Request['body']): unknown {
  const { mode = 'raw', options } = body ?? {};
  const content = (body as JsonObject | undefined)?.[mode];
  if (!withoutBlanks(content)) return undefined;
  const language = mode === 'raw' && options?.raw?.language !== 'text' && options?.raw?.language;
  const { disabled } = body as JsonObject;
  return { mode, language, disabled, content: Array.isArray(content) ? pairsOf(content) : content };
}

function authOf(auth: unknown): unknown {
  if (!isObject(auth) || auth.type === 'inherit') return undefined;
  const settings = pairsOf(auth[toText(auth.type ?? '')]).map(({ key, value }) => [key, value]);
  return { type: auth.type, settings: Object.fromEntries(settings) };
}

function pairsOf(list: unknown): Record<string, Json | undefined>[] {
  return (Array.isArray(list) ? list : []).filter(isObject).map((pair) => ({
    key: pair.key,
    value: toText(pair.value ?? ''),
    disabled: pair.disabled || pair.enabled === false,
    description: textOf(pair.description),
    src: pair.src,
    contentType: pair.contentType,
    source: pair.source,
  }));
}

function textOf(description: unknown): string {
  return typeof description === 'string' ? description.trim() : '';
}
