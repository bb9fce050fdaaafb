// When a request is sent again. Each function gives the wait in milliseconds, or undefined for "not again".
import type { HttpStep } from '../../model/index.js';
import { type Received, retryAfter } from '../reply/index.js';
import type { State } from '../state.js';
import type { Attempt, RetryState } from './attempt.js';

const MAX_TOLD_WAITS = 10;
const MAX_GUESSED_WAITS = 5;
const FIRST_GUESS_MS = 500;
const MAX_THROTTLED_MS = 120_000;
const MAX_FUTILE_RENEWALS = 2;

export function afterThrottling(retries: RetryState, { headers }: Received, now: number): number | undefined {
  const told = retryAfter(headers, now);
  const wait = told ?? FIRST_GUESS_MS * 2 ** retries.throttled;
  if (retries.throttled >= (told === undefined ? MAX_GUESSED_WAITS : MAX_TOLD_WAITS)) return undefined;
  if (retries.throttledMs + wait > MAX_THROTTLED_MS) return undefined;
  retries.throttled += 1;
  retries.throttledMs += wait;
  return wait;
}

/** A token may be revoked before it expires, so a 401 renews it. Renewals stop if the server refuses new tokens too. */
export function afterRefusal(attempt: Attempt, state: State, status: number): number | undefined {
  const logins = state.logins.filter(({ id }) => attempt.logins.includes(id));
  if (status !== 401) for (const login of logins) delete login.renewals;
  const renewable = logins.filter(({ renewals = 0 }) => renewals < MAX_FUTILE_RENEWALS);
  if (status !== 401 || attempt.retries.renewed || renewable.length === 0) return undefined;
  for (const login of renewable) Object.assign(login, { renewAt: 0, renewals: (login.renewals ?? 0) + 1 });
  attempt.retries.renewed = true;
  return 0;
}

export function afterFailure({ since }: RetryState, retry: HttpStep['retry'], now: number): number | undefined {
  const left = since + (retry?.forMs ?? 0) - now;
  return retry && left > 0 ? Math.min(retry.everyMs, left) : undefined;
}
