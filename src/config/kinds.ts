import { PROCESS_PREFIX, credentialId } from '../auth/index.js';
import { HEADER_NAME, type Json, type JsonObject, LONGEST_TIMER_MS, didYouMean, isObject } from '../core/index.js';
import { PROBE_KINDS, type ProbeKind } from '../model/index.js';
import { formatSize, parseSize } from './size.js';
import { MEGABYTE } from './text.js';

/** Thrown by a kind that cannot read a value. The message says what was expected, and never quotes the value. */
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
  /** Whether a bad value may hold a credential, so that no message may quote it. */
  mayHoldSecret?: boolean;
  /** Never set. It carries the types of the value as it is read and as a caller gives it. */
  types?: { value: Value; given: Given };
}

function refuse(expected: string): never {
  throw new Expected(expected);
}

/** A scalar as text. A list or a map gives the empty text. */
function trimmed(raw: Json): string {
  return typeof raw === 'object' ? '' : String(raw).trim();
}

function nonEmptyText(raw: Json): string {
  return typeof raw === 'object' || raw === '' ? refuse('a text that is not empty') : String(raw);
}

export function isSwitchedOn(raw: Json): boolean {
  return /^(true|yes|on|1)$/i.test(trimmed(raw));
}

function readSwitch(raw: Json): boolean {
  if (isSwitchedOn(raw)) return true;
  return /^(false|no|off|0)$/i.test(trimmed(raw)) ? false : refuse('true or false');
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

export const text: Kind<string> = { arity: 'one', schema: { type: 'string' }, read: nonEmptyText };

/** Text that matches `pattern` once it is trimmed. `convert` makes the value from it, or refuses it with undefined. */
export function textMatching<Value extends Json = string>(
  pattern: RegExp,
  expected: string,
  convert: (written: string) => Value | undefined = (written) => written as Value,
): Kind<NoInfer<Value>> {
  return {
    arity: 'one',
    schema: text.schema,
    read(raw) {
      // A flag that is given without a value arrives as `true`.
      if (typeof raw === 'boolean' || !pattern.test(trimmed(raw))) return refuse(expected);
      return convert(trimmed(raw)) ?? refuse(expected);
    },
  };
}

export const toggle: Kind<boolean> = {
  arity: 'switch',
  schema: { anyOf: [{ type: 'boolean' }, FROM_VARIABLE] },
  read: readSwitch,
};

export function integer(minimum: number, maximum: number = LONGEST_TIMER_MS): Kind<number> {
  return {
    arity: 'one',
    schema: { anyOf: [{ type: 'integer', minimum, maximum }, FROM_VARIABLE] },
    read(raw) {
      const number = /^\d+$/.test(trimmed(raw)) ? Number(raw) : Number.NaN;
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
  schema: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'string' } }] },
  read: (raw) => toList(raw).map(nonEmptyText),
};

/** Words, which commas may separate too. */
export const commaWords: Kind<string[], string | string[]> = {
  ...texts,
  read(raw) {
    const all = toList(raw).flatMap((item) => nonEmptyText(item).split(','));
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
    const value = trimmed(raw);
    return /^[\t\x20-\x7e\x80-\xff]+$/.test(value) ? value : refuse('a value: one line of Latin-1 text');
  },
};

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
  identify: (key) => credentialId(key.replace(PROCESS_PREFIX, '')),
  // A token that was read from a file often ends in a line break.
  read: (raw) => nonEmptyText(typeof raw === 'string' ? raw.replace(/[\r\n]+$/, '') : raw),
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

export const percent: Kind<number, number | string> = {
  arity: 'one',
  schema: { anyOf: [{ type: 'number', minimum: 0, maximum: 100 }, { type: 'string' }] },
  read(raw) {
    const number = Number(/^(\d*\.?\d+)\s*%?$/.exec(trimmed(raw))?.[1]);
    // Someone who writes 0.8 means 80. Taken as it is, it would let nearly every run pass.
    if (number === 0 || (number >= 1 && number <= 100)) return number;
    return refuse('a percentage from 1 to 100, such as 80, or 0 for none');
  },
};

export const requestRate: Kind<number> = {
  arity: 'one',
  schema: { anyOf: [{ type: 'number', minimum: 0.001 }, { type: 'string' }] },
  read(raw) {
    const number = /^\d*\.?\d+$/.test(trimmed(raw)) ? Number(raw) : 0;
    return number >= 0.001 ? number : refuse('a number from 0.001 up, such as 20 or 0.5');
  },
};

/** A reply reaches the sandbox as one text, and Node holds none over 512 MB. */
const LARGEST_REPLY = 256 * MEGABYTE;

/** Read as a number of bytes. */
export const replySize: Kind<number, number | string> = {
  arity: 'one',
  schema: { anyOf: [{ type: 'integer', minimum: 1, maximum: LARGEST_REPLY }, { type: 'string' }] },
  read(raw) {
    const bytes = parseSize(trimmed(raw)) ?? 0;
    if (bytes >= 1 && bytes <= LARGEST_REPLY) return bytes;
    return refuse(`a size from 1 byte to ${formatSize(LARGEST_REPLY)}, such as 500KB or 128MB`);
  },
};

const MAX_SHARDS = 1000;

export function toShard(written: Json): { index: number; count: number } {
  const [, index = 0, count = 0] = (/^(\d+)\s*\/\s*(\d+)$/.exec(trimmed(written)) ?? []).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  return refuse(`i/n, such as 2/3, with i from 1 to n and n at most ${MAX_SHARDS}`);
}

export const shardNumber: Kind<string> = { ...text, read: (raw) => Object.values(toShard(raw)).join('/') };

export const probeKinds: Kind<ProbeKind[], boolean | string | string[]> = {
  arity: 'many',
  schema: { anyOf: [{ type: 'boolean' }, { type: 'string' }, { type: 'array', items: { type: 'string' } }] },
  read(raw) {
    if (typeof raw === 'boolean') return raw ? [...PROBE_KINDS] : [];
    const names = [...PROBE_KINDS, 'all', 'none'];
    const written = commaWords.read(raw) as string[];
    const unknown = written.find((word) => !names.includes(word));
    if (unknown === undefined) return PROBE_KINDS.filter((kind) => written.includes(kind) || written.includes('all'));
    const hint = didYouMean(unknown, names);
    return refuse(`some of ${PROBE_KINDS.join(', ')}, or all, or none${hint ? `. ${hint}` : ''}`);
  },
};

/** The address of RabbitMQ's management API, without the final `/api`. */
export const rabbitmqAddress: Kind<string> = {
  ...text,
  read(raw) {
    const url = URL.parse(trimmed(raw));
    if (!url || !/^https?:$/.test(url.protocol)) {
      return refuse("the address of RabbitMQ's management API, not of AMQP: http://USER:PASSWORD@HOST:15672");
    }
    // With a bare / or # in the password, a part of it would be taken for the host.
    if (`${url.pathname}${url.search}${url.hash}`.includes('@') || url.search) {
      return refuse('a URL without a query, and with any /, ? or # in its password percent-encoded');
    }
    url.hash = '';
    return url.href.replace(/(?<=[^/])(\/api)?\/*$/, '');
  },
};
