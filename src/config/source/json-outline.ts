import { type Outline, once } from './outline.js';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const UP_TO_COLON = new RegExp(`[^":]*(?:${STRING}[^":]*)*:`, 'y');
const UP_TO_PUNCTUATION = new RegExp(String.raw`[^"{}[\],]*(?:${STRING}[^"{}[\],]*)*`, 'y');
const BLANK = /\s*/y;
const NUMBER = /[-+.\deE]*/y;

/** In valid JSON, every colon outside a string follows a key. */
export function countKeys(text: string): number {
  let count = 0;
  for (UP_TO_COLON.lastIndex = 0; UP_TO_COLON.test(text);) count++;
  return count;
}

/** The outline of text that is known to be valid JSON. Only the maps and lists that are asked about are opened. */
export function outlineJson(text: string): Outline {
  const lineEnds = once(() => {
    const ends: number[] = [];
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) ends.push(at);
    return ends;
  });

  function skip(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    pattern.test(text);
    return pattern.lastIndex;
  }

  /** The offset of the comma or bracket that follows a value. */
  function endOf(value: number): number {
    for (let depth = 0, at = value; ; at++) {
      at = skip(UP_TO_PUNCTUATION, at);
      if (text[at] === '{' || text[at] === '[') depth++;
      else if (depth === 0) return at;
      else if (text[at] !== ',') depth--;
    }
  }

  function childrenOf(opening: number): Map<string, Outline> {
    const children = new Map<string, Outline>();
    const isMap = text[opening] === '{';
    if (!isMap && text[opening] !== '[') return children;
    for (let end = opening; end === opening || text[end] === ',';) {
      const start = skip(BLANK, end + 1);
      if (text[start] === '}' || text[start] === ']') break;
      const afterKey = isMap ? skip(UP_TO_COLON, start) : start;
      const key = isMap ? (JSON.parse(text.slice(start, afterKey - 1)) as string) : String(children.size);
      children.set(key, part(start, skip(BLANK, afterKey)));
      end = endOf(afterKey);
    }
    return children;
  }

  function part(start: number, value: number): Outline {
    const children = once(() => childrenOf(value));
    return {
      get line() {
        return countBelow(lineEnds(), start) + 1;
      },
      get children() {
        return children();
      },
      get digits() {
        return text.slice(value, skip(NUMBER, value));
      },
    };
  }

  const start = skip(BLANK, 0);
  return part(start, start);
}

function countBelow(sorted: number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
