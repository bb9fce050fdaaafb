import { createServer } from 'node:http';
import { listenOn } from '../../../core/index.js';
import { statusPage } from '../page/index.js';
import type { RunRecord, Status } from '../types.js';
import { createMetrics } from './metrics.js';

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  'x-content-type-options': 'nosniff',
};

export interface StatusServer {
  url: string;
  countRun(run: RunRecord): void;
  close(): void;
}

type PageReply = [status: number, type: string, body: string];

export async function serveStatus(status: () => Status, host: string, port: number): Promise<StatusServer> {
  const { registry, countRun } = createMetrics(status);

  async function answer(method = '', url = ''): Promise<PageReply> {
    if (!['GET', 'HEAD'].includes(method)) return [405, 'text/plain', 'Only GET is served.\n'];
    const [path] = url.split('?');
    if (path === '/') return [200, 'text/html; charset=utf-8', statusPage(status(), Date.now())];
    if (path === '/metrics') return [200, registry.contentType, await registry.metrics()];
    if (path !== '/healthz') return [404, 'text/plain', 'There are /, /healthz and /metrics.\n'];
    return Date.now() <= status().dueBy ? [200, 'text/plain', 'ok\n'] : [503, 'text/plain', 'behind schedule\n'];
  }

  const server = createServer(async ({ method, url }, response) => {
    const [code, type, body] = await answer(method, url).catch((error): PageReply => [500, 'text/plain', `${error}\n`]);
    response.writeHead(code, { ...HEADERS, 'content-type': type, allow: 'GET, HEAD' }).end(body);
  });
  return {
    url: await listenOn(server, host, port),
    countRun,
    close: () => server.close().closeAllConnections(),
  };
}
