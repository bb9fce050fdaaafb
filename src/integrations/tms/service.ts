import { type ClientOptions, InputError, ServiceError, printable } from '../../core/index.js';
import { type ReporterContext, formatDuration } from '../../report/index.js';

export type Say = (text: string) => void;

/** How patient a client is. */
export type Patience = Pick<ClientOptions, 'timeoutMs' | 'retries' | 'backoffMs' | 'rateLimitWaits'>;

/** For the check before the run, which must not hold the tests up. */
export const IMPATIENT: Patience = { retries: 0, rateLimitWaits: 0, timeoutMs: 30_000 };

export function sayAs(name: string, { host }: ReporterContext): Say {
  return (text) => void host.err.write(`${printable(`${name}: ${text}`)}\n`);
}

export function sayOnce(say: Say): Say {
  const said = new Set<string>();
  return (text) => void (said.has(text) || (said.add(text), say(text)));
}

export function announceWaits(say: Say): ClientOptions['onWait'] {
  return (reason, ms) => say(`trying again in ${formatDuration(ms)} (${reason})`);
}

/**
 * Turns a refusal during `read` into bad input, with the setting that `suspect` names. An outage or maintenance (409)
 * is no reason not to test: delivery can be repeated.
 */
export async function checkByReading(
  read: () => Promise<unknown>,
  { code, say, suspect }: { code: string; say: Say; suspect(status?: number): string },
): Promise<void> {
  try {
    await read();
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    const { isTransient, status, message } = error;
    if (isTransient || status === 429 || status === 409) return say(`the settings could not be checked (${message})`);
    throw new InputError({ code, message, hint: `Check ${suspect(status)}.` });
  }
}
