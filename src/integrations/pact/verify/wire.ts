// Requests and replies as bytes, so that what the verifier made is what the provider gets.
import { isUtf8 } from 'node:buffer';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { type RequestOptions, request as httpsRequest } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { type Message, headerOf } from '../../../model/index.js';

export type Headers = Message['headers'];

interface RawMessage {
  headers: Headers;
  body: Buffer;
}

export interface RawRequest extends RawMessage {
  method: string;
  /** With its query. */
  path: string;
}

export interface RawReply extends RawMessage {
  status: number;
}

export interface ConnectionOptions extends Pick<
  RequestOptions,
  'rejectUnauthorized' | 'ca' | 'cert' | 'key' | 'passphrase'
> {
  /** 0 waits for ever. */
  timeoutMs: number;
}

export function pairsOf(raw: string[]): Headers {
  return raw.flatMap((name, at): Headers => (at % 2 === 0 ? [[name, raw[at + 1] ?? '']] : []));
}

/** Each of `others` replaces the headers of its name. */
export function withHeaders(headers: Headers, others: Headers): Headers {
  return [...headers.filter(([name]) => headerOf(others, name.toLowerCase()) === undefined), ...others];
}

export async function send(
  origin: string,
  request: RawRequest,
  { timeoutMs, ...tls }: ConnectionOptions,
): Promise<RawReply> {
  const { method, path, headers, body } = request;
  // Node would send an empty POST in chunks, which some servers refuse.
  const isUnsized = /^(POST|PUT|PATCH)$/.test(method) && body.length === 0;
  const lines = withHeaders(headers, isUnsized ? [['content-length', '0']] : []).flat();
  const signal = timeoutMs > 0 ? AbortSignal.timeout(timeoutMs) : undefined;
  const { protocol, hostname, port } = new URL(origin);
  // No keep-alive: a state may restart the provider, and a reused connection would then fail.
  const options = { ...tls, host: hostname.replace(/^\[|\]$/g, ''), port, method, path, signal, agent: false };
  try {
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      (protocol === 'https:' ? httpsRequest : httpRequest)({ ...options, headers: lines }, resolve)
        .on('error', reject)
        .end(body);
    });
    return { status: reply.statusCode ?? 0, headers: pairsOf(reply.rawHeaders), body: await buffer(reply) };
  } catch (error) {
    throw signal?.aborted ? Object.assign(new Error(`waited ${timeoutMs} ms`), { code: 'ETIMEDOUT' }) : error;
  }
}

/** A request or a reply in the form that the journal holds. */
export function toMessage({ headers, body: sent }: RawMessage): Message {
  const body = decoded(sent, headerOf(headers, 'content-encoding'));
  const isText = body.length > 0 && isUtf8(body) && !body.includes(0);
  return { headers, body: isText ? body.toString() : undefined, bytes: body.length };
}

function decoded(body: Buffer, encoding: string | undefined): Buffer {
  if (!encoding) return body;
  const decompress = encoding === 'br' ? brotliDecompressSync : unzipSync;
  try {
    return decompress(body, { maxOutputLength: 1 << 27 });
  } catch {
    return body;
  }
}
