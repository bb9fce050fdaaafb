import { cached } from '../core/index.js';
import { own } from './values.js';

/** POSIX's `[:alpha:]` and Java's `\p{Alpha}`, as the inside of a character class. */
const NAMED_CLASSES: Record<string, string> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  ascii: '\\x00-\\x7f',
  blank: ' \\t',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-\\/:-@\\[-`\\{-~',
  space: '\\s',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};

const SURROGATE_PAIR = String.raw`u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w`;
const REFERENCE = String.raw`[1-9]\d*|k<[^>]+>`;
const ESCAPE = String.raw`\\(?:[pPux]\{[^}]*\}|[pP][A-Z]|${SURROGATE_PAIR}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[A-Za-z]|${REFERENCE}|[^])`;
const CLASS = String.raw`\[(?:\[:\w+:\]|\\[^]|[^\]\\])*\]`;
const GROUP = String.raw`\((?:\?(?:P?<[^=!>]+>|<?[=!]|[:>]))?`;
const QUANTIFIER = String.raw`(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?`;
const TOKEN = new RegExp(`${ESCAPE}|${CLASS}|${GROUP}|${QUANTIFIER}|[^]`, 'gu');
const CLASS_MEMBER = new RegExp(String.raw`${ESCAPE}|\[:\w+:\]|[^]`, 'gu');
const ANCHORS: Record<string, string> = { '\\A': '^', '\\Z': '$', '\\z': '$' };
/** Groups inside groups. Far more would exhaust the stack of whatever walks them. */
const MAX_NESTING = 100;

/** A pattern cut into escapes, whole character classes, group openers, quantifiers and single characters. */
export function tokensOf(source: string): string[] {
  return source.match(TOKEN) ?? [];
}

/** JavaScript has these names too, for all of Unicode, and its reading is the one that JSON Schema asks for. */
const UNICODE_PROPERTY = /^\\p\{(?:Alpha|Lower|Upper|cntrl|digit|punct|space)\}$/;

function namedClass(token: string): string | undefined {
  if (UNICODE_PROPERTY.test(token)) return undefined;
  const name = /^(?:\[:|\\p\{)(\w+)(?::\]|\})$/.exec(token)?.[1];
  return name && own(NAMED_CLASSES, name.toLowerCase());
}

function respellEscape(token: string): string {
  if (/^\\[^^$\\.*+?()[\]{}|/A-Za-z0-9]$/u.test(token)) return `\\u{${token.codePointAt(1)?.toString(16)}}`;
  return token
    .replace(/^\\x\{/, '\\u{')
    .replace(/^(\\[pP])([A-Z])$/, '$1{$2}')
    .replace(/^(\\[pP]\{)Is/, '$1')
    .replace(/^(\\[pP]\{)(Latin|Greek|Cyrillic|Han|Hiragana|Katakana|Hangul|Arabic|Hebrew|Thai)\}/, '$1sc=$2}');
}

function respellClass(token: string): string {
  const members = token.slice(1, -1).match(CLASS_MEMBER) ?? [];
  const isSet = (member = ''): boolean => /^(?:\\[dDwWsSpP]|\[:)/.test(member);
  const respelled = members.map((member, index) => {
    if (member === '-' && (isSet(members[index - 1]) || isSet(members[index + 1]))) return '\\-';
    return namedClass(member) ?? respellEscape(member);
  });
  return `[${respelled.join('')}]`;
}

/** A token of Java, Python, Ruby, PCRE or lax JavaScript, as JavaScript's Unicode mode wants it. */
function respell(token: string): string {
  if (/^[{}\]]$/.test(token)) return `\\${token}`;
  if (token.startsWith('[')) return token.length > 1 ? respellClass(token) : token;
  if (token.startsWith('(')) return token.replace('?P<', '?<').replace('?>', '?:');
  if (!token.startsWith('\\')) return token.replace(/(?<=.)\+$/, '');
  const named = namedClass(token);
  return named ? `[${named}]` : (ANCHORS[token] ?? respellEscape(token));
}

function nestingOf(tokens: string[]): number {
  let depth = 0;
  let deepest = 0;
  for (const token of tokens) {
    if (token.startsWith('(')) depth += 1;
    if (token === ')') depth -= 1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

function translate(pattern: string): RegExp | null {
  // `/^a+$/i` is a regular expression literal; `/pets/` is a pattern for a path.
  const literal = /^\/(\^.*|.*\$)\/([gimsu]*)$/s.exec(pattern);
  const [, start = '', inline = '', rest = ''] = /^(\^?)(?:\(\?([imsu]+)\))?(.*)$/s.exec(literal?.[1] ?? pattern) ?? [];
  const flags = ['i', 'm', 's'].filter((flag) => `${inline}${literal?.[2] ?? ''}`.includes(flag)).join('');
  const tokens = tokensOf(start + rest);
  // Java's `[a-z&&[^b]]` would compile, and mean something else.
  if (tokens.some((token) => token.startsWith('[') && token.includes('&&['))) return null;
  if (nestingOf(tokens) > MAX_NESTING) return null;
  try {
    return new RegExp(tokens.map(respell).join(''), `${flags}u`);
  } catch {
    return null;
  }
}

const compiled = new Map<string, RegExp | null>();

/** A schema's pattern as a regular expression, or null when JavaScript cannot say the same. */
export function compilePattern(pattern: string): RegExp | null {
  return cached(compiled, pattern, () => translate(pattern));
}
