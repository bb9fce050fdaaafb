// Reads and writes the name and value pairs of a query, a form or a cookie header.
import { escapeComponent } from './url.js';

export type TextPair = [name: string, value: string];
export type Decode = (text: string) => string;

/** Changes each run of percent escapes. One that is not UTF-8 stays as it is. */
export function mapEscapes(text: string, decode: Decode): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decode(run);
    } catch {
      return run;
    }
  });
}

export const decodePercent: Decode = (text) => mapEscapes(text, decodeURIComponent);
export const decodeForm: Decode = (text) => decodePercent(text.replaceAll('+', ' '));

/** The names are decoded. The values stay encoded, because an encoded comma is not a delimiter. */
export function decodePairs(parts: string[], decode: Decode): TextPair[] {
  return parts
    .filter((part) => part !== '')
    .map((part) => {
      const [name = '', value = ''] = part.split(/=(.*)/s, 2);
      return [decode(name), value];
    });
}

export function formEntries(text: string): TextPair[] {
  return decodePairs(text.split('&'), decodeForm);
}

export function cookieEntries(header: string): TextPair[] {
  const parts = header.split(';').map((part) => part.trim());
  return decodePairs(parts, decodePercent).map(([name, value]) => [name, withoutQuotes(value)]);
}

export function decodeCookie(value: string): string {
  return decodePercent(withoutQuotes(value));
}

function withoutQuotes(value: string): string {
  return value.replace(/^"(.*)"$/s, '$1');
}

/** As `URLSearchParams` writes a form. The sandbox lacks that class. */
export function encodeForm(pairs: TextPair[]): string {
  const encode = (text: string): string =>
    escapeComponent(text)
      .replace(/[!'()~]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
      .replaceAll('%20', '+');
  return pairs.map((pair) => pair.map(encode).join('=')).join('&');
}
