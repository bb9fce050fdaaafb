import { setTimeout as sleep } from 'node:timers/promises';
import { type Json, stringifyJson, tryParseJson } from './json.js';
import { serverMessage } from './server-message.js';
import { printable } from './terminal.js';

const MAX_BACKOFF_MS = 30_000;

export interface ClientOptions {
  /** The name of the service, for messages. */
  service: string;
  baseUrl: string;
  headers: Record<string, string>;
  timeoutMs?: number;
  /** Tries after the first. A 429 uses up none of them. */
  retries?: number;
  rateLimitWaits?: number;
  /** A longer `Retry-After` is a failure. */
  longestWaitMs?: number;
  /** The first pause, which then doubles. */
  backoffMs?: number;
  /** Whether a reply says that nothing was done, and to come back later. By default, any 429. */
  isBusy?(status: number, body: string): boolean;
  /** Other names of the `Retry-After` header. */
  pauseHeaders?: string[];
  /** Is called with a line about each request. */
  log?(line: string): void;
  /** Is called before each pause, with its reason and its length. */
  onWait?(reason: string, ms: number): void;
  wait?(ms: number): Promise<unknown>;
}

export interface ServiceCall {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Appended to the base URL as it is. */
  path: string;
  body?: object;
  /** Whether a second copy does no harm. True by default, but for POST and PATCH. */
  repeatable?: boolean;
  /** Gives the reply's JSON unparsed, so that `1.0` does not become `1`. */
  asText?: boolean;
  /** Looks up whether a call without a clear answer took effect, and gives its answer if so. If not, it is resent. */
  recover?(): Promise<Json | undefined>;
}

/** Gives the JSON of a 2xx reply, if it has any, or throws `ServiceError`. */
export type Client = (call: ServiceCall) => Promise<Json | undefined>;

type Mask = (text: string) => string;

export class ServiceError extends Error {
  override name = 'ServiceError';

  constructor(
    message: string,
    /** Absent when there was no reply. */
    readonly status?: number,
    readonly retryAfterMs?: number,
    readonly isBusy: boolean = status === 429,
  ) {
    super(message);
  }

  /** The service may or may not have acted, and may do better next time. A 507 says that its storage is full. */
  get isTransient(): boolean {
    return this.status === undefined || this.status === 408 || (this.status >= 500 && this.status !== 507);
  }
}

/** `mask` takes the secrets out of every error message. */
export function createHttpClient(options: ClientOptions, mask: Mask): Client {
  const { retries = 4, rateLimitWaits = 10, backoffMs = 1000, longestWaitMs = 120_000, wait = sleep } = options;

  return async (call) => {
    const repeatable = call.repeatable ?? !['POST', 'PATCH'].includes(call.method);
    let failures = 0;
    let rateLimits = 0;
    for (;;) {
      const outcome = await sendOnce(options, call, mask);
      if (!(outcome instanceof ServiceError)) return outcome;

      const isLimited = outcome.isBusy;
      if (!isLimited && !(outcome.isTransient && (repeatable || call.recover))) throw outcome;
      const tries = isLimited ? rateLimits : failures;
      const pause = outcome.retryAfterMs ?? Math.min(backoffMs * 2 ** tries, MAX_BACKOFF_MS);
      if (tries >= (isLimited ? rateLimitWaits : retries) || pause > longestWaitMs) throw outcome;

      if (isLimited) rateLimits++;
      else failures++;

      options.onWait?.(outcome.message, pause);
      await wait(pause);
      const recovered = failures === 0 ? undefined : await call.recover?.();
      if (recovered !== undefined) return recovered;
    }
  };
}

async function sendOnce(
  options: ClientOptions,
  { method, path, body, asText }: ServiceCall,
  mask: Mask,
): Promise<Json | undefined | ServiceError> {
  const { service, baseUrl, headers, timeoutMs = 30_000 } = options;
  const route = `${method} ${path}`.trim();
  const isJson = body !== undefined && !(body instanceof FormData);
  try {
    const response = await fetch(baseUrl + path, {
      method,
      headers: { accept: 'application/json', ...(isJson && { 'content-type': 'application/json' }), ...headers },
      body: isJson ? stringifyJson(body) : body,
      // Following a redirect would carry the credentials to another host.
      redirect: 'manual',
      signal: AbortSignal.timeout(timeoutMs),
    });
    const text = await response.text();
    options.log?.(`${route} → ${response.status}`);
    // A proxy's login page has status 200 too.
    const json = tryParseJson(text);
    if (response.ok && (json !== undefined || text.trim() === '')) return asText ? text : json;
    const said = response.ok ? 'its reply is not JSON' : serverMessage(mask(text)).text;
    const message = `${service} answered ${response.status} to ${route}${said ? `: ${said}` : ''}`;
    const pause = retryAfter(response.headers, options.pauseHeaders);
    return new ServiceError(printable(mask(message)), response.status, pause, options.isBusy?.(response.status, text));
  } catch (error) {
    const { name, message, cause } = error as Error & { cause?: NodeJS.ErrnoException };
    const why = name === 'TimeoutError' ? `waited ${timeoutMs / 1000} s` : cause?.message || cause?.code || message;
    options.log?.(`${route} → no reply`);
    return new ServiceError(printable(mask(`${service} did not answer ${route}: ${why}`)));
  }
}

function retryAfter(headers: Headers, others: string[] = []): number | undefined {
  const value = ['retry-after', ...others].map((name) => headers.get(name)).find(Boolean) ?? '';
  const ms = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.max(0, ms);
}
