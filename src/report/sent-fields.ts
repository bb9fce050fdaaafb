import { type Json, type Keys, bodyKind, isObject, tryParseJson } from '../core/index.js';
import { type SentRequest, headerOf } from '../model/index.js';

const MAX_DEPTH = 8;

/** The keys of an override rule. */
export type Section = 'path' | 'query' | 'headers' | 'body';

export interface Field {
  section: Section;
  keys: Keys;
  value: Json;
}

/** The values of a request that an override could change. `route` is its operation's key. */
export function sentFields(request: SentRequest, route: string): Field[] {
  return [...parametersOf(request, route), ...bodyFieldsOf(request)];
}

function parametersOf({ url, headers }: SentRequest, route: string): Field[] {
  if (!URL.canParse(url)) return [];
  const { pathname, searchParams } = new URL(url);
  const template = route.split('/').slice(1);
  const segments = pathname.split('/').slice(-template.length);
  const inPath = template.flatMap((part, index): [string, string][] => {
    const name = /^\{([^{}]+)\}$/.exec(part)?.[1];
    return name ? [[name, new URLSearchParams(`v=${segments[index]}`).get('v') ?? '']] : [];
  });
  const custom = headers.filter(([name]) => name.includes('-') && !/^(content|accept|user|postman|cache)-/i.test(name));
  return [...textFields('path', inPath), ...textFields('query', searchParams), ...textFields('headers', custom)];
}

function bodyFieldsOf({ headers, body = '' }: SentRequest): Field[] {
  const type = headerOf(headers, 'content-type') ?? '';
  if (bodyKind(type) === 'form') return textFields('body', new URLSearchParams(body));
  const json = tryParseJson(body);
  return json === undefined ? [] : leavesOf(json, []);
}

function textFields(section: Section, pairs: Iterable<[string, string]>): Field[] {
  return [...pairs].map(([name, value]) => ({ section, keys: [name], value }));
}

/** A list of plain values counts as one field. */
function leavesOf(value: Json, keys: Keys): Field[] {
  const parts =
    Array.isArray(value) && value.some(isObject) ? [...value.entries()] : isObject(value) ? Object.entries(value) : [];
  if (parts.length === 0 || keys.length >= MAX_DEPTH) return [{ section: 'body', keys, value }];
  return parts.flatMap(([key, part]) => leavesOf(part, [...keys, key]));
}
