// Sees to it that every request ends, whatever the server does: in time, and with a reply that fits in memory.
// Newman's options cannot: its timeout counts only silence, and its agents are not used behind a proxy.
import type { ClientRequest, IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { formatSize } from '../../config/index.js';
import type { LiveTransfer } from './internals.js';
import { loadNewman } from './load.js';
import { watchStream } from './streams.js';
import { startTimer } from './timer.js';

export interface TransferLimits {
  /** For a whole reply, with its redirects. 0 waits for ever. */
  timeoutMs: number;
  /** Of a body after decompression. */
  maxBytes: number;
  /** For a stream, from its headers on. 0 never cuts one off. */
  streamMs?: number;
}

let isWatching = false;

/** Gives the `requestAgents` option of a run with these limits, since Newman hands that on to each of its requests. */
export function limitTransfers(limits: TransferLimits): object {
  if (!isWatching) watchTransfers();
  isWatching = true;
  return { waybillLimits: limits };
}

function watchTransfers(): void {
  const { prototype } = loadNewman().Transfer;
  const { start } = prototype;
  const started = new WeakSet<LiveTransfer>();
  prototype.start = function (this: LiveTransfer) {
    const limits = this.agents?.waybillLimits as TransferLimits | undefined;
    // A transfer starts again for each redirect.
    if (limits && !started.has(this)) watch(this, limits);
    started.add(this);
    start.call(this);
  };
}

function watch(transfer: LiveTransfer, { timeoutMs, maxBytes, streamMs }: TransferLimits): void {
  const stream = watchStream(transfer, streamMs);

  function fail(code: string, message: string): void {
    // A script gets only the enumerable fields of an error.
    transfer.emit('error', Object.assign(new Error(), { code, message }));
    transfer.abort();
  }

  function expire(): void {
    if (stream.isOpen()) stream.cut();
    else fail('ETIMEDOUT', `no whole reply in ${timeoutMs} ms`);
  }
  const stopTimer = timeoutMs > 0 ? startTimer(timeoutMs, expire) : undefined;

  let bytes = 0;
  // The only listener so far parses server-sent events, which nobody reads, in quadratic time.
  transfer.removeAllListeners('data').on('data', (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes <= maxBytes) stream.note(chunk);
    else if (stream.hasItem()) stream.cut();
    else fail('REPLY_TOO_LARGE', `over the limit of ${formatSize(maxBytes)}; see --max-reply-size`);
  });

  const replies: IncomingMessage[] = [];
  transfer.on('request', (request: ClientRequest) => {
    refuseOtherProtocols(request);
    request.on('response', (reply) => replies.push(reply));
  });
  function finish(): void {
    stopTimer?.();
    stream.close();
    // A few compressed bytes that have already arrived may unpack to gigabytes.
    transfer.responseContent?._stream?.destroy();
    transfer.responseContent?.destroy();
    // Nobody waits for the body of a redirect, which may be endless.
    for (const reply of replies) if (!reply.complete) reply.destroy();
  }
  transfer.once('complete', finish).once('error', finish);
}

/** A reply that switches protocols is judged like any other, and its connection is not used again. */
function refuseOtherProtocols(request: ClientRequest): void {
  function asReply(reply: IncomingMessage, socket: Duplex): void {
    socket.destroy();
    request.emit('response', reply);
  }
  // Without a listener, Node drops the connection and tells nobody.
  request.on('upgrade', asReply).on('connect', asReply);
  request.on('response', ({ statusCode }) => {
    if (statusCode === 101) request.shouldKeepAlive = false;
  });
}
