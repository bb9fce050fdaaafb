import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { InputError } from './diagnostic.js';

/** Starts a server where `--host` and `--port` say, and gives its URL. */
export async function listenOn(server: Server, host: string, port: number): Promise<string> {
  await once(server.listen(port, host), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    const isTaken = code === 'EADDRINUSE';
    throw new InputError({
      code: 'cannot-listen',
      message: isTaken ? `Port ${port} of ${host} is in use` : `Cannot listen on ${host}, port ${port} (${code})`,
      hint: isTaken ? 'Pass another --port, or --port 0 for any free one.' : 'Check --host and --port.',
    });
  });
  const bound = server.address() as AddressInfo;
  return `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`;
}
