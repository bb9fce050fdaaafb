// When a request is sent again. Each function gives the wait in milliseconds, or undefined for "not again".
import type { HttpStep } from '../../model/index.js';
import type { Attempt, Patience } from '../attempt.js';
import { headerValue } from '../postman.js';
import type { State } from '../state.js';
import type { Received } from './received.js';

const MAX_TOLD_WAITS = 10;
const MAX_GUESSED_WAITS = 5;
const FIRST_GUESS_MS = 500;
const MAX_THROTTLED_MS = 120_000;
const MAX_FUTILE_RENEWALS = 2;

export function afterThrottling(patience: Patience, { headers }: Received): number | undefined {
  const told = retryAfter(headerValue(headers, 'retry-after'), headerValue(headers, 'date'));
  const wait = told ?? FIRST_GUESS_MS * 2 ** patience.throttled;
  if (patience.throttled >= (told === undefined ? MAX_GUESSED_WAITS : MAX_TOLD_WAITS)) return undefined;
  if (patience.throttledMs + wait > MAX_THROTTLED_MS) return undefined;
  patience.throttled += 1;
  patience.throttledMs += wait;
  return wait;
}

function retryAfter(header = '', serverDate = ''): number | undefined {
  if (/^\d+(\.\d+)?$/.test(header)) return Number(header) * 1000;
  const until = /[a-z]/i.test(header) ? Date.parse(header) : NaN;
  // The server's own clock is the one that the date is meant by.
  return Number.isNaN(until) ? undefined : Math.max(0, until - (Date.parse(serverDate) || Date.now()));
}

/** A token may be revoked before its time. A server that refuses new ones too is not asked for more. */
export function afterRefusal(attempt: Attempt, state: State, status: number): number | undefined {
  const logins = state.logins.filter(({ id }) => attempt.logins.includes(id));
  if (status !== 401) for (const login of logins) delete login.renewals;
  const renewable = logins.filter(({ renewals = 0 }) => renewals < MAX_FUTILE_RENEWALS);
  if (status !== 401 || attempt.patience.renewed || renewable.length === 0) return undefined;
  for (const login of renewable) Object.assign(login, { renewAt: 0, renewals: (login.renewals ?? 0) + 1 });
  attempt.patience.renewed = true;
  return 0;
}

export function afterFailure({ since }: Patience, retry: HttpStep['retry']): number | undefined {
  const left = since + (retry?.forMs ?? 0) - Date.now();
  return retry && left > 0 ? Math.min(retry.everyMs, left) : undefined;
}
