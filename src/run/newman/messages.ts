// Turns Newman's requests and responses into those of a Result.
import { isUtf8 } from 'node:buffer';
import {
  type Json,
  bodyKind,
  boundaryOf,
  cached,
  encodeForm,
  encodeGraphql,
  encodeMultipart,
  formDataHead,
  toText,
} from '../../core/index.js';
import { type Message, type ReceivedReply, type SentRequest, headerOf } from '../../model/index.js';
import type { LiveFormPart, LiveList, LiveProperty, LiveRequest, LiveResponse } from './internals.js';
import { wasCut } from './streams.js';

type Headers = Message['headers'];

/** A result is copied between threads and searched for secrets, which takes many times the memory of its body. */
const LONGEST_BODY = 8_000_000;

export function toSentRequest(request: LiveRequest): SentRequest {
  const headers = pairsOf(request.headers);
  const body = bodyOf(request, headers) || undefined;
  const bytes = Number(headerOf(headers, 'content-length')) || Buffer.byteLength(body ?? '');
  return { method: request.method, url: request.url.toString(), headers, body, bytes };
}

export function toReceivedReply(response: LiveResponse): ReceivedReply {
  const headers = pairsOf(response.headers);
  const bytes = response.stream ?? Buffer.alloc(0);
  // Servers label text as binary and binary as text, so the bytes decide. A text label only admits other charsets.
  const isLabelledText = ['json', 'text', 'form'].includes(bodyKind(headerOf(headers, 'content-type') ?? ''));
  const text = isLabelledText || isUtf8(bytes) ? replyText(response) : undefined;
  const body = text && !text.includes('\0') ? text : undefined;
  const { code: status, responseTime: latencyMs } = response;
  const reply = {
    status,
    latencyMs,
    headers,
    body,
    bytes: bytes.length,
    ...(wasCut(response) && { unfinished: true }),
  };
  return body && body.length > LONGEST_BODY ? { ...reply, body: body.slice(0, LONGEST_BODY), cut: true } : reply;
}

const replyTexts = new WeakMap<LiveResponse, string>();

/** Each call of `text` would make another copy. */
export function replyText(response: LiveResponse): string {
  return cached(replyTexts, response, () => decode(response));
}

/** Newman is slow to find out that a reply names no other charset than UTF-8. */
function decode(response: LiveResponse): string {
  const types = response.headers.all().filter(({ key }) => key?.toLowerCase() === 'content-type');
  const isUsual = types.every(({ value }) => !/charset(?!=utf-8$)/i.test(String(value)));
  return (isUsual ? response.stream?.toString().replace(/^\uFEFF/, '') : response.text()) ?? '';
}

function bodyOf({ body }: LiveRequest, headers: Headers): string | undefined {
  if (!body || body.disabled) return undefined;
  if (body.mode === 'raw') return textOf(body.raw);
  if (body.mode === 'urlencoded') return encodeForm(pairsOf(body.urlencoded));
  if (body.mode === 'formdata') return multipartOf(body.formdata?.all() ?? [], headers);
  return body.mode === 'graphql' && body.graphql ? encodeGraphql(body.graphql) : undefined;
}

/** The parts as they were sent, without the content of files. */
function multipartOf(fields: LiveFormPart[], headers: Headers): string {
  const boundary = boundaryOf(headerOf(headers, 'content-type') ?? '') ?? 'boundary';
  const parts = fields
    .filter(({ disabled }) => !disabled)
    .map(({ key, value, type, src, fileName }) =>
      type === 'file'
        ? { head: formDataHead(String(key), String(src ?? '')), content: '' }
        : { head: formDataHead(String(key), fileName), content: textOf(value) },
    );
  return parts.length > 0 ? encodeMultipart(parts, boundary) : '';
}

function pairsOf(fields: LiveList<LiveProperty> | undefined): Headers {
  const enabled = (fields?.all() ?? []).filter(({ key, disabled }) => key && !disabled);
  return enabled.map(({ key, value }) => [String(key), textOf(value)]);
}

function textOf(value: unknown): string {
  return toText((value ?? '') as Json);
}
