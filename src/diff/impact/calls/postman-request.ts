// A request of a Postman collection as it would be sent, with its variables left in.
import { type Pair, type Request, VARIABLE_BEFORE_PATH, addressOf, fillIn } from '../../../collection/index.js';
import {
  type Json,
  type TextPair,
  VARIABLE_PATTERN,
  encodeMultipart,
  formDataHead,
  mayHoldVariable,
  splitUrl,
  toText,
  variable,
} from '../../../core/index.js';
import { UNKNOWN } from '../types.js';
import type { Exchange } from './consumers.js';
import type { Wire } from './wire.js';

const BOUNDARY = 'waybill-part';

/** A string, a comment, or a variable that stands outside any string. */
const JSON_TOKEN = new RegExp(String.raw`("(?:\\.|[^"\\])*")|//[^\n]*|/\*[^]*?\*/|(${VARIABLE_PATTERN})+`, 'g');

/** A script or an environment may change any of `values`, so they serve only to find the route. */
export function toWire(
  request: Request,
  values: Record<string, Json>,
): Pick<Exchange, 'request' | 'paths' | 'provider'> {
  const url = typeof request.url === 'object' ? (request.url ?? {}) : { raw: request.url };
  const hasParts = url.host !== undefined || url.path !== undefined;
  const address = hasParts ? addressOf({ request }) : toText(url.raw ?? '').trim();
  const given = new Map(enabled(url.variable));
  const { origin, path, query } = splitUrl(address.replace(VARIABLE_BEFORE_PATH, '$&/'));
  const named = path.replace(/(?<=\/):([^/.]+)/g, (_, name: string) => given.get(name) || variable(name));
  const start = splitUrl(fillIn(origin, values));

  const headers = Object.fromEntries(enabled(request.header).map(([name, value]) => [name.toLowerCase(), value]));
  const { body, type } = bodyOf(request);
  const isTyped = !mayHoldVariable(headers['content-type'] ?? UNKNOWN) && request.body?.mode !== 'formdata';
  return {
    provider: start.origin,
    paths: [start.path + named, named, fillIn(start.path + named, values)],
    request: {
      method: toText(request.method ?? 'GET').toUpperCase(),
      query: url.query ? joined(enabled(url.query)) : (query ?? splitUrl(toText(url.raw ?? '')).query ?? ''),
      headers: { ...headers, 'content-type': isTyped ? headers['content-type'] : type },
      body,
    },
  };
}

export function enabled(pairs: Pair[] | string | null | undefined): TextPair[] {
  if (typeof pairs === 'string') {
    return [...pairs.matchAll(/^([^:\n]+):(.*)/gm)].map(([, name = '', value = '']) => [name.trim(), value.trim()]);
  }
  const listed = [pairs ?? []].flat().filter((pair) => pair?.key && !pair.disabled);
  return listed.map(({ key, value }) => [toText(key), toText(value ?? '')]);
}

const joined = (pairs: TextPair[]): string => pairs.map(([name, value]) => `${name}=${value}`).join('&');

function bodyOf({ body }: Request): Pick<Wire, 'body'> & { type?: string } {
  if (body && 'disabled' in body && body.disabled) return { body: '' };
  switch (body?.mode) {
    case 'raw':
      return {
        body: asJson(toText(body.raw ?? '')),
        type: body.options?.raw?.language === 'json' ? 'application/json' : undefined,
      };
    case 'urlencoded':
      return {
        body: new URLSearchParams(enabled(body.urlencoded)).toString(),
        type: 'application/x-www-form-urlencoded',
      };
    case 'formdata': {
      const fields = enabled(body.formdata?.map((part) => (part.type === 'file' ? { ...part, value: UNKNOWN } : part)));
      const parts = fields.map(([name, content]) => ({ head: formDataHead(name), content }));
      return { body: encodeMultipart(parts, BOUNDARY), type: `multipart/form-data; boundary=${BOUNDARY}` };
    }
    default:
      return { body: body?.mode ? UNKNOWN : '' };
  }
}

/** Postman allows comments in JSON, and variables in the place of values. */
function asJson(raw: string): string {
  if (!/^\s*[{[/]/.test(raw)) return raw;
  return raw.replace(
    JSON_TOKEN,
    (_, string?: string, variables?: string) => string ?? (variables ? JSON.stringify(UNKNOWN) : ''),
  );
}
