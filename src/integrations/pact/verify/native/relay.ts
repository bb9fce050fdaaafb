// All that the native verifier talks to. It sees no credential and no other host, and every exchange is on record.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { type JsonObject, stringifyJson } from '../../../../core/index.js';
import { type WireReply, type WireRequest, pairsOf } from '../wire.js';

/** The verifier would follow a redirect, so it gets the target under this name, in the reply and in the pact. */
export const HIDDEN_LOCATION = 'x-waybill-location';

export const isRedirect = (status: unknown): boolean => [301, 302, 303, 307, 308].includes(Number(status));

/** The other side of one interaction. */
export interface Counterpart {
  /** For the pact's `ProviderState` generators. */
  values: JsonObject;
  /** Without a reply, the connection is cut. */
  answer(request: WireRequest): Promise<WireReply | undefined>;
}

export interface Relay {
  port: number;
  statePath: string;
  serve(counterpart: Counterpart | undefined): void;
  close(): void;
}

export async function startRelay(): Promise<Relay> {
  const statePath = `/${randomUUID()}`;
  let current: Counterpart | undefined;

  async function answer(message: IncomingMessage): Promise<WireReply | undefined> {
    const { method = 'GET', url: path = '/', rawHeaders } = message;
    const body = await buffer(message);
    if (path === statePath) {
      const values = Buffer.from(stringifyJson(current?.values ?? {}));
      return { status: 200, headers: [['content-type', 'application/json']], body: values };
    }
    // One request for each interaction: no other program of this machine gets to borrow the credentials.
    const counterpart = current;
    current = undefined;
    return counterpart?.answer({ method, path, headers: pairsOf(rawHeaders), body });
  }

  const server = createServer({ maxHeaderSize: 1 << 20 }, async (message, response) => {
    try {
      const reply = await answer(message);
      if (!reply) return void response.destroy();
      const headers = reply.headers
        .filter(([name]) => !/^transfer-encoding$/i.test(name))
        .map(([name, value]) => [isRedirect(reply.status) && /^location$/i.test(name) ? HIDDEN_LOCATION : name, value]);
      response.writeHead(reply.status, headers.flat()).end(reply.body);
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    statePath,
    serve: (counterpart) => (current = counterpart),
    close: () => server.close().closeAllConnections(),
  };
}
