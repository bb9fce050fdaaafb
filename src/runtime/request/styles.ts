// OpenAPI's parameter styles. The builder writes templates with them, and the runtime spreads captured lists.
import { type Json, type TextPair, isObject, toText } from '../../core/index.js';
import type { Serialisation, Style } from '../../model/index.js';
import type { Escape } from './escape.js';

export const FORM: Serialisation = { style: 'form', explode: true };
export const SIMPLE: Serialisation = { style: 'simple', explode: false };

const DELIMITERS: Partial<Record<Style, string>> = { spaceDelimited: ' ', pipeDelimited: '|', tabDelimited: '\t' };

const word = (value: Json, escape: Escape): string => (value === null ? '' : escape(toText(value)));

function words(value: Json, escape: Escape): string[] {
  const items = isObject(value) ? Object.entries(value).flatMap((entry) => entry) : [value].flat();
  return items.map((item) => word(item as Json, escape));
}

function deepEntries(key: string, value: Json, escape: Escape): TextPair[] {
  if (typeof value !== 'object' || value === null) return [[escape(key), word(value, escape)]];
  return Object.entries(value).flatMap(([name, item]) => deepEntries(`${key}[${name}]`, item, escape));
}

/** The pairs of a query, a form or a cookie header. */
export function toEntries(name: string, value: Json, { style, explode }: Serialisation, escape: Escape): TextPair[] {
  if (style === 'deepObject') return deepEntries(name, value, escape);
  if (explode && isObject(value))
    return Object.entries(value).flatMap(([key, item]) =>
      toEntries(key, isObject(item) ? toText(item) : item, FORM, escape),
    );
  if (explode) return words(value, escape).map((item) => [escape(name), item]);
  const delimiter = DELIMITERS[style];
  return [[escape(name), words(value, escape).join(delimiter ? escape(delimiter) : ',')]];
}

/** The text of a path parameter or a header. */
export function toPhrase(name: string, value: Json, { style, explode }: Serialisation, escape: Escape): string {
  if (style === 'matrix') {
    const entries = toEntries(name, value, { style: 'form', explode }, escape);
    return entries.map(([key, item]) => (item === '' ? `;${key}` : `;${key}=${item}`)).join('');
  }
  const items =
    explode && isObject(value)
      ? Object.entries(value).map(([key, item]) => `${escape(key)}=${word(item, escape)}`)
      : words(value, escape);
  if (style === 'label') return `.${items.join(explode ? '.' : ',')}`;
  const delimiter = DELIMITERS[style];
  return items.join(delimiter ? escape(delimiter) : ',');
}
