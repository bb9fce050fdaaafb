import { JSONPath } from 'jsonpath-plus';
import type { Json } from './json.js';
import { type Segment, type Selector, parsePath } from './jsonpath-syntax.js';
import { type Keys, valueAt } from './pointer.js';

export interface Match {
  keys: Keys;
  value: Json;
}

/** The regular expression that each function of RFC 9535 makes of its pattern. */
export const PATTERNS = {
  match: (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, 'u'),
  search: (pattern: string): RegExp => new RegExp(pattern, 'u'),
};

/** What a filter may call: the functions of RFC 9535 that take values. */
const FUNCTIONS = {
  length: (value: Json) => (typeof value === 'string' ? [...value] : Object.keys(value ?? {})).length,
  match: (text: Json, pattern: string) => typeof text === 'string' && PATTERNS.match(pattern).test(text),
  search: (text: Json, pattern: string) => typeof text === 'string' && PATTERNS.search(pattern).test(text),
  _some: (value: Json | undefined) => value ?? {},
};

/** Every place that a JSONPath selects, each once. Throws if `pathProblem` finds one. */
export function queryPath(root: Json, path: string): Match[] {
  return querySegments(root, parsePath(path));
}

export function querySegments(root: Json, segments: Segment[]): Match[] {
  let matches: Match[] = [{ keys: [], value: root }];
  for (const { deep, selectors } of segments) {
    const owners = deep ? matches.flatMap((match) => containersIn(match)) : matches;
    const found = owners.flatMap((owner) => selectors.flatMap((selector) => select(owner, selector, root)));
    matches = eachOnce(found);
  }
  return matches;
}

export function eachOnce(matches: Match[]): Match[] {
  return [...new Map(matches.map((match) => [JSON.stringify(match.keys), match])).values()];
}

/** The keys of a path that names one place: no wildcard, filter, slice or negative index. */
export function plainKeys(path: string): Keys | undefined {
  if (pathProblem(path)) return undefined;
  const keys = parsePath(path).map(plainKey);
  return keys.every((key) => key !== undefined) ? keys : undefined;
}

export function plainKey({ deep, selectors: [only, ...others] }: Segment): string | number | undefined {
  if (deep || !only || others.length > 0 || !('key' in only)) return undefined;
  return typeof only.key === 'number' && only.key < 0 ? undefined : only.key;
}

/** Why a text is not a JSONPath, if it is not. */
export function pathProblem(path: string): string | undefined {
  try {
    for (const selector of parsePath(path).flatMap(({ selectors }) => selectors)) {
      if ('query' in selector) tryOut(selector);
    }
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function tryOut({ query, literals }: Extract<Selector, { query: string }>): void {
  try {
    JSONPath({ path: `$[${query}]`, json: [{}], eval: 'safe', sandbox: { ...FUNCTIONS, ...literals, $: {} } });
  } catch (error) {
    const { cause } = error as Error;
    // A type error depends on the data, and only means that an element does not match.
    if (cause instanceof TypeError) return;
    throw new SyntaxError('the filter is not an expression');
  }
}

function containersIn({ keys, value }: Match, found: Match[] = []): Match[] {
  if (typeof value !== 'object' || value === null) return found;
  found.push({ keys, value });
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (typeof child === 'object') containersIn({ keys: [...keys, key], value: child }, found);
  }
  return found;
}

function select(owner: Match, selector: Selector, root: Json): Match[] {
  const { value: json } = owner;
  if (typeof json !== 'object' || json === null) return [];
  const keys =
    'key' in selector
      ? [selector.key]
      : (JSONPath({
          path: `$[${selector.query}]`,
          json,
          resultType: 'parentProperty',
          eval: 'safe',
          ignoreEvalErrors: true,
          sandbox: { ...FUNCTIONS, ...selector.literals, $: root },
        }) as Keys);
  return keys.flatMap((written) => {
    const isIndex = Array.isArray(json) && /^-?\d+$/.test(String(written));
    const key = isIndex ? Number(written) + (Number(written) < 0 ? json.length : 0) : String(written);
    const value = valueAt(json, [key]);
    return value === undefined ? [] : [{ keys: [...owner.keys, key], value }];
  });
}
