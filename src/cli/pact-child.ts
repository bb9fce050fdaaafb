// Pact's native verifier, in a process of its own: it prints past Node's streams, and obeys variables that it must not.
// Its first message is empty if it is ready, or else an error. Then it answers each pact with the verifier's report.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const send = (message: string): unknown => process.connected && process.send?.(message);
const sendError = (error: unknown): unknown => send((error as Error).message);
const dir = mkdtempSync(join(tmpdir(), 'waybill-pact-'));

// Ctrl-C reaches the whole process group, but the current interaction must finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => {
  rmSync(dir, { recursive: true, force: true });
  // `exit` would wait for the verifier's thread.
  process.kill(process.pid, 'SIGKILL');
});

try {
  // The package's own `Verifier` puts a proxy before this one, which rewrites bodies and refuses those over 100 kB.
  const { default: core } = createRequire(process.argv[2] as string)('@pact-foundation/pact-core');
  const verify = async ({ pact, options }: { pact: string; options: object }): Promise<string> => {
    const file = join(dir, 'pact.json');
    writeFileSync(file, pact);
    return core.verifyPacts({ ...options, pactUrls: [file] });
  };
  process.on('message', (task: Parameters<typeof verify>[0]) => verify(task).then(send, sendError));
  send('');
} catch (error) {
  sendError(error);
}
