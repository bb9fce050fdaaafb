import { type IncomingMessage, METHODS, STATUS_CODES, type Server, type ServerResponse, createServer } from 'node:http';
import type { Duplex } from 'node:stream';
import { HEADER_NAME, type TextPair, escapeComponent, listenOn } from '../../core/index.js';
import type { WireRequest } from '../../schema/index.js';
import { type MockReply, type Responder, mockError } from './answer.js';

export const MAX_BODY_BYTES = 10 * 1024 * 1024;

/** These headers of a saved example describe the transfer in which it was recorded, so they are not sent. */
const TRANSFER_HEADER =
  /^(?:content-(?:length|encoding)|transfer-encoding|connection|keep-alive|trailer|upgrade|access-control-.*)$/i;

const KNOWN_CHARSET = /;\s*charset="?(utf-16(?:le|be)?|iso-8859-1|windows-1252)\b/i;

interface MockOptions {
  host: string;
  port: number;
  /** Gets one line for each request. It holds no query and no value, as those may be secrets. */
  log(line: string): void;
}

export async function startMock(respond: Responder, options: MockOptions): Promise<{ url: string; server: Server }> {
  const { host, port, log } = options;
  const server = createServer(async (message, response) => {
    const request = readHead(message);
    const answer = await answerTo(message, request, respond).catch((error: Error) =>
      mockError(500, 'mock-failed', `The mock failed: ${error.message}`),
    );
    log(`${request.method} ${request.path} ${answer.status} ${answer.note}`);
    send(answer, request, response);
  });
  server.on('clientError', refuseUnreadable);
  return { server, url: await listenOn(server, host, port) };
}

/** Node's parser knows a fixed list of methods, and `additionalOperations` may name any other. */
function refuseUnreadable({ code }: NodeJS.ErrnoException, socket: Duplex): void {
  if (!socket.writable) return void socket.destroy();
  const { status, headers, body } =
    code === 'HPE_INVALID_METHOD'
      ? mockError(501, 'unknown-method', 'The mock cannot serve this method', { available: METHODS })
      : mockError(
          code === 'HPE_HEADER_OVERFLOW' ? 431 : 400,
          'unreadable-request',
          `The request cannot be read: ${code}`,
        );
  const fields = [...headers, ['Connection', 'close']].map((header) => `${header.join(': ')}\r\n`);
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${fields.join('')}\r\n${body}`, () => socket.destroy());
}

function readHead({ method = 'GET', url = '/', headers }: IncomingMessage): WireRequest {
  const [path = '/', query = ''] = url.split(/\?(.*)/s, 2);
  const texts = Object.entries(headers).map(([name, value]) => [name, asUtf8(String(value))]);
  return { method, path, query, headers: Object.fromEntries(texts), body: '' };
}

/** Node reads header bytes as Latin-1, which browsers send. Other clients send UTF-8. */
function asUtf8(value: string): string {
  const decoded = Buffer.from(value, 'latin1').toString();
  return decoded.includes('\ufffd') ? value : decoded;
}

async function answerTo(message: IncomingMessage, request: WireRequest, respond: Responder): Promise<MockReply> {
  if (isPreflight(request)) return { status: 204, headers: [], body: '', note: 'CORS preflight' };
  const chunks: Buffer[] = [];
  let size = 0;
  // The excess is read and dropped: a client that is cut off in mid-upload never sees the reply.
  for await (const chunk of message as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (size > MAX_BODY_BYTES) return mockError(413, 'body-too-large', `A body may have ${MAX_BODY_BYTES} bytes at most`);
  // Any other charset is read as UTF-8.
  const charset = KNOWN_CHARSET.exec(request.headers['content-type'] ?? '')?.[1];
  return respond({ ...request, body: new TextDecoder(charset).decode(Buffer.concat(chunks)) });
}

function isPreflight({ method, headers }: WireRequest): boolean {
  return method === 'OPTIONS' && headers['access-control-request-method'] !== undefined;
}

function corsHeaders(request: WireRequest, exposed: string[]): TextPair[] {
  const {
    origin,
    'access-control-request-method': method = '',
    'access-control-request-headers': asked,
  } = request.headers;
  const headers = {
    'Access-Control-Allow-Origin': origin ?? '*',
    'Access-Control-Allow-Credentials': origin && 'true',
    Vary: 'Origin',
    ...(isPreflight(request)
      ? { 'Access-Control-Allow-Methods': method, 'Access-Control-Allow-Headers': asked }
      : { 'Access-Control-Expose-Headers': [...new Set(exposed)].join(', ') }),
  };
  return Object.entries(headers).filter((header): header is TextPair => Boolean(header[1]));
}

function send({ status, headers, body }: MockReply, request: WireRequest, response: ServerResponse): void {
  const kept = headers.filter(([name]) => HEADER_NAME.test(name) && !TRANSFER_HEADER.test(name));
  const exposed = kept.map(([name]) => name);
  for (const [name, value] of [...kept, ...corsHeaders(request, exposed)]) {
    response.appendHeader(name, value.replace(/[^ -~]+/g, escapeComponent));
  }
  response.statusCode = status;
  if ([204, 205, 304].includes(status)) response.end();
  else response.setHeader('Content-Length', Buffer.byteLength(body)).end(body);
}
