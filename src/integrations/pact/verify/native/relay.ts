// The native verifier talks only to this server on loopback. So it sees no credential and no other host, and waybill
// can record every request.
import { randomUUID } from 'node:crypto';
import { type IncomingMessage, createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { type JsonObject, listenOn, stringifyJson } from '../../../../core/index.js';
import { type RawReply, type RawRequest, pairsOf } from '../wire.js';

/** The verifier would follow a redirect, so it gets the target under this name, in the reply and in the pact. */
export const HIDDEN_LOCATION = 'x-waybill-location';

export const isRedirect = (status: unknown): boolean => [301, 302, 303, 307, 308].includes(Number(status));

/** Answers the verifier's requests for one interaction. */
export interface InteractionResponder {
  /** For the pact's `ProviderState` generators. */
  values: JsonObject;
  /** Without a reply, the connection is cut. */
  answer(request: RawRequest): Promise<RawReply | undefined>;
}

interface Relay {
  url: string;
  stateUrl: string;
  serve(responder: InteractionResponder | undefined): void;
  close(): void;
}

export async function startRelay(): Promise<Relay> {
  const statePath = `/${randomUUID()}`;
  let current: InteractionResponder | undefined;

  async function answer(message: IncomingMessage): Promise<RawReply | undefined> {
    const { method = 'GET', url: path = '/', rawHeaders } = message;
    const body = await buffer(message);
    if (path === statePath) {
      const values = Buffer.from(stringifyJson(current?.values ?? {}));
      return { status: 200, headers: [['content-type', 'application/json']], body: values };
    }
    // Relay only one request for each interaction, so that no other local program can use the credentials.
    const responder = current;
    current = undefined;
    return responder?.answer({ method, path, headers: pairsOf(rawHeaders), body });
  }

  const server = createServer({ maxHeaderSize: 1 << 20 }, async (message, response) => {
    try {
      const reply = await answer(message);
      if (!reply) {
        response.destroy();
        return;
      }
      const headers = reply.headers
        .filter(([name]) => !/^transfer-encoding$/i.test(name))
        .map(([name, value]) => [isRedirect(reply.status) && /^location$/i.test(name) ? HIDDEN_LOCATION : name, value]);
      response.writeHead(reply.status, headers.flat()).end(reply.body);
    } catch {
      response.destroy();
    }
  });
  const url = await listenOn(server, '127.0.0.1', 0);
  return {
    url,
    stateUrl: url + statePath,
    serve(responder) {
      current = responder;
    },
    close: () => server.close().closeAllConnections(),
  };
}
