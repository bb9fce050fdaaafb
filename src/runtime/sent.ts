// Judges the request that was sent, which a test script sees with its variables filled in.
import { splitUrl, stringifyJson, toJsonPath, toText, tryParseJson } from '../core/index.js';
import type { Finding } from '../model/index.js';
import {
  type Match,
  type RequestFault,
  type Router,
  type Schemas,
  type WireRequest,
  judgeTwins,
} from '../schema/index.js';
import { type PmRequest, enabled, headerValue } from './postman.js';
import { toFinding } from './reply/index.js';
import { escapeComponent, joinParts } from './request/index.js';
import type { RoutedContract } from './types.js';

export interface JudgedRequest {
  route: RoutedContract;
  findings: Finding[];
}

const BOUNDARY = 'waybill-part';

/** Undefined if no operation fits. `roots` are the URLs that the request may have been written under. */
export function judgeSent(
  request: PmRequest,
  roots: string[],
  router: Router<RoutedContract>,
  schemas: Schemas,
): JudgedRequest | undefined {
  const wire = toWire(request);
  const judged = judgeTwins(findRoutes(wire, roots, router), wire, schemas);
  if (!judged) return undefined;
  // A script cannot read a file.
  const isKnown = (fault: RequestFault): boolean => fault.in !== 'body' || request.body?.mode !== 'file';
  return { route: judged.route, findings: judged.faults.filter(isKnown).map(toRequestFinding) };
}

/** The path of a root stands for the spec's base path, as far as it is not the start of the operation's own. */
function findRoutes(
  { method, path }: WireRequest,
  roots: string[],
  router: Router<RoutedContract>,
): Match<RoutedContract>[] {
  const segments = path.split('/').filter(Boolean);
  const depths = roots.map((root) => {
    const own = splitUrl(root).path.split('/').filter(Boolean);
    return own.every((segment, index) => segment === segments[index]) ? own.length : 0;
  });
  for (let depth = Math.max(0, ...depths); depth >= 0; depth--) {
    const found = router.find(method, path.replace(new RegExp(`^(/+[^/]+){${depth}}`), ''));
    if (found.length > 0) return found;
  }
  return [];
}

function toWire({ method, url, headers: list, body }: PmRequest): WireRequest {
  const { path, query = '' } = splitUrl(url.toString());
  const fields = enabled(list);
  const headers = Object.fromEntries(fields.map(({ key }) => [key.toLowerCase(), headerValue(fields, key)]));
  const text = bodyText(body);
  if (text && body?.mode === 'formdata') headers['content-type'] = `multipart/form-data; boundary=${BOUNDARY}`;
  // Postman adds this one only as it sends.
  if (text && body?.mode === 'urlencoded') headers['content-type'] ??= 'application/x-www-form-urlencoded';
  return { method, path, query, headers, body: text };
}

function bodyText(body: PmRequest['body']): string {
  if (!body || body.disabled) return '';
  if (body.mode === 'urlencoded') {
    const pairs = enabled(body.urlencoded).map(({ key, value }) => [key, toText(value ?? '')].map(escapeComponent));
    return pairs.map((pair) => pair.join('=')).join('&');
  }
  if (body.mode === 'formdata') {
    const parts = enabled(body.formdata).map(({ key, value, type }) => ({
      key: `Content-Disposition: form-data; name="${key.replace(/["\r\n]/g, escapeComponent)}"`,
      value: type === 'file' ? 'a file' : (value ?? ''),
    }));
    return parts.length > 0 ? joinParts(parts, BOUNDARY) : '';
  }
  if (body.mode === 'graphql') {
    const { query, operationName, variables } = body.graphql ?? {};
    return stringifyJson({ query, operationName, variables: tryParseJson(variables ?? '') });
  }
  return body.mode === 'raw' ? toText(body.raw ?? '') : '';
}

function toRequestFinding(fault: RequestFault): Finding {
  const finding: Finding = { ...toFinding('body', fault), side: 'request' };
  if (fault.name === undefined) return finding;
  const at = fault.name + toJsonPath(fault.keys).slice(1);
  return { ...finding, part: fault.in === 'header' ? 'header' : 'parameter', at, keys: undefined };
}
