// Ends a stream that does not end by itself, so that Newman takes what has come for the whole reply.
import type { IncomingMessage } from 'node:http';
import { type StreamKind, streamKind } from '../../core/index.js';
import { CUT_HEADER } from '../../runtime/index.js';
import type { LiveResponse, LiveTransfer } from './internals.js';
import { startTimer } from './timer.js';

/** A server may give up its work when the client hangs up, so a request that is no GET gets longer. */
const USUAL_MS = { read: 5000, write: 10_000 };

/** A flood of small items takes far longer to judge than to receive. */
const MAX_ITEMS = 200_000;

const END_OF_ITEM: Record<StreamKind, RegExp> = { events: /\n\r?\n|\r\r/g, lines: /\n/g, sequence: /\n/g };

/** How long each stream was listened to. A body's bytes are all that a transfer and Newman's response have in common. */
const cutBodies = new WeakMap<Buffer, number>();

export function wasCut({ stream }: LiveResponse): boolean {
  return stream !== undefined && cutBodies.has(stream);
}

/** The time until the cut is waybill's choice, so the server is charged only with that until its headers. */
export function discountListening(response: LiveResponse): void {
  const listenedMs = response.stream && cutBodies.get(response.stream);
  if (listenedMs) response.responseTime = Math.max(0, response.responseTime - listenedMs);
}

/** Tells the scripts, wherever they run. */
export function markIfCut(response: LiveResponse): void {
  if (wasCut(response)) response.headers.add({ key: CUT_HEADER, value: 'true' });
}

export interface WatchedStream {
  /** Whether the reply is a stream that may be cut off. */
  isOpen(): boolean;
  /** Whether it is one, and an item of it has come whole. */
  hasItem(): boolean;
  /** It is called before the chunk is added to the body. */
  note(chunk: Buffer): void;
  cut(): void;
  close(): void;
}

export function watchStream(transfer: LiveTransfer, limitMs: number | undefined): WatchedStream {
  let open: { endOfItem: RegExp; items: number; since: number; stopTimer(): void } | undefined;

  function close(): void {
    open?.stopTimer();
    open = undefined;
  }

  function cut(): void {
    const listenedMs = open ? Math.round(performance.now() - open.since) : 0;
    transfer.prependOnceListener('complete', (_, body: Buffer) => cutBodies.set(body, listenedMs));
    // The transfer now puts the body together and completes, which closes the connection.
    transfer.emit('end');
  }

  function note(chunk: Buffer): void {
    if (!open) return;
    if (open.items >= MAX_ITEMS) cut();
    else open.items += chunk.toString('latin1').match(open.endOfItem)?.length ?? 0;
  }

  transfer.once('response', ({ headers }: IncomingMessage) => {
    const kind = streamKind(headers['content-type'] ?? '');
    // A reply that tells its length will end.
    if (!kind || limitMs === 0 || headers['content-length'] !== undefined) return;
    const ms = limitMs ?? (transfer.method === 'GET' ? USUAL_MS.read : USUAL_MS.write);
    open = { endOfItem: END_OF_ITEM[kind], items: 0, since: performance.now(), stopTimer: startTimer(ms, cut) };
  });

  return { isOpen: () => open !== undefined, hasItem: () => (open?.items ?? 0) > 0, note, cut, close };
}
