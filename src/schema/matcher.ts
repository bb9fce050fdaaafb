// JavaScript's engine needs hours to refuse a long text under a pattern such as `^(\w+\s?)*$`, and Postman's sandbox
// has no other. So a pattern that repeats a group is matched here, along all paths at once and with no backtracking.
import { cached } from '../core/index.js';
import { compilePattern, tokensOf } from './pattern.js';

/** From the places in a text where a part of a pattern may start, to those where it may end. */
type Part = (text: string, starts: number[]) => number[];

const REPEATED_GROUP = /\)[*+{]/;
/** This matcher keeps no captures for a back reference, and would read an escaped surrogate pair as two characters. */
const LEFT_TO_THE_ENGINE = /\\(?:[1-9k]|u[dD][89abAB])/;
const BOUNDS: Record<string, string> = { '*': '{0,}', '+': '{1,}', '?': '{0,1}' };

function atom(expression: RegExp): Part {
  return (text, starts) =>
    starts.flatMap((start) => {
      expression.lastIndex = start;
      return expression.test(text) ? [expression.lastIndex] : [];
    });
}

function repeated(part: Part, quantifier: string): Part {
  const [least = '', most = least] = (BOUNDS[quantifier.charAt(0)] ?? quantifier).replace(/[{}?]/g, '').split(',');
  return (text, starts) => {
    let reached = starts;
    let count = 0;
    for (; count < Number(least) && reached.length > 0; count++) reached = part(text, reached);
    const ends = new Set(reached);
    for (; count < Number(most || Infinity) && reached.length > 0; count++) {
      reached = [...new Set(part(text, reached))].filter((end) => !ends.has(end));
      for (const end of reached) ends.add(end);
    }
    return [...ends];
  };
}

/** Removes the tokens up to the end of the current group from the list, and compiles them. */
function group(tokens: string[], flags: string): Part {
  const branches: Part[][] = [[]];
  for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
    const [parts = []] = branches;
    if (token === '|') branches.unshift([]);
    else if (/^[*+?{]/.test(token)) parts.push(repeated(parts.pop() as Part, token));
    else if (!token.startsWith('(')) parts.push(atom(new RegExp(token, flags)));
    else {
      const rest = tokens.join('');
      const inner = group(tokens, flags);
      const written = token + rest.slice(0, rest.length - tokens.join('').length);
      parts.push(/[=!]$/.test(token) ? atom(new RegExp(written, flags)) : inner);
    }
  }
  return (text, starts) => [
    ...new Set(branches.flatMap((parts) => parts.reduce((places, part) => part(text, places), starts))),
  ];
}

const matchers = new Map<string, Part>();

/** Whether a text matches a schema's pattern. Undefined when JavaScript cannot read the pattern. */
export function matchesPattern(pattern: string, text: string): boolean | undefined {
  const expression = compilePattern(pattern);
  if (!expression) return undefined;
  const { source, flags } = expression;
  if (!REPEATED_GROUP.test(source) || LEFT_TO_THE_ENGINE.test(source)) return expression.test(text);
  const starts = [0];
  for (const character of text) starts.push((starts.at(-1) as number) + character.length);
  return cached(matchers, pattern, () => group(tokensOf(source), `${flags}y`))(text, starts).length > 0;
}
