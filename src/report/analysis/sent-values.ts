// The values of a request as it was sent. They come from the journal, so secrets are masked.
import {
  type Json,
  type Keys,
  bodyKind,
  decodeBody,
  decodeFields,
  leavesOf,
  unescapeComponent,
} from '../../core/index.js';
import { type SentRequest, formatLocation, headerOf } from '../../model/index.js';

/** The keys of an override rule. */
export type Section = 'path' | 'query' | 'headers' | 'body';

export interface SentValue {
  section: Section;
  keys: Keys;
  value: Json;
}

/** The values of a request that an override could change. `route` is its operation's key. */
export function sentValues(request: SentRequest, route: string): SentValue[] {
  return [...parametersOf(request, route), ...bodyFieldsOf(request)];
}

export function placeOfSent({ section, keys }: SentValue): string {
  return formatLocation({ in: section === 'headers' ? 'header' : section, keys });
}

function parametersOf({ url, headers }: SentRequest, route: string): SentValue[] {
  if (!URL.canParse(url)) return [];
  const { pathname, searchParams } = new URL(url);
  const template = route.split('/').slice(1);
  const segments = pathname.split('/').slice(-template.length);
  const inPath = template.flatMap((part, index) => parametersIn(segments[index] ?? '', part));
  const custom = headers.filter(([name]) => name.includes('-') && !/^(content|accept|user|postman|cache)-/i.test(name));
  return [...textFields('path', inPath), ...textFields('query', searchParams), ...textFields('headers', custom)];
}

/** A segment may hold several parameters and text around them, as `{sha}.{format}` does. */
function parametersIn(segment: string, template: string): [string, string][] {
  // The split puts each name at an odd index, between the texts before and after it.
  const parts = template.split(/\{([^{}]+)\}/);
  const found: [string, string][] = [];
  let start = parts[0]?.length ?? 0;
  for (let index = 1; index < parts.length; index += 2) {
    const [name = '', after = ''] = parts.slice(index);
    const isLast = index === parts.length - 2;
    const end = isLast ? segment.length - after.length : segment.indexOf(after, start);
    if (end < start) break;
    found.push([name, unescapeComponent(segment.slice(start, end))]);
    start = end + after.length;
  }
  return found;
}

function bodyFieldsOf({ headers, body = '' }: SentRequest): SentValue[] {
  const type = headerOf(headers, 'content-type') ?? '';
  const form = bodyKind(type) === 'form' && decodeFields(body, type);
  if (form) {
    return textFields(
      'body',
      form.entries.map(([name, value]) => [name, form.decode(value)]),
    );
  }
  const { json } = decodeBody(body);
  return json === undefined ? [] : leavesOf(json).map((leaf) => ({ section: 'body', ...leaf }));
}

function textFields(section: Section, pairs: Iterable<[string, string]>): SentValue[] {
  return [...pairs].map(([name, value]) => ({ section, keys: [name], value }));
}
