// How long a run waits for a server. Each function gives the next wait in milliseconds, or undefined for "no longer".
import type { TrackedRecord } from '../../model/index.js';
import type { RuntimeHost } from '../host.js';
import { DEFAULT_MAX_WAIT_MS, MAX_WAIT_VARIABLE } from '../protocol.js';
import { type Received, retryAfter } from '../reply/index.js';
import type { RecordContext } from './context.js';

type Context = Pick<RecordContext, 'host' | 'state'>;

const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 2000;
/** How long after its create a record may still be missing from reads. */
const LAG_MS = 5000;

export function maxWaitOf({ variables }: RuntimeHost): number {
  const given = Number(variables.get(MAX_WAIT_VARIABLE) || Number.NaN);
  return given >= 0 ? given : DEFAULT_MAX_WAIT_MS;
}

/** `waits` counts those before this one. The last wait ends at the deadline, whatever the server asks for. */
export function waitUntil(deadline: number, waits: number, host: RuntimeHost, reply?: Received): number | undefined {
  const left = deadline - host.now();
  if (left <= 0) return undefined;
  const told = reply && retryAfter(reply.headers, host.now());
  const wait = Math.min(FIRST_WAIT_MS * 2 ** waits, LONGEST_WAIT_MS);
  return Math.min(Math.max(told ?? 0, wait), left);
}

export function isOutage(reply: Received | undefined): boolean {
  return !reply || [502, 503, 504].includes(reply.status);
}

/** One outage is waited out once, however many records wait. A server that never answered is not coming back. */
export function waitForServer({ host, state }: Context, waits: number, reply?: Received): number | undefined {
  if (!state.answered) return undefined;
  state.outageEndsAt ??= host.now() + maxWaitOf(host);
  return waitUntil(state.outageEndsAt, waits, host, reply);
}

/** One record gets a third of the time, so that one which can never be deleted leaves some for the others. */
export function waitForConflict(context: Context, since: number, waits: number, reply: Received): number | undefined {
  const { host, state } = context;
  const maxWait = maxWaitOf(host);
  const spent = state.conflictMs ?? 0;
  const wait = waitUntil(Math.min(since + maxWait / 3, host.now() + maxWait - spent), waits, host, reply);
  state.conflictMs = spent + (wait ?? 0);
  return wait;
}

export function waitForLag({ host }: Context, { madeAt = 0 }: TrackedRecord, waits: number): number | undefined {
  return waitUntil(Math.min(madeAt, host.now()) + Math.min(LAG_MS, maxWaitOf(host)), waits, host);
}

/**
 * Calls `look` until it says that the work behind a 202 has ended, or the time is up. `work` names that kind of work:
 * once the time was up for it, it gets only one look.
 */
export function poll(
  { host, state, reader }: RecordContext,
  work: string,
  look: (next: (hasEnded: boolean, reply?: Received) => void) => void,
  done: () => void,
): void {
  const deadline = state.overdue?.includes(work) ? 0 : host.now() + maxWaitOf(host);
  let waits = 0;
  function next(hasEnded: boolean, reply?: Received): void {
    if (hasEnded) return done();
    const wait = waitUntil(deadline, waits, host, reply);
    waits += 1;
    if (wait !== undefined) return reader.after(wait, () => look(next));
    state.overdue = [...new Set([...(state.overdue ?? []), work])];
    done();
  }
  look(next);
}
