import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { tryParseJson } from '../../src/core/index.js';

/**
 * A loopback server for the length of one test.
 * `answer(request)` gives `{ status, headers, json | body }`, or 'hang up' to cut the connection.
 */
export async function startServer(answer) {
  const seen = [];
  const server = createServer(async (message, response) => {
    const bytes = await buffer(message).catch(() => Buffer.alloc(0));
    const { pathname, searchParams } = new URL(`http://127.0.0.1${message.url}`);
    const { method, url, headers } = message;
    const body = bytes.toString();
    const request = {
      method,
      url,
      headers,
      path: pathname,
      query: searchParams,
      bytes,
      body,
      json: tryParseJson(body),
    };
    seen.push(request);
    const reply = await answer(request);
    if (reply === 'hang up') return response.destroy();
    response.statusCode = reply.status ?? 200;
    if ('json' in reply) response.setHeader('content-type', 'application/json');
    for (const [name, value] of Object.entries(reply.headers ?? {})) response.setHeader(name, value);
    response.end('json' in reply ? JSON.stringify(reply.json) : reply.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    seen,
    routes: () => seen.map(({ method, path }) => `${method} ${path}`),
  };
}
