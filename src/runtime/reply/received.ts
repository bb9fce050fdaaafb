import { type Json, type Keys, decodeBody, stringifyJson, toJsonPath } from '../../core/index.js';
import type { Finding, UncheckedReason } from '../../model/index.js';
import { type Inspection, type Mismatch, typeOf } from '../../schema/index.js';
import { type Field, headerValue } from '../host.js';

/** A reply or a message. */
export interface Received {
  status: number;
  headers: Field[];
  text: string;
  /** Undefined unless the text is JSON, or was read as XML or as a stream. */
  json: Json | undefined;
  /** That value, else the text. Undefined for an empty body. */
  body: Json | undefined;
  /** For XML and streams that were read: the text, or its JSON if the whole text is one value. */
  plain?: Json;
  /** For XML and streams: how the body departs from its syntax, and from the schema that it was read by. */
  inspect?(): Inspection;
  /** Set if reading has shown that the body cannot be judged. */
  unchecked?: UncheckedReason;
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
