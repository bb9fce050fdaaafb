import type { StopSignal } from './exit-code.js';

/** Under `npm run`, one Ctrl-C arrives twice within this time: from the terminal, and passed on by npm. */
const DUPLICATE_MS = 50;

export interface Interrupts {
  /** The first signal, once it has come. */
  received?: StopSignal;
  /**
   * Until a command calls this, a signal ends the process at once. Afterwards, the first signal only aborts the
   * `AbortSignal`, so that the command can clean up. The second calls `beforeExit` and ends the process.
   */
  defer(beforeExit?: () => void): AbortSignal;
}

export const NO_INTERRUPTS: Interrupts = { defer: () => new AbortController().signal };

export function watchSignals(stop: (signal: StopSignal) => void): Interrupts {
  const controller = new AbortController();
  let deferred: { beforeExit?: () => void } | undefined;
  let firstAt = 0;
  const interrupts: Interrupts = {
    defer(beforeExit) {
      deferred = { beforeExit };
      return controller.signal;
    },
  };
  function receive(signal: StopSignal): void {
    if (deferred && !interrupts.received) {
      interrupts.received = signal;
      controller.abort();
      firstAt = performance.now();
    } else if (signal !== interrupts.received || performance.now() - firstAt > DUPLICATE_MS) {
      deferred?.beforeExit?.();
      stop(signal);
    }
  }
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => receive(signal));
  // A terminal that closes may send SIGHUP several times. A repeat is not a user's wish to stop at once.
  process.on('SIGHUP', () => {
    if (!interrupts.received) receive('SIGTERM');
  });
  process.prependOnceListener('SIGHUP', () => process.once('exit', hangUp));
  return interrupts;
}

/** Ends the process by SIGHUP. In an ordinary exit, Node tries to restore the terminal, and aborts as it is gone. */
function hangUp(): void {
  process.removeAllListeners('SIGHUP').kill(process.pid, 'SIGHUP');
}
