// jsonpath-plus splits a path with text replacements, which misread keys such as `*`, `a;b` or `@type` and take any
// typo for a key. So paths are split here, and the library is given one selector at a time.

import { toNumber } from './json.js';

export type Selector =
  | { key: string | number }
  /** A wildcard, slice or filter in the library's spelling, and the values of the names that it uses. */
  | { query: string; literals?: Record<string, unknown> };

export interface Segment {
  /** After `..`: applies at every depth. */
  deep: boolean;
  selectors: Selector[];
}

export const QUOTED = String.raw`'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"`;
const REGEX = String.raw`(?<=[(,!&|?]\s*)/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+/[imsu]*`;
const TOKEN = new RegExp(`${QUOTED}|${REGEX}|[^]`, 'g');
const LITERAL = new RegExp(String.raw`${QUOTED}|${REGEX}|(?<![\w.])\d{16,}(?![\w.])`, 'g');
/** A call that would change the list that a filter only looks at, as in `@.path.pop()`. It is given a copy. */
const MUTATION = /\.(?:pop|push|shift|unshift|splice|sort|reverse|fill|copyWithin) ?\(/g;
const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

/** Throws a `SyntaxError` that says what is wrong. */
export function parsePath(path: string): Segment[] {
  let rest = path.trim();
  if (!rest.startsWith('$')) throw new SyntaxError('it must start with $');
  rest = rest.slice(1);
  const segments: Segment[] = [];
  while (rest !== '') {
    const [, dots = '', name] = /^(\.{0,2})([^.[\]()'"*^~,\s]+|\*)?/.exec(rest) ?? [];
    const deep = dots === '..';
    if (dots && name) {
      segments.push({ deep, selectors: [name === '*' ? { query: '*' } : { key: name }] });
      rest = rest.slice(dots.length + name.length);
    } else if (rest[dots.length] === '[') {
      const parts = splitBracket(rest.slice(dots.length));
      segments.push({ deep, selectors: parts.map((part) => parseSelector(part.trim())) });
      rest = rest.slice(dots.length + parts.join(',').length + 2);
    } else {
      throw new SyntaxError(`expected .name or [ at "${rest}"`);
    }
  }
  return segments;
}

/** Whether a text is a JSONPath with a filter or a computed key, which are JavaScript. */
export function holdsFilter(text: string): boolean {
  if (!text.includes('$')) return false;
  try {
    return parsePath(text).some(({ selectors }) => selectors.some((selector) => 'literals' in selector));
  } catch {
    return false;
  }
}

/** The comma-separated parts of the bracket that `text` starts with. */
function splitBracket(text: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 1;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '[' || token === '(') depth++;
    if (token === ']' || token === ')') depth--;
    if (depth === 0 && token === ']') return [...parts, text.slice(start, index)];
    if (depth === 0) break;
    if (depth === 1 && token === ',') {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  throw new SyntaxError(`the brackets or quotes of "${text}" do not pair up`);
}

function parseSelector(text: string): Selector {
  if (new RegExp(`^(?:${QUOTED})$`).test(text)) return { key: unquote(text) };
  if (/^-?\d+$/.test(text)) return { key: Number(text) };
  if (/^(?:\*|[-\d\s]*:[-\d\s]*(?::[-\d\s]*)?)$/.test(text)) return { query: text.replace(/\s/g, '') };
  if (/^[?(]/.test(text)) return parseExpression(text);
  if (/^[A-Za-z_][\w-]*$/.test(text)) return { key: text };
  throw new SyntaxError(`[${text}] is not a quoted key, an index, a slice, * or a filter`);
}

function parseExpression(text: string): Selector {
  const literals: Record<string, unknown> = {};
  const code = text
    .replace(LITERAL, (literal) => {
      const name = `_${Object.keys(literals).length}`;
      literals[name] = literalValue(literal);
      return name;
    })
    .replace(/\s+/g, ' ')
    .replace(/@root\b/g, '$$')
    .replace(MUTATION, '.slice()$&');
  if (/[^=!<>]=(?!=)/.test(code)) throw new SyntaxError('a filter compares with ==, not =');
  if (/^\?[\s()]*$/.test(code)) throw new SyntaxError('the filter is empty');
  if (code.includes('[?')) throw new SyntaxError('a filter cannot hold another filter');
  const unknown = /(?<![\w$@.])(?!(?:true|false|null|undefined|typeof)\b|(?:length|match|search)\()[A-Za-z]\w*/.exec(
    code,
  );
  if (unknown) throw new SyntaxError(`${unknown[0]} is not defined; text in a filter needs quotes`);
  // `@.a.b` is undefined where there is no `a`, so that the other side of an `||` still counts.
  const forgiving = code.replace(/([@$])((?:\.[\w$]+|\[\w+\])+)/g, (_, start: string, steps: string) =>
    steps.split(/(?=[.[])/).reduce((owner, step) => `_some(${owner})${step}`, start),
  );
  return { query: forgiving.startsWith('?') ? `?(${forgiving.slice(1)})` : forgiving, literals };
}

function literalValue(literal: string): unknown {
  if (/^\d/.test(literal)) return toNumber(literal);
  if (!literal.startsWith('/')) return unquote(literal);
  const end = literal.lastIndexOf('/');
  return new RegExp(literal.slice(1, end), literal.slice(end + 1));
}

export function unquote(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|[bfnrt'"\\/])/g, (_, escape: string) =>
      escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
    );
}
