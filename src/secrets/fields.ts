// Finds credentials by the name of the field that holds them, whatever their value.
import { unescape } from 'node:querystring';
import { decodeHTML } from 'entities/decode';
import { remembered, tryParseJson } from '../core/index.js';
import { readingsOf, withoutBackslashes } from './decode.js';
import { type Secrecy, secrecyAt, secrecyOf } from './members.js';
import { isSecretName } from './names.js';
import { type Member, type Members, jsonMembers, xmlMembers } from './nested.js';
import { type Reading, asGiven, isNew, lengthAt, traceBack } from './reading.js';

export interface FieldCredential extends Member {
  /** Decoded. */
  value: string;
}

interface Syntax {
  /** Its groups are all that precedes the value and the name within that. The rest of a match is the value. */
  pattern: RegExp;
  /** Every match holds it. To look for it is much quicker than to try the pattern. */
  mark: string;
  secrecy(name: string): Secrecy;
  decode?(value: string): string;
  /** No quote or tag ends the value, so an escape of an outer layer may seem to. */
  isOpenEnded?: boolean;
  /** Reads a value that the pattern leaves out, since under a harmless name it may hold further fields. */
  members?(text: string, start: number, secrecy: Secrecy): Members;
}

const fromForm = (text: string): string => unescape(text.replaceAll('+', ' '));
const fromJson = (text: string): string => String(tryParseJson(`"${text}"`) ?? text);
const ofField = (name: string): Secrecy => (isSecretName(name, 'field') ? 'secret' : 'plain');
const ofAnyValue = (name: string): Secrecy => secrecyOf('plain', name, 'field');

/** A form writes a list as `tokens[]` or `tokens[0]`, and a map as `tokens[admin]`. */
function ofParameter(encoded: string): Secrecy {
  const name = fromForm(encoded);
  if (isSecretName(name, 'parameter')) return 'secret';
  const keys = name.replaceAll(']', '').split('[');
  if (keys.length === 1) return 'plain';
  return secrecyAt(
    keys.map((key) => (/^\d*$/.test(key) ? 0 : key)),
    'field',
  );
}

function jsonValue(text: string, start: number, secrecy: Secrecy): Members {
  if (text[start] === '[' || text[start] === '{') return jsonMembers(text, start, secrecy);
  if (secrecy !== 'secret') return { members: [], end: start };
  if (text[start] === '"') {
    const end = start + lengthAt(text, start, /"[^"\\]*(?:\\.[^"\\]*){0,2000}/y);
    return { members: [{ start: start + 1, end, secrecy }], end };
  }
  const end = start + lengthAt(text, start, /\d{4,}(?=\s*[,}])/y);
  return { members: [{ start, end, secrecy, isNumber: true }], end };
}

function formValue(text: string, start: number, secrecy: Secrecy): Members {
  const end = start + lengthAt(text, start, /(?:[^&#\s"<>\\;\0]|;(?! )){1,8192}/y);
  return { members: [{ start, end, secrecy }], end };
}

// Patterns, not parsers: a body may be cut or malformed, and must keep its layout.
const SYNTAXES: Syntax[] = [
  // A field of JSON.
  { pattern: /("([^"\\\n]{1,80})"\s*:\s*)/g, mark: '"', secrecy: ofAnyValue, decode: fromJson, members: jsonValue },
  // A query or a form.
  {
    pattern: /((?:^|[?&#\0])([\w.%[\]-]{1,80})=)/g,
    mark: '=',
    secrecy: ofParameter,
    decode: fromForm,
    isOpenEnded: true,
    members: formValue,
  },
  // A part of a multipart body.
  { pattern: /(; name="([^"\n]{1,80})"\r\n\r\n)([^\r]+)/g, mark: '\r', secrecy: ofField },
  // An XML element.
  {
    pattern: /(<([\w:.-]{1,80})(?:\s[^<>]*[^<>/])?>)([^<]+)(?=<\/)/g,
    mark: '</',
    secrecy: ofField,
    decode: decodeHTML,
  },
  // An XML element with CDATA.
  {
    pattern: /(<([\w:.-]{1,80})(?:\s[^<>]*)?>\s*<!\[CDATA\[)((?:[^\]]|\](?!\]>)){1,8192})/g,
    mark: 'CDATA[',
    secrecy: ofField,
  },
  // An XML attribute.
  { pattern: /(\s([\w:.-]{1,80})=")([^"<]+)(?=")/g, mark: '="', secrecy: ofField, decode: decodeHTML },
  { pattern: /(\s([\w:.-]{1,80})=')([^'<]+)(?=')/g, mark: "='", secrecy: ofField, decode: decodeHTML },
  // An XML element with children. Text such as `Bearer <token> <b>` has no end tag for the first of them.
  {
    pattern: /(<([\w:.-]{1,80})>\s*)(?=<([\w:.-]{1,80})>(?:\s*<\w|[^<]*<\/\3>))/g,
    mark: '<',
    secrecy: ofAnyValue,
    decode: decodeHTML,
    members: xmlMembers,
  },
  // The `user:password` of a URL.
  { pattern: /((:\/\/))([^\s/?#"\\\0]+)(?=@)/g, mark: '@', secrecy: () => 'secret', decode: unescape },
];

/** The credential fields of JSON, forms, multipart and XML, and the credentials of URLs, placed in the original. */
export function fieldsIn(readings: Reading[]): FieldCredential[] {
  const byStart = new Map<number, FieldCredential>();
  for (const syntax of SYNTAXES) {
    for (const reading of readings) {
      if (!reading.text.includes(syntax.mark)) continue;
      for (const member of membersIn(reading, syntax)) {
        const { start, end } = traceBack(reading, member);
        if (end <= (byStart.get(start)?.end ?? start)) continue;
        const written = reading.text.slice(member.start, member.end);
        const isNumber = member.isNumber && !reading.source;
        byStart.set(start, { ...member, start, end, isNumber, value: syntax.decode?.(written) ?? written });
      }
    }
  }
  return [...byStart.values()];
}

/** The credential fields of a text, under every layer of encoding. */
export function allFieldsIn(text: string): FieldCredential[] {
  return fieldsIn(readingsOf(text));
}

/** The credential fields of a text and of JSON in its strings. This is quick enough for a body of any size. */
export function outerFieldsIn(text: string): FieldCredential[] {
  const given = asGiven(text);
  const innerNames = new Set(text.includes('\\') ? text.match(/\\"[^"\\\n]{1,80}(?=\\"\s*:)/g) : []);
  const hasInner = [...innerNames].some((name) => ofAnyValue(name) !== 'plain');
  const inner = hasInner ? withoutBackslashes(given) : undefined;
  return fieldsIn(inner ? [given, inner] : [given]);
}

function* membersIn(reading: Reading, syntax: Syntax): Iterable<Member> {
  const { text } = reading;
  const secrecyOfName = remembered(syntax.secrecy);
  let scanned = 0;
  for (const { 0: whole, 1: before = '', 2: name = '', index } of text.matchAll(syntax.pattern)) {
    const secrecy = secrecyOfName(name);
    if (secrecy === 'plain' || index < scanned) continue;
    const start = index + before.length;
    const own = { start, end: index + whole.length, secrecy };
    const { members, end } = syntax.members?.(text, start, secrecy) ?? { members: [own], end: own.end };
    scanned = end;
    // A field that could be read before this decoding is spoilt by it: `"a\\"` would lose its closing quote.
    if (!isNew(reading, { start: index, end: syntax.isOpenEnded ? end : start })) continue;
    yield* members.filter((member) => member.end > member.start);
  }
}
