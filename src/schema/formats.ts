import { format as standard } from '@cfworker/json-schema';
import type { Json } from '../core/index.js';
import { own } from './values.js';

interface TextFormat {
  expected: string;
  test(text: string): boolean;
}

/** What the library lets through: a quote, a colon after what is no scheme, and a leading zero in `[::ffff:01.2.3.4]`. */
function hasUriSyntax(text: string): boolean {
  const beforeColon = /^([^/?#:]*):/.exec(text)?.[1];
  if (beforeColon !== undefined && !/^[a-z][a-z\d+.-]*$/i.test(beforeColon)) return false;
  const embeddedIpv4 = /^[^[]*\[[\da-f:]*:(\d+\.[\d.]*)\]/i.exec(text)?.[1] ?? '';
  return !text.includes('"') && !/(?:^|\.)0\d/.test(embeddedIpv4);
}

const checked = (name: string, expected: string, also: (text: string) => boolean = () => true): TextFormat => ({
  expected,
  test: (text) => also(text) && (own<TextFormat['test']>(standard, name)?.(text) ?? true),
});

/** A format that also takes any non-ASCII character where the named one takes a letter. */
const international = (name: string, expected: string, also?: TextFormat['test']): TextFormat => ({
  expected,
  test: (text) => checked(name, expected, also).test(text.replace(/[\u{A0}-\u{10FFFF}]/gu, 'x')),
});

/** The library alone would read it in Unicode mode, which refuses common escapes such as `\-`. */
function isRegex(text: string): boolean {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return standard.regex?.(text) ?? false;
  }
}

const TEXT_FORMATS: Record<string, TextFormat> = {
  'date-time': checked('date-time', 'a date-time like 2030-01-31T12:00:00Z', (text) => !/\s/.test(text)),
  date: checked('date', 'a date like 2030-01-31'),
  time: checked('time', 'a time like 12:00:00Z'),
  email: checked('email', 'an email address'),
  ipv4: checked('ipv4', 'an IPv4 address'),
  ipv6: checked('ipv6', 'an IPv6 address'),
  uuid: checked('uuid', 'a UUID'),
  uri: checked('uri', 'an absolute URI', hasUriSyntax),
  'uri-reference': checked('uri-reference', 'a URI reference', hasUriSyntax),
  'uri-template': checked('uri-template', 'a URI template'),
  'json-pointer': checked('json-pointer', 'a JSON pointer'),
  'relative-json-pointer': checked('relative-json-pointer', 'a relative JSON pointer'),
  'idn-email': international('email', 'an email address'),
  iri: international('uri', 'an absolute IRI', hasUriSyntax),
  'iri-reference': international('uri-reference', 'an IRI reference', hasUriSyntax),
  regex: { expected: 'a regular expression', test: isRegex },
  hostname: { expected: 'a host name', test: (text) => standard.hostname?.(text.replace(/\.$/, '')) ?? true },
  duration: {
    // Servers write ISO 8601, which allows fractions and gaps that the library's RFC 3339 grammar does not.
    expected: 'a duration like PT1H30M',
    test: (text) => /^-?P(?!$)(\d+Y)?(\d+M)?(\d+W)?(\d+D)?(T(?!$)(\d+H)?(\d+M)?(\d+([.,]\d+)?S)?)?$/.test(text),
  },
  byte: {
    expected: 'base64 text',
    test(text) {
      const joined = text.replace(/\r?\n/g, '');
      return joined.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(joined);
    },
  },
};

const INTEGER_BITS: Record<string, bigint> = { int32: 32n, int64: 64n };

export const CHECKED_FORMATS = Object.keys({ ...TEXT_FORMATS, ...INTEGER_BITS });

/** What the format expects, in words, when the value breaks it. An unknown format expects nothing. */
export function formatFault(value: Json, format: string): string | undefined {
  if (typeof value === 'string') {
    const known = own(TEXT_FORMATS, format);
    return known && !known.test(value) ? known.expected : undefined;
  }
  const bits = own(INTEGER_BITS, format);
  if (!bits || (typeof value !== 'number' && typeof value !== 'bigint')) return undefined;
  const limit = 1n << (bits - 1n);
  return value >= -limit && value < limit ? undefined : `a ${bits}-bit integer`;
}
