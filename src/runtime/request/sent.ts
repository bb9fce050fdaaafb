// Judges the request that was sent against the spec.
import {
  encodeForm,
  encodeGraphql,
  encodeMultipart,
  formDataHead,
  splitUrl,
  toJsonPath,
  toText,
} from '../../core/index.js';
import type { Finding } from '../../model/index.js';
import {
  type RouteMatch,
  type RequestFault,
  type Router,
  type Schemas,
  type WireRequest,
  judgeTwins,
} from '../../schema/index.js';
import { type HostRequest, headersByName } from '../host.js';
import { toFinding } from '../reply/index.js';
import type { RoutedContract } from '../types.js';
import { escapePartName } from './escape.js';

export interface JudgedRequest {
  route: RoutedContract;
  findings: Finding[];
}

const BOUNDARY = 'waybill-part';

/** Undefined if no operation fits. `roots` are the URLs that the request may have been written under. */
export function judgeSent(
  request: HostRequest,
  roots: string[],
  router: Router<RoutedContract>,
  schemas: Schemas,
): JudgedRequest | undefined {
  const wire = toWire(request);
  const judged = judgeTwins(findRoutes(wire, roots, router), wire, schemas);
  if (!judged) return undefined;
  // The runtime cannot read a file, so it cannot judge a body that is one.
  const isKnown = (fault: RequestFault): boolean => fault.in !== 'body' || request.body?.mode !== 'file';
  return { route: judged.route, findings: judged.faults.filter(isKnown).map(toRequestFinding) };
}

/**
 * A root's path may be the spec's base path, or may include the start of the operation's own path. So all of it is
 * taken off the request's path at first, and then ever less.
 */
function findRoutes(
  { method, path }: WireRequest,
  roots: string[],
  router: Router<RoutedContract>,
): RouteMatch<RoutedContract>[] {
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

function toWire({ method, url, headers: fields, body }: HostRequest): WireRequest {
  const { path, query = '' } = splitUrl(url);
  const headers = headersByName(fields);
  const text = bodyText(body);
  if (text && body?.mode === 'formdata') headers['content-type'] = `multipart/form-data; boundary=${BOUNDARY}`;
  // Postman adds this one only as it sends.
  if (text && body?.mode === 'urlencoded') headers['content-type'] ??= 'application/x-www-form-urlencoded';
  return { method, path, query, headers, body: text };
}

function bodyText(body: HostRequest['body']): string {
  if (!body || body.mode === 'file') return '';
  if (body.mode === 'raw') return body.raw;
  if (body.mode === 'graphql') return encodeGraphql(body.graphql);
  if (body.mode === 'urlencoded') return encodeForm(body.fields.map(({ key, value }) => [key, toText(value ?? '')]));
  const parts = body.fields.map(({ key, value, type }) => ({
    head: formDataHead(escapePartName(key)),
    content: type === 'file' ? 'a file' : (value ?? ''),
  }));
  return parts.length > 0 ? encodeMultipart(parts, BOUNDARY) : '';
}

function toRequestFinding(fault: RequestFault): Finding {
  const finding: Finding = { ...toFinding('body', fault), side: 'request' };
  if (fault.name === undefined) return finding;
  const at = fault.name + toJsonPath(fault.keys).slice(1);
  return { ...finding, part: fault.in === 'header' ? 'header' : 'parameter', at, keys: undefined };
}
