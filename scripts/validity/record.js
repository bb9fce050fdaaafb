// Runs a spec's collection against its mock, through a loopback proxy that keeps each request.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, request as send } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { run } from '../../dist/index.js';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Logs in nowhere and follows no redirect, so nothing leaves the machine. */
export async function recordRun(spec, only, auth) {
  const cwd = mkdtempSync(join(tmpdir(), 'waybill-validity-'));
  const options = { cwd, env: {}, stdio: ['ignore', 'pipe', 'ignore'] };
  const mock = spawn(process.execPath, [CLI, 'mock', '--spec', spec, '--port', '0'], options);
  const mockPort = Promise.race([once(mock.stdout, 'data'), once(mock, 'exit')]).then(
    ([line]) => /:(\d+)\n/.exec(String(line))?.[1],
  );
  const seen = [];
  const proxy = createServer(async (message, response) => {
    const { method, url, headers } = message;
    const body = await buffer(message);
    seen.push({ method, url, headers, body });
    const port = await mockPort;
    if (!port) return response.destroy();
    send({ host: '127.0.0.1', port, method, path: url, headers }, (reply) => {
      const location = reply.headers.location && { location: baseUrl };
      reply.pipe(response.writeHead(reply.statusCode, { ...reply.headers, ...location }));
    })
      .on('error', () => response.destroy())
      .end(body);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const baseUrl = `http://127.0.0.1:${proxy.address().port}`;

  try {
    const results = [];
    const settings = { spec, only, auth, baseUrl, disposable: true, ignoreRedirects: true, reporters: ['json'] };
    await run({ ...settings, host: { cwd, env: {} }, onResult: (result) => results.push(result) });
    const requests = results.flatMap(({ request, operation, role }) => {
      const index = seen.findIndex(({ method, url }) => method === request?.method && samePath(url, request.url));
      const [sent] = index < 0 ? [] : seen.splice(index, 1);
      return sent && operation ? { ...sent, operation: operation.key, role } : [];
    });
    // A record that setup makes again for each folder would count many times.
    const firsts = requests.filter(
      ({ operation }, at) => requests.findIndex((one) => one.operation === operation) === at,
    );
    return {
      requests: firsts,
      notSent: only.filter((key) => !firsts.some(({ operation }) => operation === key)).length,
    };
  } finally {
    mock.kill();
    proxy.close().closeAllConnections();
    rmSync(cwd, { recursive: true, force: true });
  }
}

function samePath(target, url) {
  return new URL(`http://127.0.0.1${target}`).pathname === new URL(url).pathname;
}
