import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { findOperation, readInput } from './contract.js';
import { DRIFTS } from './drifts.js';
import { HOUSE_RULES } from './house-rules.js';
import { READER, createMarket } from './market.js';
import { Refusal } from './refusal.js';

/**
 * Starts the sample API on loopback, by default on a free port. With `drift`, it breaks its contract.
 * With `picky`, it demands more than its spec says.
 */
export async function startSampleApi({ port = 0, drift = false, picky = false } = {}) {
  const { state, users, handlers } = createMarket();

  async function answer(request) {
    const url = new URL(`http://127.0.0.1${request.url}`);
    const operation = findOperation(request.method, url.pathname);
    const token = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (operation.needsToken && !users.has(token)) {
      throw new Refusal(401, 'Log in, and send the token as a bearer token.', { 'www-authenticate': 'Bearer' });
    }
    const drifts = DRIFTS.filter(({ operationId }) => drift && operationId === operation.id);
    const { isOpen, rewrite, handle = handlers[operation.id], change = (body) => body } = Object.assign({}, ...drifts);
    const isWrite = operation.needsToken && operation.method !== 'GET';
    if (isWrite && users.get(token) === READER && !isOpen) throw new Refusal(403, 'This user may only read.');
    const sent = { url, contentType: request.headers['content-type'], text: await text(request) };
    const input = readInput(operation, sent, rewrite);
    if (picky) HOUSE_RULES[operation.id]?.(input, sent);
    return { status: operation.status, body: change(handle(input, state)) };
  }

  const server = createServer(async (request, response) => {
    const {
      status = 500,
      headers,
      body,
    } = await answer(request).catch((error) => ({ ...error, body: { message: error.message } }));
    response.writeHead(status, { ...headers, ...(body && { 'content-type': 'application/json' }) });
    response.end(JSON.stringify(body));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    snapshot: () => structuredClone(state),
    stop: () => server.close().closeAllConnections(),
  };
}
