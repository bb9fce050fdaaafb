import { validate, type Schema as LibrarySchema } from '@cfworker/json-schema';
import { type Json, cached, count, stringifyJson } from '../core/index.js';
import { formatFault } from './formats.js';
import { matchesPattern } from './matcher.js';
import type { Mismatch, Schema } from './types.js';
import { fingerprint, isAmong, typeOf, typesOf } from './values.js';

export type Broken = Pick<Mismatch, 'keyword' | 'expected' | 'fitsSeveral'>;

/** The keyword of a mismatch whose text may or may not match its pattern. */
export const SLOW_PATTERN = 'slowPattern';

const LISTED_CHOICES = 12;

export function oneOfWords(choices: Json[]): string {
  const listed = choices.slice(0, LISTED_CHOICES).map((choice) => stringifyJson(choice));
  const more = choices.length > listed.length ? ` and ${choices.length - listed.length} more` : '';
  return `${choices.length === 1 ? '' : 'one of '}${listed.join(', ')}${more}`;
}

export function typeWords(schema: Schema): string {
  const types = new Set([...typesOf(schema), ...(schema.nullable ? ['null'] : [])]);
  return [...types]
    .map((type) => (type === 'null' ? type : `${/^[aio]/.test(type) ? 'an' : 'a'} ${type}`))
    .join(' or ');
}

/** The keywords that the library judges, each with what it expects. */
const WORDS: Record<string, (schema: Schema) => string> = {
  type: typeWords,
  minimum: ({ minimum }) => `at least ${minimum}`,
  maximum: ({ maximum }) => `at most ${maximum}`,
  exclusiveMinimum: ({ exclusiveMinimum }) => `more than ${exclusiveMinimum}`,
  exclusiveMaximum: ({ exclusiveMaximum }) => `less than ${exclusiveMaximum}`,
  multipleOf: ({ multipleOf }) => `a multiple of ${multipleOf}`,
  minLength: ({ minLength = 0 }) => `at least ${count(minLength, 'character')}`,
  maxLength: ({ maxLength = 0 }) => `at most ${count(maxLength, 'character')}`,
  minItems: ({ minItems = 0 }) => `at least ${count(minItems, 'item')}`,
  maxItems: ({ maxItems = 0 }) => `at most ${count(maxItems, 'item')}`,
  minProperties: ({ minProperties = 0 }) => `at least ${count(minProperties, 'field')}`,
  maxProperties: ({ maxProperties = 0 }) => `at most ${count(maxProperties, 'field')}`,
};

interface Translation {
  rules: LibrarySchema;
  ruleCount: number;
}

const translations = new WeakMap<Schema, Translation>();
const NO_REFS = {};

function translate(schema: Schema): Translation {
  const known = Object.entries(schema).filter(([keyword]) => Object.hasOwn(WORDS, keyword));
  return { rules: Object.fromEntries(known), ruleCount: known.length };
}

/** The library knows no bigint. So the value and its bounds are shifted together, until the value is small. */
function shiftedNearZero(value: bigint, rules: LibrarySchema): [number, LibrarySchema] {
  const step = rules.multipleOf ?? 1;
  const rest = Number.isInteger(step) && step > 0 ? value % BigInt(step) : 0n;
  const moved = { ...rules };
  for (const keyword of ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'] as const) {
    const bound: unknown = rules[keyword];
    if (!Number.isFinite(Number(bound))) continue;
    moved[keyword] = Number((typeof bound === 'bigint' ? bound : BigInt(Math.round(Number(bound)))) - value + rest);
  }
  return [Number(rest), moved];
}

function brokenInLibrary(value: Json, schema: Schema): string | undefined {
  const { rules, ruleCount } = cached(translations, schema, () => translate(schema));
  if (ruleCount === 0) return undefined;
  // Most values of a large reply need only their type, and the library takes long to say so.
  if (ruleCount === 1 && rules.type === typeOf(value)) return undefined;
  const [instance, against] = typeof value === 'bigint' ? shiftedNearZero(value, rules) : [value, rules];
  return validate(instance, against, '2020-12', NO_REFS).errors[0]?.keyword;
}

export function slowPattern(pattern: string): Broken {
  return { keyword: SLOW_PATTERN, expected: `text on which the pattern ${pattern} is not too slow to check` };
}

function brokenPattern(pattern: string, text: string): Broken | undefined {
  const matches = matchesPattern(pattern, text);
  if (matches === 'undecided') return slowPattern(pattern);
  return matches === false ? { keyword: 'pattern', expected: `text that matches ${pattern}` } : undefined;
}

/** The first keyword that a value breaks, among those that hold no other schema. */
export function brokenAssertion(value: Json, schema: Schema): Broken | undefined {
  const keyword = brokenInLibrary(value, schema);
  if (keyword) return { keyword, expected: WORDS[keyword]?.(schema) ?? keyword };
  if (schema.const !== undefined && !isAmong(value, [schema.const])) {
    return { keyword: 'const', expected: stringifyJson(schema.const) };
  }
  if (schema.enum && !isAmong(value, schema.enum)) return { keyword: 'enum', expected: oneOfWords(schema.enum) };
  const format = schema.format && formatFault(value, schema.format);
  if (format) return { keyword: 'format', expected: format };
  const byPattern = schema.pattern && typeof value === 'string' && brokenPattern(schema.pattern, value);
  if (byPattern) return byPattern;
  if (schema.uniqueItems && Array.isArray(value) && new Set(value.map(fingerprint)).size < value.length) {
    return { keyword: 'uniqueItems', expected: 'no item twice' };
  }
  return undefined;
}
