// The secrets in the values of variables, at any depth.
import { isObject, tryParseJson } from '../core/index.js';
import { type Secrecy, secrecyOf } from './members.js';
import type { SecretPolicy } from './names.js';
import { isDistinctive, isPlaceholder } from './values.js';

/** A script may store a reply, and a reply may be nested deeply enough to overflow the stack. */
const MAX_DEPTH = 100;

type Variables = Record<string, unknown>;

interface Leaf {
  value: string;
  secrecy: Secrecy;
  isMarked: boolean;
}

/** Among a user's settings: the values of the `marked` variables and of those with secret-like names. */
export function variableSecrets(variables: Variables, marked: readonly string[] = []): string[] {
  return leavesOf(variables, marked, 'setting').map(({ value }) => value);
}

/**
 * The same among the variables of a collection or a script, or in a row of a data file. These hold test data too, such
 * as the password `invalid`, and a mask on each such word would garble the report.
 */
export function storedSecrets(variables: Variables, marked: readonly string[] = []): string[] {
  return leavesOf(variables, marked, 'stored')
    .filter(isWorthMasking)
    .map(({ value }) => value);
}

function isWorthMasking({ value, secrecy, isMarked }: Leaf): boolean {
  if (isMarked) return true;
  return secrecy === 'secret' ? !isPlaceholder(value) : isDistinctive(value);
}

function leavesOf(variables: Variables, marked: readonly string[], policy: SecretPolicy): Leaf[] {
  function collect(value: unknown, secrecy: Secrecy, isMarked: boolean, depth = 0): Leaf[] {
    if (depth > MAX_DEPTH) return [];
    const member = (key: string | number, item: unknown): Leaf[] =>
      collect(item, isMarked ? 'secret' : secrecyOf(secrecy, key, policy), isMarked, depth + 1);
    if (Array.isArray(value)) return value.flatMap((item, index) => member(index, item));
    if (isObject(value)) return Object.entries(value).flatMap(([key, item]) => member(key, item));
    if (!['string', 'number', 'bigint'].includes(typeof value)) return [];
    const text = String(value);
    const own = secrecy === 'plain' ? [] : [{ value: text, secrecy, isMarked }];
    // An environment and a CSV file hold only text, so a list or a map is written there as JSON, or with commas.
    const parsed = /^\s*[[{]/.test(text) ? tryParseJson(text) : undefined;
    if (parsed !== undefined) return [...own, ...collect(parsed, secrecy, isMarked, depth + 1)];
    const items = secrecy === 'several' && text.includes(',') ? text.split(/\s*,\s*/).filter(isDistinctive) : [];
    return [...own, ...items.map((item) => ({ value: item, secrecy, isMarked }))];
  }
  return Object.entries(variables).flatMap(([name, value]) =>
    marked.includes(name) ? collect(value, 'secret', true) : collect(value, secrecyOf('plain', name, policy), false),
  );
}
