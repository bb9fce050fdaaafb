// Needs openssl, for a certificate that is new in each run.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { expect, it, onTestFinished } from 'vitest';
import { setUp } from '../test/integrations/pact/verify/harness.js';
import { interaction } from '../test/support/pacts.js';

it("checks the provider's certificate, and shows its own", async () => {
  const { project, command } = await setUp([interaction('/a')]);
  const make = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', `${make} -keyout key.pem -out cert.pem`.split(' '), { cwd: project.dir, stdio: 'ignore' });
  const [key, cert] = ['key.pem', 'cert.pem'].map(project.read);
  const server = createServer({ key, cert, ca: cert, requestCert: true }, (_, response) =>
    response.setHeader('content-type', 'application/json').end('{"id":1}'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const target = ['--pact', 'pact.json', '--base-url', `https://127.0.0.1:${server.address().port}`];
  const verify = (...args) =>
    command([...target, '--ssl-client-cert', 'cert.pem', '--ssl-client-key', 'key.pem', ...args]);

  expect((await verify()).results[0].reason).toContain('the TLS handshake failed');
  expect((await verify('--ssl-extra-ca-certs', 'cert.pem')).code).toBe(0);
  expect((await verify('--insecure')).code).toBe(0);
});
