export type StopSignal = 'SIGINT' | 'SIGTERM';

/** How a command ended. With nothing set, all went well. */
export interface Ending {
  /** A test failed, or nothing was tested. */
  failed?: boolean;
  badInput?: boolean;
  undelivered?: boolean;
  signal?: StopSignal;
}

export function exitCodeOf({ failed, badInput, undelivered, signal }: Ending): number {
  if (signal) return signal === 'SIGINT' ? 130 : 143;
  if (badInput) return 2;
  if (undelivered) return 3;
  return failed ? 1 : 0;
}
