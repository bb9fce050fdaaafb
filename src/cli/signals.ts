import type { StopSignal } from './exit-code.js';

/** Under `npm run`, one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 50;

export interface Interrupts {
  /** The first signal, once it has come. */
  received?: StopSignal;
  /**
   * Until a command calls this, a signal ends it at once. Afterwards the first only aborts what this returns, so that
   * the command can tidy up, and the second ends it, after `lastWords`.
   */
  defer(lastWords?: () => void): AbortSignal;
}

export const NO_INTERRUPTS: Interrupts = { defer: () => new AbortController().signal };

export function watchSignals(stop: (signal: StopSignal) => void): Interrupts {
  const controller = new AbortController();
  let deferred: { lastWords?: () => void } | undefined;
  let firstAt = 0;
  const interrupts: Interrupts = {
    defer(lastWords) {
      deferred = { lastWords };
      return controller.signal;
    },
  };
  function receive(signal: StopSignal): void {
    if (deferred && !interrupts.received) {
      interrupts.received = signal;
      controller.abort();
      firstAt = performance.now();
    } else if (signal !== interrupts.received || performance.now() - firstAt > ECHO_MS) {
      deferred?.lastWords?.();
      stop(signal);
    }
  }
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => receive(signal));
  // A terminal that closes may say so several times, and nobody is left to be impatient.
  process.on('SIGHUP', () => interrupts.received ?? receive('SIGTERM'));
  process.prependOnceListener('SIGHUP', () => process.once('exit', hangUp));
  return interrupts;
}

/** An ordinary exit would restore a terminal that is gone, at which Node aborts. */
function hangUp(): void {
  process.removeAllListeners('SIGHUP').kill(process.pid, 'SIGHUP');
}
