import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { LONGEST_TIMER_MS } from '../../../core/index.js';
import type { Sandbox } from '../internals.js';
import { loadNewman } from '../load.js';
import { SANDBOX_PATCH } from './sandbox-patch.js';

export async function bootSandbox(): Promise<Sandbox> {
  // waybill keeps the time of scripts itself. Given no limit, the sandbox would stop a script after 30 s.
  const sandbox = await promisify(loadNewman().createSandbox)({ timeout: LONGEST_TIMER_MS });
  await new Promise((resolve, reject) => {
    const options = { id: randomUUID(), context: {}, timeout: null };
    sandbox.on('error', reject);
    sandbox.execute(SANDBOX_PATCH, options, (error) => (error ? reject(error) : resolve(undefined)));
  });
  sandbox.removeAllListeners('error');
  return sandbox;
}
