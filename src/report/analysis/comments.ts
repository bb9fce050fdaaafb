// An update writes the whole file anew. This carries over the comments that people wrote in it.
import { randomUUID } from 'node:crypto';
import { type Source, parseSource } from '../../config/index.js';
import { type Json, type Keys, cached, isObject, stringifyJson } from '../../core/index.js';

interface Comment {
  line: number;
  text: string;
}

/** Puts each comment of `before` above the key that it stood beside or above. If that is gone, it goes to the end. */
export function withComments(file: string, before: string, after: string, sign: '#' | '//'): string {
  const comments = commentsIn(file, before);
  if (comments.length === 0) return after;
  const oldLines = [...linesOfKeys(parseSource(file, before))].toSorted(([, a], [, b]) => a - b);
  const newLines = linesOfKeys(parseSource(file, after));
  const lines = after.split('\n');
  const above = new Map<number, string[]>();
  for (const { line, text } of comments) {
    const [key = ''] = oldLines.find(([, keyLine]) => keyLine >= line) ?? [];
    cached(above, newLines.get(key) ?? lines.length, () => []).push(text);
  }
  return lines
    .flatMap((line, index) => {
      const indent = ' '.repeat(line.length - line.trimStart().length);
      return [...(above.get(index + 1) ?? []).map((text) => `${indent}${sign}${text}`), line];
    })
    .join('\n');
}

/** The parsers drop comments. So each sign that may start one gets a number, and it does if that number is dropped. */
function commentsIn(file: string, text: string): Comment[] {
  const signs = /(?<!\S)#|(?<!\*)\/\/|\/\*(?!\/)/g;
  const mark = randomUUID();
  const marked = text.replace(signs, (sign, offset: number) => `${sign}${mark}${offset};`);
  if (marked === text) return [];
  const kept = stringifyJson(parseSource(file, marked).value).split(mark);
  const inValues = new Set(kept.slice(1).map((rest) => parseInt(rest, 10)));
  const comments: Comment[] = [];
  let end = 0;
  for (const { 0: sign, index } of text.matchAll(signs)) {
    if (index < end || inValues.has(index)) continue;
    const [whole = '', body = ''] = (sign === '/*' ? /^..([^]*?)\*\// : /^(?:#|..)(.*)/).exec(text.slice(index)) ?? [];
    const line = text.slice(0, index).split(/\r\n?|\n/).length;
    for (const part of body.split(/\r\n?|\n/)) comments.push({ line, text: part.trimEnd() });
    end = index + whole.length;
  }
  return comments;
}

/** The line of each key, and of each item of a list, by the names that lead to it. */
function linesOfKeys(source: Source): Map<string, number> {
  const lines = new Map<string, number>();
  function visit(value: Json, keys: Keys, names: Json[]): void {
    if (keys.length > 0) lines.set(stringifyJson(names), source.placeOf(keys).line ?? 1);
    if (Array.isArray(value)) value.forEach((item, index) => visit(item, [...keys, index], [...names, item]));
    if (isObject(value)) for (const [key, item] of Object.entries(value)) visit(item, [...keys, key], [...names, key]);
  }
  visit(source.value, [], []);
  return lines;
}
