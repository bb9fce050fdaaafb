import { type Json, isObject, queryPath, splitUrl, toNumber, unescapeComponent } from '../../core/index.js';
import type { Capture, CaptureSource, Check, Finding } from '../../model/index.js';
import { isSecretName, isUserName } from '../../secrets/index.js';
import { toCheck, withLine } from '../checks.js';
import { cookieValue } from '../cookies.js';
import { type HostRequest, headerValue } from '../host.js';
import { sentBody } from '../sent-body.js';
import type { VariableValues } from '../values.js';
import { type Received, show } from './received.js';
import { bodyToCapture } from './views.js';

/**
 * The first value that a source gives. Null is taken only if no source gives another, and the capture has no
 * `skipReason`.
 */
export function findValue(
  { from, skipReason, as }: Capture,
  received: Received,
  values: VariableValues,
  request?: HostRequest,
): Json | undefined {
  const found = from.map((source) => asType(read(source, received, values, request), as));
  return found.find((value) => (value ?? null) !== null) ?? (found.includes(null) && !skipReason ? null : undefined);
}

function read(
  source: CaptureSource,
  received: Received,
  values: VariableValues,
  request?: HostRequest,
): Json | undefined {
  if ('value' in source) {
    const { value, missing } = values.tryFill(() => values.json(source.value));
    return missing.length > 0 ? undefined : value;
  }
  if ('body' in source) return firstMatch(bodyToCapture(received, source.body), source.body);
  if ('request' in source) return firstMatch(request && sentBody(request), source.request);
  if ('cookie' in source) return cookieValue(source.cookie, received.headers, request?.headers);
  let text = headerValue(received.headers, source.header);
  if (text !== undefined && source.segment !== undefined) {
    const { origin, path } = splitUrl(text);
    const segments = (origin.includes('//') ? path : origin + path).split('/').filter(Boolean);
    const segment = segments.reverse()[source.segment];
    text = segment && unescapeComponent(segment);
  }
  return asType(text, source.type);
}

function firstMatch(body: Json | undefined, path: string): Json | undefined {
  try {
    return body === undefined ? undefined : queryPath(body, path)[0]?.value;
  } catch {
    // A JSONPath filter can throw on a body of another shape. The other captures must still be taken.
    return undefined;
  }
}

export function asType(value: Json | undefined, type: Capture['as']): Json | undefined {
  if (type === 'string' && (typeof value === 'number' || typeof value === 'bigint')) return String(value);
  return type === 'integer' && typeof value === 'string' && /^-?\d+$/.test(value) ? toNumber(value) : value;
}

function placeOf(source: CaptureSource): string {
  if ('value' in source) return show(source.value);
  if ('cookie' in source) return `cookie:${source.cookie}`;
  if ('request' in source) return `request:${source.request}`;
  return 'body' in source ? source.body : source.header;
}

export function checkCapture({ variable, from, writtenAt }: Capture, value: Json | undefined): Check {
  const at = from.map(placeOf).join(' or ');
  const finding: Finding = {
    side: 'provider',
    part: 'capture',
    at,
    expected: `a value for ${variable}`,
    actual: 'nothing',
  };
  return withLine(toCheck(`Captures ${variable}`, value === undefined ? [finding] : []), writtenAt);
}

export function secretsIn({ variable, from }: Capture, value: Json | undefined, isCredential: boolean): string[] {
  // A key that the run chose itself is no secret, whatever it is called.
  const names = from.some((source) => 'value' in source) ? [] : [variable, ...from.map(placeOf)];
  if (!isCredential && !names.some((name) => isSecretName(name, 'capture'))) return [];
  return secretTexts(value).filter(Boolean);
}

/** A captured map of credentials may hold a user name too, which is no secret. */
function secretTexts(value: Json | undefined): string[] {
  if (typeof value === 'string') return [value];
  if (Array.isArray(value)) return value.flatMap(secretTexts);
  if (!isObject(value)) return [];
  return Object.entries(value).flatMap(([name, member]) => (isUserName(name) ? [] : secretTexts(member)));
}
