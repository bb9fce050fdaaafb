import { isInteger, stringify } from 'lossless-json';
import { parseWithLongIntegers } from './long-integers.js';

/** JSON, with integers beyond 2^53 held as `bigint` so that 64-bit ids survive. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function toNumber(digits: string): number | bigint {
  const number = Number(digits);
  return isInteger(digits) && !Number.isSafeInteger(number) ? BigInt(digits) : number;
}

export function parseJson(text: string): Json {
  // The native parser is far faster, and exact unless a number is this long.
  const hasLongNumber = /\d{16}/.test(text) && /(?:^|[:,[])\s*-?\d{16}/.test(text);
  return (hasLongNumber ? parseWithLongIntegers(text, toNumber) : JSON.parse(text)) as Json;
}

export function tryParseJson(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    return stringify(value, null, indent) ?? 'null';
  }
}

/** A value as it reads in a URL, a header or a sentence: a string as it is, anything else as JSON. */
export function toText(value: Json): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}

/** A copy of `value` with `change` applied to every string in it, keys aside. */
export function mapStrings(value: Json, change: (text: string) => Json): Json {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapStrings(item, change)]));
}

/** A deep copy. Unlike that of `structuredClone`, it has a value of its own wherever one stood in several places. */
export function copyJson(value: Json): Json {
  return mapStrings(value, (text) => text);
}
