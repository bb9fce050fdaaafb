// The values that a refusal offers. They are found by punctuation and shape, so the language does not matter.
import { type Json, isObject } from '../../core/index.js';

export interface Offer {
  text: string;
  /** `listed`: one of several. `quoted`: set off by quotes or in another way. `bare`: a word where a value often stands. */
  kind: 'listed' | 'quoted' | 'bare';
}

const QUOTED =
  /(?<![\p{Script=Latin}\d])(?:'([^']{1,80})'|"([^"]{1,80})"|`([^`]{1,80})`|[„“‘«「『]\s?([^„“”‘’«»「」『』]{1,80}?)\s?[“”’»」』])/gu;
const ITEM = '[\\p{L}\\d+][\\p{L}\\d_.:+/-]{0,60}';
const SEPARATOR = /\s*[,|、，]\s*/;
/** `a, b or c`, where the last word may join them in any language. */
const RUN = new RegExp(`(?<![\\p{L}\\d])(${ITEM}(?:${SEPARATOR.source}${ITEM})+)(?:,? \\p{L}{1,4} (${ITEM}))?`, 'gu');
/** `[a b c]`, as Go prints a list. */
const SPACED = new RegExp(`\\[(${ITEM}(?: ${ITEM})+)\\]`, 'gu');
const URL_TEXT = /https?:\/\/[^\s'"`)\]>]{1,200}/g;
/** `[id: 0, name: x]` tells what was looked for, and offers nothing. */
const PAIRS = /\[\w+: [^[\]]{0,40}(, \w+: [^[\]]{0,200})\]/g;
const CAPITALS = /\b[A-Z][A-Z\d_]{2,}\b/g;
const NOT_VALUES = /^(MUST|NOT|SHOULD|SHALL|MAY|NOTE|API|URL|URI|JSON|HTTP|UUID)$/;
const EXAMPLE = /(?:\be\.g\.|\bz\.\s?B\.|\bsuch as|\bexample:)[,:]? ([^\s'"`,)]+)/gi;
/** An abbreviation, a placeholder, or a mark at which a parser has stopped. */
const NO_VALUE = /^e\.g\.?$|[<>{}]|^[-.,:;]$/;
/** A list of such a name is the way to a field, as in `loc: [body, 0, name]`. */
const PLACES = /^(loc|location|path|pointer|fields?)$/i;
const MAX_DEPTH = 6;

const trimmed = (text: string): string => text.trim().replace(/(?<=[^.]{2})[.:]$/, '');

export function offersIn(whole: string): Offer[] {
  const text = whole.replace(PAIRS, '');
  const quoted = [...text.matchAll(QUOTED)].map((match) => match.slice(1).find(Boolean) as string);
  const runs = [...text.matchAll(RUN)].filter(isList).flatMap(([, run = '', last]) => [...run.split(SEPARATOR), last]);
  const spaced = [...text.matchAll(SPACED)].flatMap(([, items = '']) => items.split(' '));
  const words = text.split(/[\s:=(),;]+/).filter((word) => /^[\p{L}\d]/u.test(word));
  const capitals = (text.match(CAPITALS) ?? []).filter((word) => !NOT_VALUES.test(word));
  const examples = [...text.matchAll(EXAMPLE)].map(([, example = '']) => trimmed(example));
  const as = (kind: Offer['kind'], texts: (string | undefined)[]): Offer[] =>
    texts.flatMap((one) => (one && !NO_VALUE.test(one) ? { text: one, kind } : []));
  return [
    ...as(quoted.length > 1 ? 'listed' : 'quoted', quoted),
    ...as(
      'listed',
      [...runs, ...spaced].map((item) => item && trimmed(item)),
    ),
    ...as('quoted', [...examples, ...(text.match(URL_TEXT) ?? [])]),
    // "either DELETE or REPLACE".
    ...as('quoted', capitals.length > 1 ? capitals : []),
    // "must be oak", and "must be oak or steel".
    ...as(
      'bare',
      [words.at(-1), /^\p{L}{1,4}$/u.test(words.at(-2) ?? '') ? words.at(-3) : undefined].map(
        (word) => word && trimmed(word),
      ),
    ),
  ];
}

/** Two words with a comma between them are mostly prose, unless they end the sentence or have a mark around them. */
function isList({ 0: whole, 1: run = '', index, input }: RegExpExecArray): boolean {
  const isOpened = /[:=[({]\s*$/.test(input.slice(Math.max(index - 3, 0), index));
  const isClosed = /^(\s*[\])};]|\.?\s*$)/.test(input.slice(index + whole.length));
  return run.split(SEPARATOR).length > 2 || isOpened || isClosed;
}

/** The items of each list of single words or numbers in a JSON reply, such as `allowed: [oak, steel]`. */
export function listedIn(value: Json | undefined, depth = 0): Offer[] {
  if (depth > MAX_DEPTH) return [];
  if (isObject(value)) {
    return Object.entries(value).flatMap(([key, part]) => (PLACES.test(key) ? [] : listedIn(part, depth + 1)));
  }
  if (!Array.isArray(value)) return [];
  const isWord = (item: Json): boolean => typeof item === 'number' || (typeof item === 'string' && /^\S+$/.test(item));
  if (value.every(isWord)) return value.map((item) => ({ text: String(item), kind: 'listed' }));
  return value.flatMap((item) => listedIn(item, depth + 1));
}
