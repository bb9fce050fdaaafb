import { type Json, type Keys, decodeBody, stringifyJson, toJsonPath } from '../../core/index.js';
import type { Finding } from '../../model/index.js';
import { type Mismatch, typeOf } from '../../schema/index.js';
import { type Field, headerValue } from '../host.js';

/** A reply or a message. */
export interface Received {
  status: number;
  headers: Field[];
  text: string;
  /** Undefined if the text is not JSON. */
  json: Json | undefined;
  /** The JSON, else the text. Undefined for an empty body. */
  body: Json | undefined;
}

const MAX_SHOWN = 200;

export function toReceived(status: number, headers: Field[], bodyText: string): Received {
  const { text, json, value } = decodeBody(bodyText);
  return { status, headers, text, json, body: value };
}

export function isSuccess(status: number): boolean {
  return status >= 200 && status < 400;
}

export function isRefusal(status: number): boolean {
  return status >= 400 && status < 500;
}

/** In milliseconds. */
export function retryAfter(headers: Field[], now: number): number | undefined {
  const header = headerValue(headers, 'retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(header)) return Number(header) * 1000;
  const until = /[a-z]/i.test(header) ? Date.parse(header) : NaN;
  // The date is in the server's time, which may differ from ours.
  const serverNow = Date.parse(headerValue(headers, 'date') ?? '') || now;
  return Number.isNaN(until) ? undefined : Math.max(0, until - serverNow);
}

export function show(value: Json | undefined): string {
  if (value === undefined) return 'nothing';
  const text = stringifyJson(value);
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

/** A finding about a place in the body; `under` leads to the value that was validated. */
export function toFinding(part: Finding['part'], mismatch: Mismatch, under: Keys = []): Finding {
  const { keyword, expected, actual, pointer } = mismatch;
  const keys = [...under, ...mismatch.keys];
  const actualType = actual === undefined ? undefined : typeOf(actual);
  return {
    side: 'provider',
    part,
    at: toJsonPath(keys),
    keys,
    mapKeys: mismatch.mapKeys,
    keyword,
    expected,
    actual: show(actual),
    actualType,
    pointer,
  };
}
