import { type ClientOptions, InputError, ServiceError, print } from '../../core/index.js';
import { type ReporterContext, formatDuration } from '../../report/index.js';

/** Prints one line to standard error, with the destination's name in front. */
export type Say = (text: string) => void;

/** In milliseconds. What is not set is left to the HTTP client. */
export interface RetryOptions {
  timeout?: number;
  retries?: number;
  backoff?: number;
  rateLimitWaits?: number;
}

/** For the check before the run, which must not hold the tests up. */
export const NO_RETRIES: RetryOptions = { retries: 0, rateLimitWaits: 0, timeout: 30_000 };

export function sayAs(name: string, { host }: ReporterContext): Say {
  return (text) => print(host.err, `${name}: ${text}`);
}

export function sayOnce(say: Say): Say {
  const said = new Set<string>();
  return (text) => {
    if (!said.has(text)) say(text);
    said.add(text);
  };
}

/** The options of an HTTP client that retries in this way, and says when it waits. */
export function retrying(
  { timeout, retries, backoff, rateLimitWaits }: RetryOptions,
  say: Say,
): Pick<ClientOptions, 'timeoutMs' | 'retries' | 'backoffMs' | 'rateLimitWaits' | 'onWait'> {
  const onWait = (reason: string, ms: number): void => say(`trying again in ${formatDuration(ms)} (${reason})`);
  return { timeoutMs: timeout, retries, backoffMs: backoff, rateLimitWaits, onWait };
}

export function unexpectedReply(service: string, path: string): ServiceError {
  return new ServiceError(`${service} gave an unexpected reply to ${path}`, 200);
}

/**
 * Checks the settings by reading from the service. A refusal is bad input, and `suspect` names the setting to look at.
 * An outage or maintenance (409) only gives a warning: the tests can run, and delivery can be repeated later.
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
