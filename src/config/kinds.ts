import { HEADER_NAME, type Json, type JsonObject, isObject } from '../core/index.js';

/** What a kind throws at a value that it cannot take. It never quotes the value, which may be a secret. */
export class Expected extends Error {}

/** How one sort of setting is read from a flag, a variable, waybill.yaml or a library call. */
export interface Kind<Value, Given = Value> {
  /** How many values its flag takes: none, one, or one each time that it is repeated. */
  arity: 'switch' | 'one' | 'many';
  /** Its form in waybill.yaml. */
  schema: JsonObject;
  /** Splits a map into its entries, which are merged and read one by one. */
  entries?(raw: Json): [string, Json][];
  /** Keys that give the same text here name the same entry. */
  identify?(key: string): string;
  read(raw: Json): Json;
  /** For the compiler alone. */
  types?: { value: Value; given: Given };
}

function refuse(expected: string): never {
  throw new Expected(expected);
}

function readText(raw: Json): string {
  return typeof raw === 'object' || raw === '' ? refuse('a text that is not empty') : String(raw);
}

function readSwitch(raw: Json): boolean {
  const word = typeof raw === 'object' ? '' : String(raw).trim();
  if (/^(true|yes|on|1)$/i.test(word)) return true;
  return /^(false|no|off|0)$/i.test(word) ? false : refuse('true or false');
}

/** A variable holds several values on lines of their own. */
function toList(raw: Json): Json[] {
  if (Array.isArray(raw)) return raw;
  return typeof raw === 'string' ? raw.split(/\r?\n/).filter((line) => line.trim() !== '') : [raw];
}

function splitPairs(raw: Json, separator: string, form: string): [string, Json][] {
  // A library call may pass on a variable of the process that is not set.
  if (isObject(raw)) return Object.entries(raw).filter(([, value]) => value !== undefined);
  return toList(raw).map((pair) => {
    const at = typeof pair === 'string' ? pair.indexOf(separator) : -1;
    if (typeof pair !== 'string' || at < 1) return refuse(form);
    return [pair.slice(0, at).trim(), pair.slice(at + 1)];
  });
}

const SCALAR = { type: ['string', 'number', 'boolean'] };
const FROM_VARIABLE = { type: 'string', pattern: '\\$\\{' };
const mapOf = (values: Json): JsonObject => ({ type: 'object', additionalProperties: values });
const listSchema: JsonObject = { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }] };

export const text: Kind<string> = { arity: 'one', schema: { type: 'string' }, read: readText };

export const toggle: Kind<boolean> = {
  arity: 'switch',
  schema: { anyOf: [{ type: 'boolean' }, FROM_VARIABLE] },
  read: readSwitch,
};

/** Node's timers overflow beyond this. */
const LARGEST_INTEGER = 2 ** 31 - 1;

export function integer(minimum: number, maximum: number = LARGEST_INTEGER): Kind<number> {
  return {
    arity: 'one',
    schema: { anyOf: [{ type: 'integer', minimum, maximum }, FROM_VARIABLE] },
    read(raw) {
      const number = typeof raw !== 'object' && /^\s*\d+\s*$/.test(String(raw)) ? Number(raw) : Number.NaN;
      return number >= minimum && number <= maximum ? number : refuse(`a whole number from ${minimum} to ${maximum}`);
    },
  };
}

export function choice<const Word extends string>(...words: Word[]): Kind<Word> {
  return {
    arity: 'one',
    schema: { anyOf: [{ enum: words }, FROM_VARIABLE] },
    read: (raw) => words.find((word) => word === raw) ?? refuse(`one of ${words.join(', ')}`),
  };
}

/** Values that may hold a comma: paths, selectors, folder names. */
export const texts: Kind<string[], string | string[]> = {
  arity: 'many',
  schema: listSchema,
  read: (raw) => toList(raw).map(readText),
};

/** Words, which commas may separate too. */
export const words: Kind<string[], string | string[]> = {
  arity: 'many',
  schema: listSchema,
  read(raw) {
    const all = toList(raw).flatMap((item) => readText(item).split(','));
    const distinct = new Set(all.map((word) => word.trim()).filter(Boolean));
    return distinct.size > 0 ? [...distinct] : refuse('at least one name');
  },
};

export const variables: Kind<Record<string, Json>> = {
  arity: 'many',
  schema: { type: 'object' },
  entries: (raw) => splitPairs(raw, '=', 'name=value'),
  read: (raw) => raw,
};

export const headers: Kind<Record<string, string>> = {
  arity: 'many',
  schema: mapOf(SCALAR),
  entries(raw) {
    const pairs = splitPairs(raw, ':', '"Name: value", in quotes');
    return pairs.every(([name]) => HEADER_NAME.test(name)) ? pairs : refuse('a valid header name');
  },
  identify: (name) => name.toLowerCase(),
  read(raw) {
    const value = typeof raw === 'object' ? '' : String(raw).trim();
    return /^[\t\x20-\x7e\x80-\xff]+$/.test(value) ? value : refuse('a value: one line of Latin-1 text');
  },
};

/** `oauth.tokenUrl`, `auth_oauth_tokenUrl` and `WAYBILL_AUTH_OAUTH_TOKEN_URL` are one credential. */
export function credentialId(key: string): string {
  return key.replace(/[^\p{L}\p{N}]/gu, '').toLowerCase();
}

/** Marks a credential that came from the process's variables, where an unknown name is no error. */
export const AUTH_VARIABLE_PREFIX = 'WAYBILL_AUTH_';

/** `{ a: { b: 1 } }` is short for `{ 'a.b': 1 }`. */
function flatten(pairs: [string, Json][]): [string, Json][] {
  return pairs.flatMap(([key, value]): [string, Json][] =>
    isObject(value) ? Object.entries(value).map(([inner, item]) => [`${key}.${inner}`, item]) : [[key, value]],
  );
}

export const credentials: Kind<Record<string, string>, Record<string, string | Record<string, string>>> = {
  arity: 'many',
  schema: mapOf({ anyOf: [SCALAR, mapOf(SCALAR)] }),
  entries(raw) {
    const form = 'scheme=value, with a value that is not empty';
    const pairs = flatten(splitPairs(raw, '=', form));
    // A bare base64 token splits at its padding, and would be quoted as the name of a scheme.
    return pairs.some(([, value]) => value === '' || value === '=') ? refuse(form) : pairs;
  },
  identify: (key) => credentialId(key.replace(AUTH_VARIABLE_PREFIX, '')),
  // A token that was read from a file often ends in a line break.
  read: (raw) => readText(typeof raw === 'string' ? raw.replace(/[\r\n]+$/, '') : raw),
};

/** Read as `{ 'qase.runName': value }`. */
export const reporterSettings: Kind<
  Record<string, string | boolean>,
  Record<string, Record<string, string | number | boolean>>
> = {
  arity: 'many',
  schema: mapOf(mapOf(SCALAR)),
  entries(raw) {
    const form = 'a map of reporter to its options';
    const pairs = flatten(splitPairs(raw, '=', form));
    return pairs.every(([key]) => key.includes('.')) ? pairs : refuse(form);
  },
  read(raw) {
    if (typeof raw === 'object') return refuse('a text, a number, true or false');
    return typeof raw === 'boolean' ? raw : String(raw);
  },
};
